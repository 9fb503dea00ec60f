if(TARGET certalign_python AND TARGET certalign-cli)
  # Debian's NumPy and Open3D are installed for Debian's Python.
  find_program(CERTALIGN_PYTHON python3 HINTS $ENV{CONDA_PREFIX}/bin /usr/bin)
  add_test(NAME python/module_test
    COMMAND ${CERTALIGN_PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/python/module_test.py)
  set_tests_properties(python/module_test PROPERTIES ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;CERTALIGN_CLI=$<TARGET_FILE:certalign-cli>")
endif()
