# One libFuzzer program for each parser, in the sanitize preset. `./dev fuzz` runs them for long;
# their tests only make a few thousand seeded runs.
if(NOT CERTALIGN_SANITIZE)
  return()
endif()

set(engine ${PROJECT_SOURCE_DIR}/engine)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${engine}/io/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(report_json|trace|checksum)\\.cpp$")
foreach(name base/text geometry/cloud geometry/correspondences geometry/fitting/cost geometry/geometry
    geometry/pose geometry/random geometry/statistics
    run/blocks run/run_control)
  list(APPEND sources ${engine}/${name}.cpp)
endforeach()
add_library(certalign_fuzzed STATIC ${sources} ${PROJECT_BINARY_DIR}/engine/version.cpp
  fuzz/reader_fuzzer.cpp)
certalign_target(certalign_fuzzed)
target_compile_options(certalign_fuzzed PRIVATE -fsanitize=fuzzer-no-link)
target_link_options(certalign_fuzzed INTERFACE -fsanitize=fuzzer-no-link)
target_link_libraries(certalign_fuzzed PUBLIC Eigen3::Eigen TBB::tbb nlohmann_json::nlohmann_json
  certalign_formats certalign_samples)

set(corpus ${PROJECT_BINARY_DIR}/corpus)
add_executable(write_seeds fuzz/write_seeds.cpp)
certalign_target(write_seeds)
target_link_libraries(write_seeds PRIVATE certalign_fuzzed)
add_custom_command(TARGET write_seeds POST_BUILD COMMAND write_seeds ${corpus})

add_custom_target(fuzzers DEPENDS write_seeds)
foreach(parser ply pcd las laz e57 ptx npy bin obj stl off pts xyz pairs matrix)
  file(CONFIGURE OUTPUT fuzzed_${parser}.cpp
    CONTENT "const char* fuzzed_parser() { return \"${parser}\"; }\n")
  add_executable(fuzz_${parser} ${CMAKE_CURRENT_BINARY_DIR}/fuzzed_${parser}.cpp)
  target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_${parser} PRIVATE certalign_fuzzed)
  add_dependencies(fuzzers fuzz_${parser})
  add_test(NAME fuzz/${parser} COMMAND fuzz_${parser} -seed=1 -runs=2000 ${corpus}/${parser})
endforeach()
