sensorbus_layer(rtl FOLDERS cosim skipping USES sensorbus::tlm
                LIBRARIES pugixml::pugixml ${CMAKE_DL_LIBS})
sensorbus_embed(sensorbus_rtl shim_files cosim/shim/abi.h cosim/shim/shim.cpp)
