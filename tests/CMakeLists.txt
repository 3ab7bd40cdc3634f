# A test may include a part's private headers.
include_directories(${PROJECT_SOURCE_DIR}/src)

if(DELL2MQTT_FUZZ)
  add_custom_target(fuzzers)
  file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*.cpp)
  foreach(source IN LISTS fuzz_sources)
    cmake_path(GET source STEM name)
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE part_verify part_esphome -fsanitize=fuzzer)
    add_dependencies(fuzzers fuzz_${name})
  endforeach()
  return()
endif()

find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Tests aren't optimised: they compile in half the time, and nothing here is timed.
if(NOT DELL2MQTT_SANITIZE)
  add_compile_options(-O0)
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC part_base GTest::gmock PahoMqttCpp::paho-mqttpp3)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# scripts/test has 40 slots. A test that only computes takes 8 of them, and one that waits for a wire or a broker takes
# one. Those with the highest COST start first.
function(add_tests suite filter)
  gtest_discover_tests(${suite}_test TEST_PREFIX ${suite}. TEST_FILTER ${filter} DISCOVERY_MODE PRE_TEST
                       DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 300 ${ARGN}
                       ENVIRONMENT LSAN_OPTIONS=print_suppressions=0:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp)
endfunction()

# A suite is a program made of tests/<name>/.
function(add_suite name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(${name}_test ${sources})
  target_link_libraries(${name}_test PRIVATE test_support GTest::gmock_main ${ARGN})
  if(name STREQUAL program)
    add_tests(${name} *WholeTable* COST 2000)
    add_tests(${name} -*WholeTable*:GeneratedFiles.*:Scale.* COST 1000)
    add_tests(${name} GeneratedFiles.*:Scale.* PROCESSORS 8)
  else()
    add_tests(${name} * PROCESSORS 8)
  endif()
endfunction()

add_suite(base)
add_suite(catalog part_catalog)
add_suite(protocol part_protocol)
add_suite(display part_verify part_simulator rapidcheck)
add_suite(verify part_verify part_simulator)
add_suite(esphome part_esphome)
add_suite(link part_link)
add_suite(mqtt part_mqtt)
add_suite(config part_config)
add_suite(discovery part_discovery)
add_suite(simulator part_simulator)
add_suite(bridge part_bridge part_simulator)
add_suite(web part_web part_simulator)
target_sources(web_test PRIVATE bridge/memory_broker.cpp bridge/whole_bridge.cpp)
add_suite(program part_catalog)
add_dependencies(program_test dell2mqtt)

add_library(stuck_port SHARED support/preload/stuck_port.cpp)
target_link_libraries(link_test PRIVATE stuck_port)
add_dependencies(program_test stuck_port)
