set(SENSORBUS_TEST_FILES "*_test.cpp" CACHE STRING "Globs of the test files to build")
set(SENSORBUS_TEST_CACHE ${CMAKE_CURRENT_BINARY_DIR}/cache CACHE PATH "For designs that tests build")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.cpp fuzz/targets.cpp ${SENSORBUS_TEST_FILES})
add_executable(sensorbus_tests ${sources})
target_link_libraries(sensorbus_tests PRIVATE sensorbus::sensorbus sensorbus::testbenches
                                              GTest::gmock fmt::fmt
                                              nlohmann_json::nlohmann_json pugixml::pugixml
                                              PkgConfig::libzip)
# Without simavr, the test that runs a sketch on a simulated ATmega2560 is skipped.
pkg_check_modules(simavr QUIET IMPORTED_TARGET simavr)
if(simavr_FOUND)
  target_link_libraries(sensorbus_tests PRIVATE PkgConfig::simavr)
  target_compile_definitions(sensorbus_tests PRIVATE SENSORBUS_SIMAVR)
endif()
target_include_directories(sensorbus_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(sensorbus_tests PRIVATE
                           SENSORBUS_PROGRAM="$<TARGET_FILE:sensorbus>"
                           SENSORBUS_SOURCE="${PROJECT_SOURCE_DIR}"
                           SENSORBUS_BUILD="${PROJECT_BINARY_DIR}"
                           SENSORBUS_TEST_CACHE="${SENSORBUS_TEST_CACHE}")
# The time goes into the library and the RTL, so optimising the tests would only slow the build.
target_compile_options(sensorbus_tests PRIVATE -O0)
# Each test file has a namespace of its own name, so that they cannot clash.
sensorbus_one_unit_per_folder(sensorbus_tests)
sensorbus_warnings(sensorbus_tests)
add_dependencies(sensorbus_tests sensorbus)

include(GoogleTest)
gtest_discover_tests(sensorbus_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                     PROPERTIES TIMEOUT 900)

add_subdirectory(bench)

option(SENSORBUS_FUZZ "Build the fuzzer, which needs clang" OFF)
if(SENSORBUS_FUZZ)
  add_subdirectory(fuzz)
endif()
