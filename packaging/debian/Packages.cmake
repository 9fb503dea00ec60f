# One Debian package for each component. Only the window's needs Qt and VTK.

# Further arguments are dependencies that no link shows.
function(certalign_package component name section summary)
  string(TOUPPER ${component} key)
  list(JOIN ARGN ", " depends)
  set(CPACK_COMPONENTS_ALL ${CPACK_COMPONENTS_ALL} ${component} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_NAME ${name} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_SECTION ${section} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_DEPENDS "${depends}" PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_DESCRIPTION
"Certalign finds the pose that puts one scan onto another, with no first guess
and no settings. It proves that no pose fits the matched points better, and
says whether to trust the result.

${summary}" PARENT_SCOPE)
  if(NOT name STREQUAL certalign)
    # Version 0.1 was one package.
    set(CPACK_DEBIAN_${key}_PACKAGE_REPLACES "certalign (<< 0.2)" PARENT_SCOPE)
    set(CPACK_DEBIAN_${key}_PACKAGE_BREAKS "certalign (<< 0.2)" PARENT_SCOPE)
  endif()
  install(FILES ${made}/third-party-notices.txt ${made}/changelog.gz
    DESTINATION share/doc/${name} COMPONENT ${component})
  install(FILES ${PROJECT_SOURCE_DIR}/LICENSE RENAME copyright
    DESTINATION share/doc/${name} COMPONENT ${component})
endfunction()

set(same "(= ${PROJECT_VERSION})")
certalign_package(library libcertalign0 libs "This package has the C++ library.")
certalign_package(development libcertalign-dev libdevel
  "This package has the library's headers and CMake files." "libcertalign0 ${same}" libeigen3-dev)
certalign_package(cli certalign-cli science "This package has the command line." fonts-dejavu-core)
if(CERTALIGN_BUILD_PYTHON)
  certalign_package(python python3-certalign python "This package has the Python module."
    "python3:any (>= 3.10)" python3-numpy)
endif()
set(everything "certalign-cli ${same}" "libcertalign-dev ${same}")
if(CERTALIGN_BUILD_GUI)
  list(APPEND everything qt6-qpa-plugins qt6-wayland libgl1-mesa-dri)
  # Only movies need it.
  set(CPACK_DEBIAN_CERTALIGN_PACKAGE_RECOMMENDS ffmpeg)
endif()
certalign_package(certalign certalign science
  "This package has the window and the manual. It brings in the command line and
the C++ library." ${everything})

set(CPACK_PACKAGE_CONTACT "The Certalign authors <certalign@packages.invalid>"
  CACHE STRING "The packages' maintainer")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME certalign)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "point cloud registration with a proof of optimality")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_GROUPING IGNORE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_OUTPUT_FILE_PREFIX ${PROJECT_BINARY_DIR}/..)
# CPack reads this file before it packs anything.
set(CPACK_PROJECT_CONFIG_FILE ${made}/check_formats.cmake)
file(CONFIGURE OUTPUT ${CPACK_PROJECT_CONFIG_FILE} @ONLY CONTENT [[
if(NOT "@CERTALIGN_MISSING_FORMATS@" STREQUAL "")
  message(FATAL_ERROR "This build lacks @CERTALIGN_MISSING_FORMATS@, so it is not packaged. See docs/installing.md.")
endif()
]])
include(CPack)
