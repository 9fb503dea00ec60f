#include <QApplication>
#include <QTemporaryDir>

#include "tests/support/registry.hpp"

int main(int argc, char** argv) {
  // The tests neither read nor touch the user's own settings and recovered work.
  const QTemporaryDir home;
  qputenv("XDG_CONFIG_HOME", home.filePath("config").toLocal8Bit());
  qputenv("XDG_DATA_HOME", home.filePath("data").toLocal8Bit());
  qputenv("XDG_RUNTIME_DIR", home.path().toLocal8Bit());
  qputenv("QTEST_FUNCTION_TIMEOUT", "3600000");
  QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  const QApplication application(argc, argv);
  QApplication::setOrganizationName("certalign");
  QApplication::setQuitOnLastWindowClosed(false);
  return certalign::test::run_registered(QApplication::arguments());
}
