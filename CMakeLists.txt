cmake_minimum_required(VERSION 3.25)
# VTK's package files, which PCL's pull in too, need C for MPI.
project(Certalign VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Point cloud registration with a proof of optimality")

option(CERTALIGN_BUILD_GUI "Build the window" ${PROJECT_IS_TOP_LEVEL})
option(CERTALIGN_BUILD_CLI "Build certalign-cli" ${PROJECT_IS_TOP_LEVEL})
option(CERTALIGN_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(CERTALIGN_WARNINGS_AS_ERRORS "Fail the build on a warning" OFF)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Toolchain)
include(EngineDependencies)

add_subdirectory(engine)
if(CERTALIGN_BUILD_CLI AND EXISTS ${PROJECT_SOURCE_DIR}/app/cli/CMakeLists.txt)
  add_subdirectory(app/cli)
endif()
if(CERTALIGN_BUILD_GUI AND EXISTS ${PROJECT_SOURCE_DIR}/widgets/CMakeLists.txt)
  add_subdirectory(widgets)
endif()
if(CERTALIGN_BUILD_GUI AND EXISTS ${PROJECT_SOURCE_DIR}/app/gui/CMakeLists.txt)
  add_subdirectory(app/gui)
endif()
if(CERTALIGN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
