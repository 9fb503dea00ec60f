if(TARGET certalign_widgets)
  certalign_add_tests(widgets widgets certalign_widgets)
endif()
