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

}  // namespace certalign::test

#define CHECK_NEAR(actual, expected, tolerance)                                          \
  QVERIFY2(std::abs((actual) - (expected)) <= (tolerance),                               \
           qPrintable(QString::asprintf("%.12g, not %.12g", static_cast<double>(actual), \
                                        static_cast<double>(expected))))

#define CHECK_CONTAINS(text, part) QVERIFY2(QString(text).contains(part), qPrintable(text))
