sensorbus_layer(rtl FOLDERS cosim skipping USES sensorbus::tlm
                LIBRARIES pugixml::pugixml ${CMAKE_DL_LIBS})
sensorbus_embed(sensorbus_rtl shim_files cosim/shim/abi.h cosim/shim/shim.cpp)

# Part of each key in the build cache, so that a design is built anew once its builder has changed.
file(GLOB builder CONFIGURE_DEPENDS cosim/*.cpp cosim/shim/* skipping/generated_code.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${builder})
set(hash "")
foreach(file IN LISTS builder)
  file(READ ${file} text)
  string(SHA1 hash "${hash}${text}")
endforeach()
target_compile_definitions(sensorbus_rtl PRIVATE SENSORBUS_BUILDER_HASH="${hash}")
