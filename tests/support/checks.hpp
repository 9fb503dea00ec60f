#pragma once

#include <QTest>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "tests/support/registry.hpp"

namespace certalign::test {

/// A property test's seeds, which it prints. CERTALIGN_SEED=N replays one; CERTALIGN_SEEDS=N runs
/// N times as many.
std::vector<std::uint64_t> seeds(std::uint64_t count);

/// For QVERIFY2: "seed 17: " and what else is given.
QByteArray at_seed(std::uint64_t seed, const std::string& detail = {});

/// The text of the error of this type that `work` throws, or an empty one.
template <typename Thrown, typename Work>
QString message_of(Work work) {
  try {
    work();
  } catch (const Thrown& error) {
    return QString::fromUtf8(error.what());
  }
  return {};
}

// These record a failure as Qt Test's own checks do. As functions, they evaluate arguments once.

bool check_near(double actual, double expected, double tolerance, const char* statement,
                const char* file, int line);

/// `part` is a text or a regular expression.
template <typename Part>
bool check_contains(const QString& text, const Part& part, const char* statement, const char* file,
                    int line) {
  return QTest::qVerify(text.contains(part), statement, qPrintable(text), file, line);
}

}  // namespace certalign::test

#define RETURN_UNLESS(passed) \
  do {                        \
    if (!(passed)) {          \
      return;                 \
    }                         \
  } while (false)

#define CHECK_NEAR(actual, expected, tolerance) \
  RETURN_UNLESS(                                \
      certalign::test::check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__))

#define CHECK_CONTAINS(text, part) \
  RETURN_UNLESS(certalign::test::check_contains(text, part, #part, __FILE__, __LINE__))
