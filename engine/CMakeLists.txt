certalign_sources(sources)
list(FILTER sources EXCLUDE REGEX "/engine/(include/certalign|library)/[^/]*$")
add_library(certalign_engine STATIC ${sources})
certalign_target(certalign_engine)
certalign_precompile(certalign_engine engine)
target_include_directories(certalign_engine SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
target_link_libraries(certalign_engine
  PUBLIC Eigen3::Eigen
  PRIVATE TBB::tbb hwy::hwy nlohmann_json::nlohmann_json certalign_pcl ${CSDP_LIBRARY}
    LAPACK::LAPACK ZLIB::ZLIB)
set_source_files_properties(io/version.cpp PROPERTIES
  SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS CERTALIGN_VERSION="${PROJECT_VERSION}")

add_subdirectory(library)
