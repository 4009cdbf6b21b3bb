# The fuzzer takes only the parsers, since a sanitized build of every layer is slow. What they
# mention and never call is dropped at the link.
set(globs tlm/core/*.cpp tlm/trace/*.cpp tlm/onewire/*.cpp
          tlm/can/dbc*.cpp tlm/can/candump.cpp tlm/can/frame.cpp tlm/can/bit_timing.cpp
          tlm/can/codec.cpp tlm/can/bus.cpp models/petri/*.cpp
          models/petri/formats/*.cpp models/monitors/monitor_net.cpp models/monitors/*_events.cpp
          models/monitors/*_observer.cpp models/monitors/event_kinds.cpp
          rtl/cosim/design.cpp rtl/cosim/file_list.cpp
          testbenches/scenario/*.cpp testbenches/results/json.cpp testbenches/sweep/axis.cpp
          testbenches/sweep/journal_format.cpp)
list(TRANSFORM globs PREPEND ${PROJECT_SOURCE_DIR}/)
file(GLOB sources CONFIGURE_DEPENDS ${globs})
list(FILTER sources EXCLUDE REGEX "(vcd|pnml)_writer|isolation|onewire/line\\.")
add_executable(sensorbus_fuzz main.cpp targets.cpp ${sources})
sensorbus_one_unit_per_folder(sensorbus_fuzz)

file(GLOB nets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/monitors/nets/*.net)
sensorbus_embed(sensorbus_fuzz shipped_net_files ${nets})
file(GLOB nets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/monitors/nets/can/*.net)
sensorbus_embed(sensorbus_fuzz can_net_files ${nets})

set(sanitizers -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize=vptr,function
               -fno-sanitize-recover=all)
target_compile_options(sensorbus_fuzz PRIVATE ${sanitizers} -O1 -gline-tables-only -gdwarf-4
                                              -ffunction-sections -fdata-sections)
target_link_options(sensorbus_fuzz PRIVATE ${sanitizers} LINKER:--gc-sections,-z,start-stop-gc)
target_compile_definitions(sensorbus_fuzz PRIVATE _GLIBCXX_ASSERTIONS)
target_include_directories(sensorbus_fuzz PRIVATE
                           $<TARGET_PROPERTY:sensorbus_testbenches,INCLUDE_DIRECTORIES>)
target_link_libraries(sensorbus_fuzz PRIVATE fmt::fmt pugixml::pugixml nlohmann_json::nlohmann_json
                                             PkgConfig::tomlplusplus PkgConfig::libzip)
