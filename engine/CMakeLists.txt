certalign_sources(sources)
add_library(certalign_engine STATIC ${sources})
certalign_target(certalign_engine)
certalign_precompile(certalign_engine engine)
target_link_libraries(certalign_engine
  PUBLIC Eigen3::Eigen
  PRIVATE TBB::tbb hwy::hwy nlohmann_json::nlohmann_json certalign_pcl ${CSDP_LIBRARY}
    LAPACK::LAPACK ZLIB::ZLIB)
set_source_files_properties(io/version.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS CERTALIGN_VERSION="${PROJECT_VERSION}")
