# `./dev bench` builds this; the default build and CI only lint it.
file(GLOB sources CONFIGURE_DEPENDS benchmarks/*.cpp benchmarks/*.hpp)
add_executable(certalign-bench EXCLUDE_FROM_ALL ${sources} matching/pcl_reference.cpp
  io/laszip_reference.cpp)
certalign_target(certalign-bench)
certalign_precompile(certalign-bench test)
target_link_libraries(certalign-bench PRIVATE certalign_pcl_methods certalign_test_support certalign_pcl
  certalign_formats certalign_samples)

if(TARGET certalign_widgets)
  add_executable(certalign-frames EXCLUDE_FROM_ALL frames/frames.cpp
    frames/animation_view_frames.cpp benchmarks/large_scans.cpp)
  certalign_target(certalign-frames)
  certalign_precompile(certalign-frames widgets)
  target_link_libraries(certalign-frames PRIVATE certalign_widgets Qt6::Test)
endif()
