find_package(Qt6 6.4 REQUIRED COMPONENTS Core Test)
# These name the current folder, so they would differ from the precompiled header's.
get_target_property(definitions Qt6::Test INTERFACE_COMPILE_DEFINITIONS)
list(FILTER definitions EXCLUDE REGEX QT_TESTCASE_)
set_target_properties(Qt6::Test PROPERTIES INTERFACE_COMPILE_DEFINITIONS "${definitions}")

add_subdirectory(support)

# Small files of every format, for the tests and as the fuzzers' seeds.
file(GLOB sources CONFIGURE_DEPENDS samples/*.cpp)
add_library(certalign_samples STATIC ${sources})
certalign_target(certalign_samples)
certalign_precompile(certalign_samples engine)
target_link_libraries(certalign_samples PUBLIC Eigen3::Eigen)

# One executable for a folder's tests, and one CTest entry for each *_test.cpp in it.
# LEVEL is that of certalign_precompile. Further arguments are libraries to link.
function(certalign_add_tests folder level)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.hpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${folder}_tests ${sources})
  certalign_target(${folder}_tests)
  certalign_precompile(${folder}_tests ${level})
  # Without the explicit dependencies, moc misses a file that the glob has just found.
  set_target_properties(${folder}_tests PROPERTIES AUTOMOC ON AUTOGEN_TARGET_DEPENDS "${sources}"
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${folder}_tests PRIVATE ${ARGN} certalign_test_support)
  list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
  set(launcher)
  if(level STREQUAL widgets)
    set(launcher ${CMAKE_CURRENT_SOURCE_DIR}/support/own_display)
  endif()
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_test(NAME ${folder}/${name} COMMAND ${launcher} $<TARGET_FILE:${folder}_tests> ${name})
  endforeach()
endfunction()

foreach(folder geometry run surface refine graph search assess verify candidates measure
    synthetic pipeline surveying flags teach)
  certalign_add_tests(${folder} test)
endforeach()
certalign_add_tests(solvers test certalign_pcl_methods)
if(CERTALIGN_WITH_PCL)
  certalign_add_tests(pcl_methods test certalign_pcl_methods)
endif()
certalign_add_tests(io test certalign_samples certalign_pcl_io certalign_formats)
certalign_add_tests(matching test certalign_pcl)

# Each of these files adds the tests of one program or layer above the engine.
file(GLOB layers CONFIGURE_DEPENDS *.cmake)
foreach(layer ${layers})
  include(${layer})
endforeach()
