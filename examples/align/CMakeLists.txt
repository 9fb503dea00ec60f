cmake_minimum_required(VERSION 3.25)
project(align LANGUAGES CXX)

set(CERTALIGN_URL "" CACHE STRING "A git URL to build Certalign from; empty uses the installed one")
if(CERTALIGN_URL)
  include(FetchContent)
  FetchContent_Declare(Certalign GIT_REPOSITORY ${CERTALIGN_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Certalign)
else()
  find_package(Certalign REQUIRED)
endif()

add_executable(align main.cpp)
target_link_libraries(align PRIVATE Certalign::engine)
