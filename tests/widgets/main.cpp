#include <QApplication>

#include "tests/support/registry.hpp"

int main(int argc, char** argv) {
  const QApplication application(argc, argv);
  return certalign::test::run_registered(QApplication::arguments());
}
