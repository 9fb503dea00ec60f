#pragma once

#include <QJsonDocument>
#include <QProcess>
#include <QString>

#include "tests/io/scratch.hpp"

namespace certalign::test {

extern const char* const source_folder;
extern const char* const build_folder;

struct Outcome {
  int status = -1;
  QString out;
  QString err;

  QJsonDocument json() const { return QJsonDocument::fromJson(out.toUtf8()); }
};

/// A folder in which shell commands can call the real certalign-cli.
class Shell : public Scratch {
 public:
  void start(QProcess& process, const QString& command) const;
  static Outcome finish(QProcess& process);
  Outcome run(const QString& command) const;
  Outcome cli(const QString& arguments) const { return run("certalign-cli " + arguments); }
};

}  // namespace certalign::test

#define CHECK_STATUS(outcome, expected)                                        \
  do {                                                                         \
    const certalign::test::Outcome& checked = outcome;                         \
    QVERIFY2(checked.status == (expected),                                     \
             qPrintable(QString::number(checked.status) + " " + checked.err)); \
  } while (false)
