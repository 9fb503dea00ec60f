#include <QApplication>

#include "tests/support/registry.hpp"

int main(int argc, char** argv) {
  qputenv("QTEST_FUNCTION_TIMEOUT", "3600000");
  const QApplication application(argc, argv);
  return certalign::test::run_registered(QApplication::arguments());
}
