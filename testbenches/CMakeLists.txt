sensorbus_layer(testbenches FOLDERS scenario platform results conformance nets sweep report serve
                USES sensorbus::monitors sensorbus::models sensorbus::rtl
                LIBRARIES $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> pugixml::pugixml)
find_file(SENSORBUS_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js NO_DEFAULT_PATH
          REQUIRED DOC "Chart.js 3, from Debian's libjs-chart.js")
sensorbus_embed(sensorbus_testbenches report_files report/report.css report/report.js
                ${SENSORBUS_CHART_JS})

# The public headers are those in library/sensorbus, and these. Users' programs depend on them.
set(shared_headers models/onewire/functions.h tlm/core/error.h tlm/onewire/crc8.h
                   tlm/onewire/master_registers.h)
set(public ${PROJECT_BINARY_DIR}/include/public)
foreach(header IN LISTS shared_headers)
  get_filename_component(folder ${public}/sensorbus/${header} DIRECTORY)
  file(MAKE_DIRECTORY ${folder})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${header} ${public}/sensorbus/${header} SYMBOLIC)
  get_filename_component(folder sensorbus/${header} DIRECTORY)
  if(PROJECT_IS_TOP_LEVEL)
    install(FILES ../${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/${folder})
  endif()
endforeach()

file(GLOB sources CONFIGURE_DEPENDS library/*.cpp cli/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(sensorbus_library STATIC ${sources})
add_library(sensorbus::sensorbus ALIAS sensorbus_library)
target_include_directories(sensorbus_library PUBLIC $<BUILD_INTERFACE:${public}>
                           $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/library>)
target_compile_features(sensorbus_library PUBLIC cxx_std_20)
target_link_libraries(sensorbus_library PUBLIC sensorbus_systemc
                      PRIVATE sensorbus::testbenches fmt::fmt $<BUILD_INTERFACE:CLI11::CLI11>
                              $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/sensorbus)
target_compile_definitions(sensorbus_library PRIVATE SENSORBUS_VERSION="${PROJECT_VERSION}"
                                                     SENSORBUS_DATA_FROM_BIN="${data_from_bin}")
set_target_properties(sensorbus_library PROPERTIES EXPORT_NAME sensorbus OUTPUT_NAME sensorbus)
sensorbus_one_unit_per_folder(sensorbus_library)
sensorbus_embed(sensorbus_library starter_files examples/starter.toml)
sensorbus_warnings(sensorbus_library)

add_executable(sensorbus cli/main.cpp)
add_executable(sensorbus::program ALIAS sensorbus)
target_link_libraries(sensorbus PRIVATE sensorbus::sensorbus)
# Otherwise each of a sweep's forks would look the same symbols up again.
target_link_options(sensorbus PRIVATE LINKER:-z,now)
set_target_properties(sensorbus PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                           EXPORT_NAME program)
sensorbus_warnings(sensorbus)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/examples ${PROJECT_BINARY_DIR}/shipped-examples SYMBOLIC)

sensorbus_define_gtest()
