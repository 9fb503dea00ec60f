#include "tests/support/registry.hpp"

#include <filesystem>
#include <map>
#include <string>

namespace certalign::test {
namespace {

std::map<std::string, TestFactory>& factories() {
  static std::map<std::string, TestFactory> by_file;
  return by_file;
}

}  // namespace

bool register_factory(const char* file, TestFactory factory) noexcept {
  return factories().emplace(std::filesystem::path(file).stem(), factory).second;
}

int run_registered(const QStringList& arguments) {
  const std::string wanted = arguments.value(1).toStdString();
  if (!wanted.empty() && !factories().contains(wanted)) {
    qCritical("No test is registered as %s.", wanted.c_str());
    return 2;
  }
  int failures = 0;
  for (const auto& [name, factory] : factories()) {
    if (wanted.empty() || name == wanted) {
      failures += QTest::qExec(factory().get(), arguments.first(1) + arguments.mid(2));
    }
  }
  return failures == 0 ? 0 : 1;
}

}  // namespace certalign::test
