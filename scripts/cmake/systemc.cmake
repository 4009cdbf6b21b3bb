# Defines sensorbus_systemc. The SystemC library links only with code that claims the C++ standard
# it was itself built for, so that standard is found by trying each.
pkg_check_modules(systemc REQUIRED IMPORTED_TARGET GLOBAL systemc)

if(NOT SENSORBUS_SC_CPLUSPLUS)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES PkgConfig::systemc)
  foreach(standard 201703L 202002L 201402L 201103L)
    set(CMAKE_REQUIRED_DEFINITIONS -DSC_CPLUSPLUS=${standard})
    check_cxx_source_compiles("#include <systemc>\nint sc_main(int, char**) { return 0; }"
                              SYSTEMC_BUILT_FOR_${standard})
    if(SYSTEMC_BUILT_FOR_${standard})
      set(SENSORBUS_SC_CPLUSPLUS ${standard} CACHE STRING "The C++ standard of the SystemC library")
      break()
    endif()
  endforeach()
  unset(CMAKE_REQUIRED_LIBRARIES)
  unset(CMAKE_REQUIRED_DEFINITIONS)
  if(NOT SENSORBUS_SC_CPLUSPLUS)
    message(FATAL_ERROR "The SystemC library does not link as C++11, 14, 17 or 20")
  endif()
endif()

add_library(sensorbus_systemc INTERFACE)
target_link_libraries(sensorbus_systemc INTERFACE PkgConfig::systemc)
target_compile_definitions(sensorbus_systemc INTERFACE SC_CPLUSPLUS=${SENSORBUS_SC_CPLUSPLUS})
