# `cmake --install`, the package for find_package, and the .deb. Nothing in them names the prefix.
include(CMakePackageConfigHelpers)

get_property(layers GLOBAL PROPERTY SENSORBUS_LAYERS)
set_target_properties(sensorbus_systemc PROPERTIES EXPORT_NAME internal_systemc)
install(TARGETS sensorbus sensorbus_library sensorbus_systemc ${layers} EXPORT sensorbus
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY testbenches/library/sensorbus DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/sensorbus)
install(EXPORT sensorbus NAMESPACE sensorbus:: DESTINATION ${package} FILE sensorbus-targets.cmake)
write_basic_package_version_file(sensorbus-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES scripts/cmake/sensorbus-config.cmake scripts/cmake/add_rtl.cmake
              ${PROJECT_BINARY_DIR}/sensorbus-config-version.cmake DESTINATION ${package})

# In the checkout's layout, so that the examples' and the manual's relative paths hold.
set(data ${CMAKE_INSTALL_DATADIR}/sensorbus)
install(FILES README.md DESTINATION ${data})
install(DIRECTORY docs DESTINATION ${data})
install(DIRECTORY rtl/slave DESTINATION ${data}/rtl)
install(DIRECTORY models/monitors/nets DESTINATION ${data}/models/monitors)
install(DIRECTORY testbenches/examples DESTINATION ${data}/testbenches
        PATTERN sensorbus-out EXCLUDE PATTERN build EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sensorbus developers")
set(CPACK_PACKAGE_DESCRIPTION "It simulates 1-Wire and CAN buses at bit-timing level, with Verilated RTL in the
loop, and validates FPGA slaves. The package holds the program, the C++ library
and the examples.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "verilator, g++, make, graphviz, pkg-config, libsystemc-dev, \
libfmt-dev, libpugixml-dev, libtomlplusplus-dev, libzip-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, libgtest-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ghdl, gtkwave, pulseview, digitemp, owserver, ow-shell")
include(CPack)
