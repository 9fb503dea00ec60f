#include "tests/cli/program.hpp"

namespace certalign::test {

void Shell::start(QProcess& process, const QString& command) const {
  QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
  environment.insert("PATH", QString(build_folder) + "/bin:" + environment.value("PATH"));
  process.setProcessEnvironment(environment);
  process.setWorkingDirectory(folder().c_str());
  process.start("bash", {"-o", "pipefail", "-c", command});
}

Outcome Shell::finish(QProcess& process) {
  process.waitForFinished(-1);
  return {.status = process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
          .out = process.readAllStandardOutput(),
          .err = process.readAllStandardError()};
}

Outcome Shell::run(const QString& command) const {
  QProcess process;
  start(process, command);
  return finish(process);
}

}  // namespace certalign::test
