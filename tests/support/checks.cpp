#include "tests/support/checks.hpp"

#include <algorithm>
#include <numeric>

namespace certalign::test {

std::vector<std::uint64_t> seeds(std::uint64_t count) {
  std::vector<std::uint64_t> chosen{qgetenv("CERTALIGN_SEED").toULongLong()};
  if (!qEnvironmentVariableIsSet("CERTALIGN_SEED")) {
    chosen.resize(count * std::max(1, qEnvironmentVariableIntValue("CERTALIGN_SEEDS")));
    std::iota(chosen.begin(), chosen.end(), 1);
  }
  qInfo() << "seeds" << chosen.front() << "to" << chosen.back();
  return chosen;
}

QByteArray at_seed(std::uint64_t seed, const std::string& detail) {
  return QByteArray::fromStdString("seed " + std::to_string(seed) + ": " + detail);
}

}  // namespace certalign::test
