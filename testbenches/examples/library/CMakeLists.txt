# A project of your own. Copy this folder, point MY_DESIGN at a design file, and then:
#   cmake -S . -B build && cmake --build build && ctest --test-dir build
cmake_minimum_required(VERSION 3.22)
project(my_testbenches LANGUAGES CXX)

find_package(GTest REQUIRED)
set(SENSORBUS_GIT "" CACHE STRING "A git URL to fetch sensorbus from, if it is not installed")
if(SENSORBUS_GIT)
  include(FetchContent)
  FetchContent_Declare(sensorbus GIT_REPOSITORY ${SENSORBUS_GIT} GIT_TAG HEAD)
  FetchContent_MakeAvailable(sensorbus)
else()
  find_package(sensorbus 1.0 REQUIRED)
endif()
enable_testing()

add_executable(slave_test slave_test.cpp)
target_link_libraries(slave_test PRIVATE sensorbus::gtest)
set(MY_DESIGN ../../../rtl/slave/ds18b20_slave.toml CACHE STRING "Your design file")
sensorbus_add_rtl(slave_test my_slave ${MY_DESIGN})
add_test(NAME slave_test COMMAND slave_test)

add_executable(barometer barometer.cpp)
target_link_libraries(barometer PRIVATE sensorbus::sensorbus)
add_test(NAME barometer COMMAND barometer run ${CMAKE_CURRENT_SOURCE_DIR}/barometer.toml)

add_executable(platform platform.cpp)
target_link_libraries(platform PRIVATE sensorbus::sensorbus)
add_test(NAME platform COMMAND platform)
