# Compiler settings that every target of ours shares.
#
# Never add -march=native or -mavx2: the programs must run on any x86-64, and Eigen's alignment
# would differ from that of the packaged PCL.
# Wide instructions belong in the Highway kernels.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(PROJECT_IS_TOP_LEVEL)
  find_program(CCACHE ccache)
  if(CCACHE)
    # Without the first, each new unit is preprocessed twice. The second allows precompiled headers.
    set(CMAKE_CXX_COMPILER_LAUNCHER env
      CCACHE_DEPEND=1 CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
  endif()
endif()

# A project that embeds ours and names no build type should not get an unoptimised engine.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  add_compile_options(-O2 -DNDEBUG)
endif()

if(CERTALIGN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
    -fno-omit-frame-pointer -gline-tables-only -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# Joins a target's sources by their folder below engine, widgets or app/gui.
# Highway kernels include themselves, an older LASzip's header opens namespace std, and a library's
# main() must be replaceable, so those stay alone.
function(certalign_unite target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(source ${source} ABSOLUTE)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
    if(path MATCHES "^(app/gui|[a-z]+)/([a-z]+/)?.*\\.cpp$")
      string(MAKE_C_IDENTIFIER "${CMAKE_MATCH_1}_${CMAKE_MATCH_2}" group)
      # The JSON library is so large that those who use it had better share one unit.
      file(STRINGS ${source} uses_json REGEX "^#include <nlohmann/" LIMIT_COUNT 1)
      if(uses_json)
        set(group json)
      endif()
      if(NOT path MATCHES "(_kernels|_fuzzer|laszip_[a-z]+|/main)\\.cpp$")
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
      endif()
    endif()
  endforeach()
endfunction()

# Gives a target the project's include root and warnings.
function(certalign_target target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # Designated initialisers leave members at their defaults on purpose.
  target_compile_options(${target} PRIVATE -fPIC
    "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>"
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough -Wno-missing-field-initializers
    $<$<BOOL:${CERTALIGN_WARNINGS_AS_ERRORS}>:-Werror>)
  if(CERTALIGN_UNITY_BUILD)
    # g++ takes an included source for a header, and clang then warns of libstdc++ 12's own code.
    target_compile_options(${target} PRIVATE
      $<IF:$<CXX_COMPILER_ID:GNU>,-Wno-subobject-linkage,-Wno-deprecated-declarations>)
    certalign_unite(${target})
  endif()
endfunction()

# For code that only joins others, which compiles faster so and runs no slower.
function(certalign_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# Every source and header in and below the current folder, so that a new file needs no list edited.
function(certalign_sources result)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.hpp)
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# Parsing Eigen and Qt is most of a unit's compile time, so targets share precompiled headers.
# LEVEL is engine, test (with Qt Test) or widgets (with Qt Widgets). The target must
# link Qt6::Test for the second, and Qt6::Widgets for the third.
function(certalign_precompile target level)
  if(CERTALIGN_SANITIZE OR NOT PROJECT_IS_TOP_LEVEL)
    return()
  endif()
  set(owner certalign_precompiled_${level})
  if(NOT TARGET ${owner})
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
    add_library(${owner} OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
    certalign_target(${owner})
    set_target_properties(${owner} PROPERTIES AUTOMOC OFF)
    target_link_libraries(${owner} PRIVATE Eigen3::Eigen)
    target_precompile_headers(${owner} PRIVATE [["cmake/precompiled.hpp"]])
    if(CERTALIGN_UNITY_BUILD)
      target_precompile_headers(${owner} PRIVATE [["cmake/precompiled_engine.hpp"]])
    endif()
    if(level STREQUAL test)
      target_link_libraries(${owner} PRIVATE Qt6::Test)
      target_precompile_headers(${owner} PRIVATE <QTest>)
    elseif(level STREQUAL widgets)
      target_link_libraries(${owner} PRIVATE Qt6::Widgets)
      target_precompile_headers(${owner} PRIVATE <QtWidgets>)
    endif()
  endif()
  target_precompile_headers(${target} REUSE_FROM ${owner})
endfunction()
