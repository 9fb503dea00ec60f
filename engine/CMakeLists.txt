certalign_sources(sources)
list(FILTER sources EXCLUDE REGEX "/engine/(include/certalign|library|pcl_methods/linked)/[^/]*$")
if(CERTALIGN_WITH_PCL)
  list(APPEND CERTALIGN_OPTIONAL_PARTS "PCL's methods")
endif()
list(JOIN CERTALIGN_OPTIONAL_PARTS ", " optional_parts)
if(NOT optional_parts)
  set(optional_parts none)
endif()
configure_file(io/version.cpp.in version.cpp)
file(READ verify/model.tsv CERTALIGN_MODEL_TABLE)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS verify/model.tsv)
configure_file(verify/model_table.cpp.in model_table.cpp @ONLY)
add_library(certalign_engine STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/version.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/model_table.cpp)
certalign_target(certalign_engine)
certalign_precompile(certalign_engine engine)
target_link_libraries(certalign_engine
  PUBLIC Eigen3::Eigen
  PRIVATE TBB::tbb hwy::hwy nlohmann_json::nlohmann_json ZLIB::ZLIB certalign_formats)

# For a program to link. Objects come before an archive, so these take the place of absent.cpp.
if(CERTALIGN_WITH_PCL)
  file(GLOB sources CONFIGURE_DEPENDS pcl_methods/linked/*)
  add_library(certalign_pcl_methods OBJECT ${sources})
  certalign_target(certalign_pcl_methods)
  # Loading PCL's own instances, for every point type, would slow each start of a program.
  target_compile_definitions(certalign_pcl_methods PRIVATE PCL_NO_PRECOMPILE)
  # For FLANN, behind PCL's trees.
  find_library(LZ4_LIBRARY lz4 REQUIRED)
  target_link_libraries(certalign_pcl_methods PUBLIC certalign_engine certalign_pcl_common ${LZ4_LIBRARY})
else()
  add_library(certalign_pcl_methods INTERFACE)
endif()

add_subdirectory(library)
