#include <QCoreApplication>

#include "tests/support/registry.hpp"

// The linker takes this only for a test program that has no main() of its own.
int main(int argc, char** argv) {
  const QCoreApplication application(argc, argv);
  return certalign::test::run_registered(QCoreApplication::arguments());
}
