#include <QDir>
#include <QLabel>
#include <QTabWidget>

#include "app/gui/teach/lessons/lesson_file.hpp"
#include "tests/support/checks.hpp"
#include "tests/teaching/try_lines.hpp"
#include "widgets/plots/plot.hpp"

namespace certalign::test {

/// The lessons that come with the program, and those that came with earlier releases.
class LessonsTest : public QObject {
  Q_OBJECT

  /// What the step names or needs, and is not to be seen in full.
  static QStringList hidden_in(Student& student, const gui::LessonStep& step) {
    student.wait();
    const QLabel& text = student.find<QLabel>("lesson-text");
    QStringList hidden;
    if (student.window.minimumSizeHint().expandedTo({1280, 720}) != QSize(1280, 720) ||
        text.heightForWidth(text.width()) > text.height()) {
      hidden << "some of the window or the text";
    }
    for (const QString& view :
         student.animation_view.isVisible() ? QStringList() : step.setup.views) {
      const auto* plot = student.window.findChild<widgets::Plot*>(view);
      const QWidget* shown = plot != nullptr ? plot : &student.find<QWidget>(view);
      if (!shown->isVisible() || (plot != nullptr && !plot->frame().placeholder.isEmpty())) {
        hidden << view;
      }
    }
    if (student.animation_view.isVisible() &&
        2 * student.animation_view.height() < student.window.height()) {
      hidden << "much of the theatre";
    }
    const bool has_verdict = student.find<QWidget>("presented-verdict").isVisible() ||
                             student.find<QWidget>("verdict-card").isVisible();
    if (step.text.contains("verdict") && !has_verdict) {
      hidden << "the verdict";
    }
    return hidden;
  }

 private slots:
  void every_step_bears_out_its_text_data() {
    QTest::addColumn<int>("number");
    QCOMPARE(gui::built_in_lessons().size(), 10);
    for (int number = 1; number <= 10; ++number) {
      QTest::addRow("lesson %d", number) << number;
    }
  }

  void every_step_bears_out_its_text() {
    QFETCH(int, number);
    Student student;
    const gui::Lesson lesson = gui::read_lesson(gui::built_in_lessons()[number - 1]);
    QStringList faults;
    for (const gui::LessonStep& step : lesson.steps) {
      QStringList found = student.after_step([&] {
        &step == lesson.steps.data() ? student.choose(QString("lesson-%1").arg(number))
                                     : student.click("lesson-next");
      });
      QVERIFY(!step.claims.empty());
      QCOMPARE(student.find<QLabel>("lesson-text").text(), step.text);
      QCOMPARE(student.replay.selected_cell().has_value(), step.cell.has_value());
      QCOMPARE(student.playback.playing(),
               step.play || step.setup.stage != gui::AnimationKind::none);
      student.rest();
      for (int mode = 0; mode < 2; ++mode) {
        student.choose("presentation");
        found << hidden_in(student, step);
      }
      if (!bears_out(student, step.task)) {
        found << step.task;
      }
      if (!found.empty()) {
        faults << step.title + ": " + found.join("; ");
      }
    }
    QVERIFY2(faults.empty(), qPrintable(faults.join('\n')));
    QCOMPARE(student.find<QWidget>("lesson-next").isEnabled(), number < 10);
  }

  void a_lesson_leads_to_the_next() {
    Student student;
    student.after_step([&] { student.lessons.open_at(gui::built_in_lessons()[0], 2); });
    student.after_step([&] { student.click("lesson-next"); });
    CHECK_CONTAINS(student.text_in("lesson"),
                   gui::read_lesson(gui::built_in_lessons()[1]).steps[0].title);
  }

  void released_lessons_still_play() {
    Student student;
    const QFileInfoList samples =
        QDir(QFileInfo(__FILE__).dir().filePath("samples")).entryInfoList({"*.lesson"});
    QCOMPARE(samples.size(), 9);
    for (const QFileInfo& sample : samples) {
      for (std::size_t step = 0; step < gui::read_lesson(sample.filePath()).steps.size(); ++step) {
        const QStringList refuted =
            student.after_step([&] { student.lessons.open_at(sample.filePath(), step); });
        QVERIFY2(refuted.empty(), qPrintable(sample.fileName() + ": " + refuted.join("; ")));
      }
    }
  }
};

const bool lessons_registered = registered<LessonsTest>();

}  // namespace certalign::test

#include "lessons_test.moc"
