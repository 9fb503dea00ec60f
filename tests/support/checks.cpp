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

bool check_near(double actual, double expected, double tolerance, const char* statement,
                const char* file, int line) {
  return QTest::qVerify(std::abs(actual - expected) <= tolerance, statement,
                        qPrintable(QString::asprintf("%.12g, not %.12g", actual, expected)), file,
                        line);
}

}  // namespace certalign::test
