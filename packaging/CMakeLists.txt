# What `cmake --install` holds, beside the library and the Python module.

set(made ${CMAKE_CURRENT_BINARY_DIR})

# Fills in a file of templates/ from the declarations in the code.
function(certalign_fill_template name)
  add_custom_command(OUTPUT ${made}/${name}
    COMMAND certalign-reference ${CMAKE_CURRENT_SOURCE_DIR}/templates/${name} ${made}/${name}
    DEPENDS certalign-reference templates/${name})
endfunction()

function(certalign_compress source)
  get_filename_component(name ${source} NAME)
  add_custom_command(OUTPUT ${made}/${name}.gz
    COMMAND gzip -9nc ${source} > ${made}/${name}.gz DEPENDS ${source})
  target_sources(certalign_reference_files PRIVATE ${made}/${name}.gz)
endfunction()

foreach(name certalign.1 certalign-cli.1 certalign.bash parameters.md)
  certalign_fill_template(${name})
endforeach()
add_custom_target(certalign_reference_files ALL
  DEPENDS ${made}/certalign.bash ${made}/parameters.md)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME certalign)
set(programs certalign-cli)
if(CERTALIGN_BUILD_GUI)
  list(APPEND programs certalign)
  install(FILES desktop/certalign.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES desktop/certalign.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
  install(FILES desktop/org.certalign.Certalign.metainfo.xml
    DESTINATION ${CMAKE_INSTALL_DATADIR}/metainfo)
  install(FILES ${PROJECT_SOURCE_DIR}/resources/icons/certalign.svg
    DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
endif()
foreach(program ${programs})
  string(REPLACE certalign- "" component ${program})
  install(TARGETS ${program} COMPONENT ${component})
  certalign_compress(${made}/${program}.1)
  install(FILES ${made}/${program}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
    COMPONENT ${component})
  install(FILES ${made}/certalign.bash RENAME ${program}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT ${component})
endforeach()

# The window looks for the manual beside its own folder, built or installed. It is not under
# share/doc, which a system may leave out.
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION share/certalign/manual)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples DESTINATION share/doc/certalign
  PATTERN __pycache__ EXCLUDE)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/certalign)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/docs ${PROJECT_BINARY_DIR}/share/certalign/manual SYMBOLIC)

# A library that is compiled in must have its notice shipped with the program.
file(READ third-party-notices.txt notices)
foreach(package libeigen3-dev nlohmann-json3-dev libcli11-dev libhwy-dev libpcl-dev)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(READ /usr/share/doc/${package}/copyright terms)
    string(APPEND notices "\n\n==== ${package} ====\n\n${terms}")
  endif()
endforeach()
if(CERTALIGN_COMPILES_LASZIP)
  file(STRINGS ${CERTALIGN_LASZIP_DIR}/src/laszip.cpp owner REGEX "\\(c\\)" LIMIT_COUNT 1)
  string(APPEND notices "\n\n==== LASzip ====\n\n${owner}\n"
    "    Licensed under the Apache License, Version 2.0.\n")
endif()
file(WRITE ${made}/third-party-notices.txt "${notices}")
certalign_compress(${CMAKE_CURRENT_SOURCE_DIR}/debian/changelog)

include(debian/Packages.cmake)
