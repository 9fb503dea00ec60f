find_package(CLI11 2.1 REQUIRED)

certalign_sources(sources)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(certalign_commands STATIC ${sources})
target_link_libraries(certalign_commands PUBLIC certalign_engine certalign_reporting PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
# Parsing flags takes no time, but optimising CLI11 does.
set_source_files_properties(parser.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -O0)

add_executable(certalign-cli main.cpp)
target_link_libraries(certalign-cli PRIVATE certalign_pcl_methods certalign_commands)

foreach(target certalign_commands certalign-cli)
  certalign_target(${target})
  certalign_optimise_lightly(${target})
  certalign_precompile(${target} engine)
endforeach()
