#include <QApplication>
#include <QIcon>
#include <QTextStream>
#include <algorithm>
#include <cstdlib>
#include <memory>
#include <span>
#include <string_view>

#include "app/exit_status.hpp"
#include "app/gui/launch.hpp"
#include "app/gui/main_window.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/version.hpp"
#include "widgets/text.hpp"

namespace {

/// Qt aborts if it is asked for a window where there is no display.
bool has_display() {
  return !qEnvironmentVariableIsEmpty("DISPLAY") ||
         !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
         !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
}

/// Qt also aborts if the display that is named cannot be opened.
std::unique_ptr<QCoreApplication> windowed_application(int& argc, char** argv) {
  qInstallMessageHandler([](QtMsgType type, const QMessageLogContext&, const QString& message) {
    const bool fatal = type == QtFatalMsg;
    QTextStream(stderr)
        << "certalign: "
        << (fatal ? "The display cannot be opened. Check DISPLAY, or use certalign-cli." : message)
        << "\n";
    if (fatal) {
      std::_Exit(certalign::exit_usage);
    }
  });
  auto application = std::make_unique<QApplication>(argc, argv);
  qInstallMessageHandler(nullptr);
  return application;
}

bool only_asks(std::span<char*> arguments) {
  return std::ranges::any_of(arguments, [](std::string_view word) {
    return word == "--help" || word == "-h" || word == "--version";
  });
}

}  // namespace

int main(int argc, char** argv) {
  using namespace certalign;
  const bool windowed = has_display() && !only_asks({argv, argv + argc});
  const std::unique_ptr<QCoreApplication> application =
      windowed ? windowed_application(argc, argv) : std::make_unique<QCoreApplication>(argc, argv);
  QCoreApplication::setOrganizationName("certalign");
  QCoreApplication::setApplicationName("certalign");
  QCoreApplication::setApplicationVersion(widgets::qt_text(io::version()));

  try {
    const gui::Launch launch = gui::parse_launch(QCoreApplication::arguments());
    if (!launch.reply.isEmpty()) {
      QTextStream(stdout) << launch.reply;
      return exit_success;
    }
    if (!windowed) {
      throw UsageError("There is no display. Use certalign-cli, or run this under xvfb-run.");
    }
    QApplication::setDesktopFileName("certalign");
    QApplication::setWindowIcon(QIcon(":/icons/certalign.png"));
    gui::MainWindow window;
    gui::carry_out(launch, window);
    return QApplication::exec();
  } catch (const UsageError& error) {
    QTextStream(stderr) << "certalign: " << widgets::qt_text(error.what()) << "\n";
    return exit_usage;
  } catch (const FileError& error) {
    QTextStream(stderr) << "certalign: " << widgets::qt_text(error.what()) << "\n";
    return exit_bad_file;
  }
}
