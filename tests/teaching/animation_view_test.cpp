#include <QComboBox>
#include <QLabel>
#include <QProcess>
#include <QSignalSpy>

#include "app/gui/files/project/project_file.hpp"
#include "app/gui/inspect/appearance.hpp"
#include "app/gui/teach/movies.hpp"
#include "tests/support/checks.hpp"
#include "tests/teaching/student.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::test {

class AnimationViewTest : public QObject {
  Q_OBJECT

  static constexpr auto short_step =
      "# Mine\n## Only step\n@generate pairs=8 clutter=box\n@stage rulers\n@from graph\n@play "
      "8\nText.\n";

  static void watch(Student& student) {
    student.click("watch");
    wait_until(
        [&] { return gui::is_idle(student.bench) && student.playback.schedule().is_closed(); });
    student.wait();
  }

  static double changed_share(const QImage& before, const QImage& after) {
    int changed = 0;
    for (int y = 0; y < before.height(); ++y) {
      for (int x = 0; x < before.width(); ++x) {
        changed += std::abs(qGray(before.pixel(x, y)) - qGray(after.pixel(x, y))) > 8 ? 1 : 0;
      }
    }
    return static_cast<double>(changed) / (before.width() * before.height());
  }

  static QString probed(const QString& movie) {
    QProcess probe;
    probe.start("ffprobe", {"-v", "error", "-count_frames", "-show_entries",
                            "stream=codec_name,width,nb_read_frames", "-of", "csv=p=0", movie});
    probe.waitForFinished(-1);
    return probe.readAll().trimmed();
  }

 private slots:
  void one_click_shows_a_search_that_is_never_still_data() {
    QTest::addColumn<QString>("demo");
    for (const char* demo : {"object", "pairs"}) {
      QTest::newRow(demo) << demo;
    }
  }

  void one_click_shows_a_search_that_is_never_still() {
    QFETCH(QString, demo);
    Student student;
    student.choose("demo-" + demo);
    student.wait();
    watch(student);
    QVERIFY(student.animation_view.isVisible() && !student.bench.scene.isVisible());
    QVERIFY(student.playback.playing());
    student.playback.pause();
    const widgets::Animation& animation = *student.animation_view.animation();
    const auto picture = [&](double time) {
      return widgets::picture_of(animation, {640, 300}, student.bench.appearance.theme(),
                                 {.time = time});
    };
    QImage last = picture(0.0);
    for (int second = 2; second < animation.length() - teach::Schedule::closing_seconds;
         second += 2) {
      const QImage now = picture(second);
      QVERIFY2(changed_share(last, now) > 0.003 && !animation.caption(second).isEmpty(),
               qPrintable(QString::number(second)));
      last = now;
    }
    QCOMPARE(animation.readings(animation.length()).at("open"), 0.0);
    QVERIFY(animation.caption(animation.length()).startsWith("Proved"));
    student.click("watch");
    QVERIFY(!student.animation_view.isVisible() && student.bench.scene.isVisible());
  }

  void watching_changes_no_answer() {
    Student student;
    student.solve_pairs();
    const Report unseen = student.report();
    watch(student);
    student.click("register");
    student.wait();
    QCOMPARE(student.bench.document.runs().size(), 2U);
    QVERIFY(student.report().solution.pose == unseen.solution.pose);
    QCOMPARE(student.report().solution.certificate->bound, unseen.solution.certificate->bound);
  }

  void only_a_proof_is_called_one() {
    Student student;
    QVERIFY(student.open_own("# T\n## S\n@demo pairs\n@set solver=ransac\n@stage search\nText.\n")
                .empty());
    student.rest();
    CHECK_CONTAINS(student.caption(), "It is not proved");
  }

