sensorbus_layer(core FOLDERS core trace LIBRARIES PkgConfig::tomlplusplus PkgConfig::libzip)
sensorbus_layer(tlm FOLDERS kernel onewire cable can USES sensorbus::core sensorbus_systemc)
target_compile_definitions(sensorbus_tlm PRIVATE SC_INCLUDE_DYNAMIC_PROCESSES)
# The line must round alike on every processor, whether or not it can fuse a product with a sum.
target_compile_options(sensorbus_tlm PRIVATE -ffp-contract=off)
