if(NOT TARGET certalign_gui)
  return()
endif()

# Drives the real window. It holds the main() of every test program that links it.
add_library(certalign_gui_driver STATIC gui/driver/driver.cpp gui/driver/main.cpp)
certalign_target(certalign_gui_driver)
certalign_precompile(certalign_gui_driver widgets)
# The lint checks all of tests/gui under this target's flags, so they must find the tests' moc files.
target_include_directories(certalign_gui_driver PRIVATE
  ${CMAKE_CURRENT_BINARY_DIR}/gui_tests_autogen/include)
target_link_libraries(certalign_gui_driver PUBLIC certalign_gui certalign_test_support)

certalign_add_tests(gui widgets certalign_gui_driver)
add_dependencies(gui_tests certalign)
if(TARGET certalign-cli)
  add_dependencies(gui_tests certalign-cli)
endif()

# The job runner's tests under ThreadSanitizer, on request: ./dev build job_runner_tsan
# Qt is not instrumented, so run it with TSAN_OPTIONS=ignore_noninstrumented_modules=1.
add_executable(job_runner_tsan EXCLUDE_FROM_ALL
  gui/job_runner_test.cpp support/main.cpp support/registry.cpp
  ../app/gui/jobs/job_runner.cpp ../app/gui/jobs/job_runner.hpp
  ../engine/core/run_control.cpp ../engine/core/snapshot.cpp)
certalign_target(job_runner_tsan)
set_target_properties(job_runner_tsan PROPERTIES AUTOMOC ON EXPORT_COMPILE_COMMANDS OFF
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(job_runner_tsan PRIVATE -fsanitize=thread -O1 -g)
target_link_options(job_runner_tsan PRIVATE -fsanitize=thread)
target_link_libraries(job_runner_tsan PRIVATE Eigen3::Eigen TBB::tbb Qt6::Test)