  void a_reopened_run_is_replayed_and_stays_as_it_was() {
    Student student;
    student.solve_pairs();
    const double length = student.playback.length();
    const QString path = student.path("class.certalign");
    gui::write_project(path, {.work = student.work(),
                              .runs = {*student.bench.document.result()},
                              .shown_run = student.bench.document.result()->number});
    Student next_day;
    next_day.drop({path});
    const gui::SharedRun result = next_day.bench.document.result();
    QVERIFY(result && !next_day.playback.recording());
    watch(next_day);
    QVERIFY(next_day.animation_view.animation() && next_day.playback.playing());
    CHECK_NEAR(next_day.playback.length(), length, 0.1 * length);
    QVERIFY(next_day.bench.document.result() == result &&
            next_day.bench.document.runs().size() == 1);
    QVERIFY(!next_day.bench.document.has_unsaved_work() && next_day.message().isEmpty());
  }

  void watch_names_the_solver_that_is_chosen_now() {
    Student student;
    QVERIFY(student.open_own("# T\n## S\n@demo pairs\n@set solver=teaser\nText.\n").empty());
    student.click("lesson-close");
    const auto watch = [&student] {
      student.choose("watch");
      // Before the run has reported anything.
      const QString title = student.find<QLabel>("watched-solver").text();
      student.wait();
      student.choose("watch");
      return title;
    };
    CHECK_CONTAINS(watch(), "TEASER");
    student.select("solver", student.find<QComboBox>("solver").findData("fracgm"));
    CHECK_CONTAINS(watch(), "FracGM");
  }

  void a_formula_is_typeset_and_its_text_stays_text() {
    Student student;
    QVERIFY(
        student
            .open_own("# T\n## S\n@demo pairs\n@formula r_{i}^{2} <b> 1\n@cite <u>Sun</u>\nText.\n")
            .empty());
    const QString html = student.find<QLabel>("lesson-formula").text();
    CHECK_CONTAINS(html, "<i>r</i><sub><i>i</i></sub><sup>2</sup>");
    CHECK_CONTAINS(html, "&lt;u&gt;Sun");
    QVERIFY(!html.contains("<b>"));
  }

  void a_stage_says_what_it_needs() {
    Student student;
    student.open_own("# T\n## S\n@generate pairs=50\n@stage rulers\nText.\n");
    CHECK_CONTAINS(student.message(), "needs from 4 to 16 correspondences");
  }

  void a_step_becomes_a_movie() {
    Student student;
    QVERIFY(student.open_own(short_step).empty());
    const auto [from, until] = student.lessons.span().value();
    const double seconds = (until - from) / student.playback.speed() + 1.0;
    const QSignalSpy ended(&student.window.teaching().movies, &gui::Movies::ended);
    for (const auto& [name, kind, rate] : {std::tuple("-a 100%d; b.mp4", "h264,1280,%1", 30),
                                           std::tuple("a.gif", "gif,800,%1", 10)}) {
      const qsizetype before = ended.size();
      student.choose("export-movie");
      student.answer_with_file(student.path(name));
      wait_until([&] { return ended.size() > before; });
      QCOMPARE(probed(student.path(name)), QString(kind).arg(qRound(seconds * rate)));
    }
  }

  void a_movie_that_is_cancelled_or_cannot_be_made_harms_no_file() {
    Student student;
    QVERIFY(student.open_own(short_step).empty());
    auto* movies = &student.window.teaching().movies;
    const QString path = student.write("old.mp4", "kept");
    movies->record(path);
    student.accept_offer("movie-prompt", "Cancel");
    const QByteArray programs = qgetenv("PATH");
    qputenv("PATH", student.path("nothing").toUtf8());
    movies->record(path);
    qputenv("PATH", programs);
    CHECK_CONTAINS(student.message(), "sudo apt install ffmpeg");
    movies->record(student.path("a.avi"));
    CHECK_CONTAINS(student.message(), ".mp4 or .gif");
    QCOMPARE(student.read("old.mp4"), "kept");
  }
};

const bool animation_view_registered = registered<AnimationViewTest>();

}  // namespace certalign::test

#include "animation_view_test.moc"
