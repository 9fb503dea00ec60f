#pragma once

#include <QTest>
#include <memory>
#include <source_location>

namespace certalign::test {

using TestFactory = std::unique_ptr<QObject> (*)();

bool register_factory(const char* file, TestFactory factory) noexcept;

/// Enters a Qt Test class under its file's name: `const bool x_registered = registered<XTest>();`
template <typename Test>
bool registered(std::source_location where = std::source_location::current()) noexcept {
  return register_factory(where.file_name(),
                          []() -> std::unique_ptr<QObject> { return std::make_unique<Test>(); });
}

/// `PROGRAM [FILE_STEM [Qt Test arguments]]`. With no arguments it runs every file's tests.
int run_registered(const QStringList& arguments);

}  // namespace certalign::test
