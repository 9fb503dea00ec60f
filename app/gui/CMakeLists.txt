find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)

certalign_sources(sources)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(certalign_gui STATIC ${sources})
certalign_target(certalign_gui)
certalign_optimise_lightly(certalign_gui)
certalign_precompile(certalign_gui widgets)
set_target_properties(certalign_gui PROPERTIES AUTOMOC ON)
target_link_libraries(certalign_gui PUBLIC certalign_widgets certalign_reporting Qt6::Widgets Qt6::Svg)

add_executable(certalign main.cpp)
certalign_target(certalign)
certalign_precompile(certalign widgets)
target_link_libraries(certalign PRIVATE certalign_pcl_methods certalign_gui)
qt_add_resources(certalign icons PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources
  FILES ${PROJECT_SOURCE_DIR}/resources/icons/certalign.png)
