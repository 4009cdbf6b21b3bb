sensorbus_layer(testbenches FOLDERS scenario platform results conformance nets sweep report
                USES sensorbus::monitors sensorbus::models sensorbus::rtl
                LIBRARIES nlohmann_json::nlohmann_json pugixml::pugixml)

find_file(SENSORBUS_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js NO_DEFAULT_PATH REQUIRED
          DOC "Chart.js 3, from Debian's libjs-chart.js")
sensorbus_embed(sensorbus_testbenches report_files report/report.css report/report.js
                ${SENSORBUS_CHART_JS})

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(sensorbus ${sources})
target_link_libraries(sensorbus PRIVATE sensorbus::testbenches CLI11::CLI11 fmt::fmt
                                        nlohmann_json::nlohmann_json)
target_compile_definitions(sensorbus PRIVATE SENSORBUS_VERSION="${PROJECT_VERSION}")
set_target_properties(sensorbus PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
sensorbus_warnings(sensorbus)
