file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(sensorbus_bench EXCLUDE_FROM_ALL ${sources} ../support/spice.cpp)
target_link_libraries(sensorbus_bench PRIVATE sensorbus::testbenches fmt::fmt)
target_include_directories(sensorbus_bench PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(sensorbus_bench PRIVATE SENSORBUS_PROGRAM="$<TARGET_FILE:sensorbus>"
                                                   SENSORBUS_SOURCE="${PROJECT_SOURCE_DIR}")
set_target_properties(sensorbus_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
sensorbus_warnings(sensorbus_bench)
add_dependencies(sensorbus_bench sensorbus)
