if(TARGET certalign_gui_driver)
  certalign_add_tests(teaching widgets certalign_gui_driver)
endif()
