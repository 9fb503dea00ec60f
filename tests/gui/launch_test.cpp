#include <QImage>
#include <QProcess>
#include <QScopeGuard>
#include <QStandardPaths>
#include <QTemporaryDir>

#include "tests/gui/driver/driver.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

/// The program as a script starts it.
class LaunchTest : public QObject {
  Q_OBJECT

  struct Outcome {
    int status = 0;
    QString output;
  };

  static Outcome launch(const QStringList& arguments, const QStringList& changes = {}) {
    QProcess process;
    process.setProcessChannelMode(QProcess::MergedChannels);
    process.start("env", changes + QStringList{program_folder() + "/certalign"} + arguments);
    process.waitForFinished(-1);
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
            process.readAll()};
  }

 private slots:
  void the_program_takes_a_screenshot_and_exits_as_documented() {
    const Driver user;
    const QString shot = user.path("shot.png");
    QCOMPARE(
        launch({"--demo", "pairs", "--run", "--time-limit", "1e6", "--screenshot", shot}).status,
        0);
    QCOMPARE(QImage(shot).size(), QSize(1280, 720));
    // These clouds have more points than the inset draws.
    QCOMPARE(launch({"--demo", "room", "--run", "--screenshot", shot}).status, 0);

    const Outcome missing = launch({"nowhere.ply", "b.ply", "--run", "--screenshot", shot});
    QCOMPARE(missing.status, 3);
    CHECK_CONTAINS(missing.output, "nowhere.ply");
    const QString two = user.write("two.txt", "0 0 0 1 1 1\n1 0 0 2 1 1\n");
    QCOMPARE(launch({"--pairs", two, "--run", "--screenshot", shot}).status, 1);
    for (const QStringList& wrong : {QStringList{"--threshold", "0"},
                                     {"--demo", "moon"},
                                     {"--run"},
                                     {"--watch"},
                                     {"--lesson", "11"},
                                     {"--demo", "room", "--step", "2"},
                                     {"--demo", "room", "--movie", "a.avi"},
                                     {"--solver", "dual", "--motion", "similarity"},
                                     {"--nonsense"}}) {
      QCOMPARE(launch(wrong).status, 2);
    }
  }

  void a_missing_file_of_settings_is_named() {
    const Driver user;
    // A demo's flags are applied only once it is open.
    for (const QStringList& work : {QStringList(), {"--demo", "pairs"}}) {
      const Outcome outcome = launch(
          work + QStringList{"--settings", "nowhere.json", "--screenshot", user.path("shot.png")});
      QCOMPARE(outcome.status, 3);
      CHECK_CONTAINS(outcome.output, "nowhere.json");
    }
  }

  void the_program_films_a_step_and_exits() {
    const Driver user;
    const QString lesson = user.write(
        "a.lesson",
        "# T\n## One\n@generate pairs=8\nText.\n## Two\n@stage rulers\n@play 1\nText.\n");
    QCOMPARE(launch({lesson, "--step", "2", "--movie", user.path("a.gif")}).status, 0);
    QVERIFY(user.read("a.gif").startsWith("GIF89a"));
    const Outcome nowhere = launch({lesson, "--movie", user.path("gone/a.mp4")});
    QCOMPARE(nowhere.status, 3);
    CHECK_CONTAINS(nowhere.output, "gone/a.mp4");
  }

  void the_scene_is_drawn_on_wayland() {
    if (QStandardPaths::findExecutable("weston").isEmpty()) {
      QSKIP("Weston is not installed.");
    }
    const Driver user;
    const QTemporaryDir runtime;
    const QString sockets = "XDG_RUNTIME_DIR=" + runtime.path();
    QProcess compositor;
    compositor.start("env", {sockets, "weston", "--backend=headless-backend.so", "--no-config",
                             "--use-pixman", "--width=1600", "--height=900", "--socket=test"});
    const auto stop = qScopeGuard([&compositor] {
      compositor.terminate();
      compositor.waitForFinished();
    });
    QTRY_VERIFY_WITH_TIMEOUT(QFile::exists(runtime.filePath("test")), 60'000);

    const auto scene_pixels = [&user](const QStringList& platform) {
      const QString shot = user.path("shot.png");
      QFile::remove(shot);
      launch({"--demo", "object", "--screenshot", shot}, platform);
      const QImage middle = QImage(shot).copy(440, 200, 400, 300);
      int coloured = 0;
      for (int y = 0; y < middle.height(); ++y) {
        for (int x = 0; x < middle.width(); ++x) {
          coloured += middle.pixelColor(x, y).hsvSaturation() > 100 ? 1 : 0;
        }
      }
      return coloured;
    };
    const int on_x11 = scene_pixels({"QT_QPA_PLATFORM=xcb"});
    QVERIFY(on_x11 > 1000);
    QVERIFY(scene_pixels({sockets, "DISPLAY=", "WAYLAND_DISPLAY=test", "QT_QPA_PLATFORM=wayland"}) >
            on_x11 / 2);
  }

  void no_display_and_no_opengl_are_messages() {
    const Driver user;
    const QString shot = user.path("shot.png");
    const QStringList headless{"DISPLAY=", "WAYLAND_DISPLAY=", "QT_QPA_PLATFORM="};
    QVERIFY(launch({"--help"}, headless).output.contains("--time-limit"));
    QVERIFY(launch({}, headless).output.contains("no display"));
    const Outcome unreachable = launch({}, {"DISPLAY=not a display", "QT_QPA_PLATFORM=xcb"});
    QCOMPARE(unreachable.status, 2);
    CHECK_CONTAINS(unreachable.output, "display cannot be opened");
    for (const char* no_opengl : {"QT_XCB_GL_INTEGRATION=none", "QT_QPA_PLATFORM=offscreen"}) {
      const Outcome outcome =
          launch({"--demo", "pairs", "--run", "--screenshot", shot}, {no_opengl});
      QCOMPARE(outcome.status, 0);
      CHECK_CONTAINS(outcome.output, "needs OpenGL 3.2");
    }
  }
};

const bool launch_registered = registered<LaunchTest>();

}  // namespace certalign::test

#include "launch_test.moc"
