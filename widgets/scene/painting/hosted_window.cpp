#include "widgets/scene/painting/hosted_window.hpp"

#include <vtkAutoInit.h>
#include <vtkObjectFactory.h>
#include <vtkVersionMacros.h>

#if VTK_VERSION_NUMBER < VTK_VERSION_CHECK(9, 4, 0)
// GLEW's header cannot be included beside Qt's OpenGL.
extern "C" unsigned glewInit();  // NOLINT(readability-identifier-naming)
#else
#include <QOpenGLContext>
#endif

// Lets VTK's own classes make their OpenGL parts.
VTK_MODULE_INIT(vtkRenderingOpenGL2)

namespace certalign::widgets {

HostedWindow* HostedWindow::New() { VTK_STANDARD_NEW_BODY(HostedWindow); }

void HostedWindow::OpenGLInitContext() {
#if VTK_VERSION_NUMBER < VTK_VERSION_CHECK(9, 4, 0)
  constexpr unsigned no_glx_display = 4;
  // GLEW loads all of OpenGL before it misses GLX, which Wayland lacks and VTK does not use here.
  if (!Initialized && glewInit() == no_glx_display) {
    GlewInitValid = true;
    Initialized = true;
  }
#else
  SetOpenGLSymbolLoader(
      [](void* /*data*/, const char* name) -> VTKOpenGLAPIProc {
        return QOpenGLContext::currentContext()->getProcAddress(name);
      },
      nullptr);
#endif
  vtkGenericOpenGLRenderWindow::OpenGLInitContext();
}

}  // namespace certalign::widgets
