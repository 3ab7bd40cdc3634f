# Compiles the model files, the demo's configuration and the console's page into the program, as text.

# Writes generated/<output> for a part: `entry` for each file in or below `folder` that matches a pattern, with its
# @name@ (its path from that folder), @stem@ and @text@ filled in.
function(embed part output entry folder)
  list(TRANSFORM ARGN PREPEND ${folder}/ OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${patterns})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(entries "")
  foreach(file IN LISTS files)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR}/${folder} ${file})
    cmake_path(GET file STEM stem)
    file(READ ${file} text)
    string(CONFIGURE "${entry}\n" filled @ONLY)
    string(APPEND entries "${filled}")
  endforeach()
  file(CONFIGURE OUTPUT generated/${output} CONTENT "@entries@" @ONLY)
  target_include_directories(${part} PRIVATE ${PROJECT_BINARY_DIR}/generated)
endfunction()

embed(part_catalog models.inc [[{"@stem@", R"yaml(@text@)yaml"},]] config/models *.yaml)
embed(part_cli demo.inc [[R"yaml(@text@)yaml"]] config demo.yaml)
embed(part_web web.inc [[Asset{"/@name@", R"asset(@text@)asset"},]] web *.html *.css *.js *.svg)
