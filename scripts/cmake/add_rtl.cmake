# What users' projects get, whether by find_package or by FetchContent.

# sensorbus_add_rtl(TARGET NAME DESIGN_FILE [VALIDATE])
#
# The scenarios of the executable TARGET can then say design = "NAME". Building TARGET builds the
# RTL, so that its errors show there. VALIDATE adds the conformance suite as the test NAME.validate.
function(sensorbus_add_rtl target name design)
  cmake_parse_arguments(PARSE_ARGV 3 rtl "VALIDATE" "" "")
  get_filename_component(design "${design}" ABSOLUTE)
  if(rtl_UNPARSED_ARGUMENTS OR NOT name MATCHES "^[A-Za-z0-9_]+$" OR NOT EXISTS "${design}")
    message(FATAL_ERROR "sensorbus_add_rtl takes a target, a name of letters, digits and _, and an "
                        "existing design file; it got: ${ARGV}")
  endif()
  set(source "${CMAKE_CURRENT_BINARY_DIR}/${target}_${name}_rtl.cpp")
  file(CONFIGURE OUTPUT "${source}" @ONLY CONTENT [[
#include <sensorbus/testbench.h>
static const bool added = (sensorbus::register_design("@name@", R"path(@design@)path"), true);
]])
  target_sources(${target} PRIVATE "${source}")
  # It runs every time, for only the build cache knows all the files that the design reads.
  add_custom_target(${target}_${name}_rtl COMMAND sensorbus::program build "${design}" VERBATIM)
  add_dependencies(${target} ${target}_${name}_rtl)
  if(rtl_VALIDATE)
    add_test(NAME ${name}.validate
             COMMAND $<TARGET_FILE:sensorbus::program> validate "${design}" --out ${name}.validate)
  endif()
endfunction()

# sensorbus::gtest is the library with GoogleTest and its main, if GoogleTest is there. SystemC's
# library has a main too, so the order matters.
function(sensorbus_define_gtest)
  if(TARGET GTest::gtest_main AND NOT TARGET sensorbus::gtest)
    add_library(sensorbus::gtest INTERFACE IMPORTED GLOBAL)
    target_link_libraries(sensorbus::gtest INTERFACE GTest::gtest_main sensorbus::sensorbus)
  endif()
endfunction()
