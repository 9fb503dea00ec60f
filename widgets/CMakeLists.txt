find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets OpenGLWidgets Svg)
# Debian builds VTK's own Qt widget against Qt 5, so scene/painting/vtk_canvas.cpp hosts VTK instead.
find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel RenderingCore RenderingOpenGL2
  OPTIONAL_COMPONENTS glew)

certalign_sources(sources)
add_library(certalign_widgets STATIC ${sources})
certalign_target(certalign_widgets)
certalign_precompile(certalign_widgets widgets)
set_target_properties(certalign_widgets PROPERTIES AUTOMOC ON)

set(rendering_libraries Qt6::OpenGLWidgets
  VTK::CommonCore VTK::CommonDataModel VTK::RenderingCore VTK::RenderingOpenGL2
  $<TARGET_NAME_IF_EXISTS:VTK::glew>)
target_link_libraries(certalign_widgets
  PUBLIC certalign_engine Qt6::Widgets
  PRIVATE Qt6::Svg ${rendering_libraries})

file(GLOB lessons CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/lessons/*.lesson)
qt_add_resources(certalign_widgets widget_files PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources
  FILES ${lessons} ${PROJECT_SOURCE_DIR}/resources/icons/chevron.png)
