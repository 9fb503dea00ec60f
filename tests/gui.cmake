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

certalign_add_tests(gui widgets certalign_pcl_methods certalign_gui_driver certalign_samples)
add_dependencies(gui_tests certalign)
if(TARGET certalign-cli)
  add_dependencies(gui_tests certalign-cli)
endif()

# The job runner's tests under ThreadSanitizer, on request: ./dev build job_runner_tsan
# Qt is not instrumented, so run it with TSAN_OPTIONS=ignore_noninstrumented_modules=1.
add_executable(job_runner_tsan EXCLUDE_FROM_ALL
  gui/job_runner_test.cpp support/main.cpp support/registry.cpp
  ../app/gui/jobs/job_runner.cpp ../app/gui/jobs/job_runner.hpp
  ../engine/run/run_control.cpp ../engine/run/recording/snapshot.cpp)
certalign_target(job_runner_tsan)
set_target_properties(job_runner_tsan PROPERTIES AUTOMOC ON EXPORT_COMPILE_COMMANDS OFF
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(job_runner_tsan PRIVATE -fsanitize=thread -O1 -g)
target_link_options(job_runner_tsan PRIVATE -fsanitize=thread)
target_link_libraries(job_runner_tsan PRIVATE Eigen3::Eigen TBB::tbb Qt6::Test)

# `./dev fuzz` builds these. Only the parser's own sources, given last, are instrumented.
add_custom_target(window_fuzzers)
function(certalign_add_window_fuzzer parser seeds)
  add_executable(fuzz_${parser} EXCLUDE_FROM_ALL fuzz/${parser}_fuzzer.cpp ${ARGN})
  certalign_target(fuzz_${parser})
  set(flags -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_compile_options(fuzz_${parser} PRIVATE ${flags} -O1 -gline-tables-only)
  target_link_options(fuzz_${parser} PRIVATE ${flags})
  target_link_libraries(fuzz_${parser} PRIVATE certalign_gui)
  add_dependencies(window_fuzzers fuzz_${parser})
  file(GLOB seeds ${PROJECT_SOURCE_DIR}/${seeds})
  file(COPY ${seeds} DESTINATION ${PROJECT_BINARY_DIR}/corpus/${parser})
endfunction()
certalign_add_window_fuzzer(project tests/gui/samples/*.certalign
  ../app/gui/files/project/project_reader.cpp)
certalign_add_window_fuzzer(lesson resources/lessons/*.lesson ../app/gui/teach/lessons/lesson_file.cpp
  ../app/gui/teach/lessons/lesson.cpp ../engine/run/settings/parameter.cpp)
