# `./dev fit` builds this; the default build and CI only lint it.
file(GLOB sources CONFIGURE_DEPENDS fit/*.cpp fit/*.hpp)
add_executable(certalign-collect EXCLUDE_FROM_ALL ${sources})
certalign_target(certalign-collect)
certalign_precompile(certalign-collect test)
target_link_libraries(certalign-collect PRIVATE certalign_test_support)
