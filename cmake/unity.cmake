# With CMAKE_UNITY_BUILD, a target's sources compile as one generated file that includes them, so the libraries'
# headers are read once. The sanitizer build, the fuzzers and clang-tidy use that.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # This takes an included source for a header.
  add_compile_options(-Wno-subobject-linkage)
endif()

# The names that a source declares in its unnamed namespace. clang-format starts each declaration in the first column.
function(private_names source result)
  file(READ ${source} text)
  string(REGEX MATCH "\nnamespace {\n.*\n}  // namespace\n" text "${text}")
  # Semicolons and brackets would upset a CMake list.
  string(REGEX REPLACE "\\[\\[[a-z_]+]] |\n(using )?namespace[^\n]*" "" text "${text}")
  string(REGEX REPLACE " *([][;({=]| : | final )" "=" text "${text}")
  string(REGEX MATCHALL "\n[A-Za-z][^\n=]*[ &*][A-Za-z0-9_]+=" names "${text}")
  list(TRANSFORM names REPLACE ".*[ &*]([A-Za-z0-9_]+)=" "\\1")
  set(${result} ${names} PARENT_SCOPE)
endfunction()

# Leaves a source to compile by itself if an earlier one has taken any of its private names.
function(keep_clashing_sources_apart)
  if(NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(taken "")
  foreach(source IN LISTS ARGN)
    private_names(${source} names)
    set(free ${names})
    list(REMOVE_ITEM free ${taken})
    if("${free}" STREQUAL "${names}")
      list(APPEND taken ${names})
    else()
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endfunction()
