# The public functions, which the Python module holds too.
add_library(certalign_functions OBJECT certalign.cpp compare.cpp survey.cpp)
certalign_target(certalign_functions)
target_link_libraries(certalign_functions PRIVATE certalign_engine)

# Certalign::engine, for other programs. It is shared and hides all but the public header's names,
# so that its users need none of our dependencies but Eigen, and may compile with any flags.
add_library(certalign_library SHARED $<TARGET_OBJECTS:certalign_functions>)
add_library(Certalign::engine ALIAS certalign_library)

set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(certalign_library PROPERTIES OUTPUT_NAME certalign EXPORT_NAME engine
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINK_DEPENDS ${exports})
target_compile_features(certalign_library PUBLIC cxx_std_20)
target_include_directories(certalign_library
  INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine/include>)
target_link_libraries(certalign_library PUBLIC Eigen3::Eigen PRIVATE certalign_engine)
target_link_options(certalign_library PRIVATE LINKER:--version-script=${exports})

if(PROJECT_IS_TOP_LEVEL)
  include(CMakePackageConfigHelpers)
  write_basic_package_version_file(CertalignConfigVersion.cmake COMPATIBILITY SameMajorVersion)
  set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Certalign)
  install(TARGETS certalign_library EXPORT CertalignTargets
    LIBRARY COMPONENT library NAMELINK_COMPONENT development
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY ../include/certalign TYPE INCLUDE COMPONENT development)
  install(EXPORT CertalignTargets NAMESPACE Certalign:: DESTINATION ${config_folder}
    COMPONENT development)
  install(FILES CertalignConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/CertalignConfigVersion.cmake
    DESTINATION ${config_folder} COMPONENT development)
endif()
