certalign_add_tests(library test Certalign::engine)

# These use Debian's tools, and programs that are linked to its libraries.
if(NOT DEFINED ENV{CONDA_PREFIX} AND TARGET certalign AND TARGET certalign-cli AND TARGET certalign_python)
  foreach(name debian fetch_content wheel)
    add_test(NAME package/${name}
      COMMAND ${CMAKE_CURRENT_LIST_DIR}/package/${name} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(package/${name} PROPERTIES TIMEOUT 3600)
  endforeach()
endif()
