function(sensorbus_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers
                                           $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
                                           $<$<BOOL:${SENSORBUS_WERROR}>:-Werror>)
endfunction()

# Most sources are short, and would spend their time on the same headers. So those of a folder are
# compiled together, and their local names must differ. -DCMAKE_UNITY_BUILD=OFF parts them again.
function(sensorbus_one_unit_per_folder target)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source}/.. ABSOLUTE)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

# One layer: the library sensorbus::NAME, made of the sources in FOLDERS. Each layer has an include
# root that holds links to its own folders only, so a header of a layer not in USES is not found.
function(sensorbus_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "FOLDERS;USES;LIBRARIES")
  set(target sensorbus_${name})
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  add_library(${target} STATIC)
  add_library(sensorbus::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME internal_${name})
  set_property(GLOBAL APPEND PROPERTY SENSORBUS_LAYERS ${target})
  file(RELATIVE_PATH here ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  file(MAKE_DIRECTORY ${root}/sensorbus/${here})
  foreach(folder IN LISTS layer_FOLDERS)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${root}/sensorbus/${here}/${folder}
         SYMBOLIC)
  endforeach()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_link_libraries(${target} PUBLIC ${layer_USES} PRIVATE fmt::fmt ${layer_LIBRARIES})
  sensorbus_warnings(${target})
  sensorbus_one_unit_per_folder(${target})
endfunction()

# Compiles text files into a target, behind `std::span<const EmbeddedFile> FUNCTION()`.
function(sensorbus_embed target function)
  set(entries "")
  foreach(file IN LISTS ARGN)
    get_filename_component(path ${file} ABSOLUTE)
    get_filename_component(name ${file} NAME)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    file(READ ${path} text)
    string(APPEND entries "{\"${name}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include <sensorbus/tlm/core/embedded.h>
namespace sensorbus {
std::span<const EmbeddedFile> @function@() {
  static constexpr EmbeddedFile files[] = {@entries@};
  return files;
}
}
]])
  target_sources(${target} PRIVATE ${source})
endfunction()
