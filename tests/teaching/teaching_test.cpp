#include <QFileDialog>
#include <QLabel>
#include <QSlider>

#include "app/gui/teach/lessons/lesson_file.hpp"
#include "engine/base/errors.hpp"
#include "tests/support/checks.hpp"
#include "tests/teaching/student.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/teaching/search/space_plot.hpp"

namespace certalign::test {

class TeachingTest : public QObject {
  Q_OBJECT

  static constexpr auto small_search =
      "# Mine\n## Only step\n@generate pairs=30 clutter=box\n@set first-pose=off\nText.\n";

  template <typename Part>
  Part* part(const QString& name = {}) const {
    return user_->window.findChild<Part*>(name);
  }

  QImage picture_of_moment() const {
    user_->bench.scene.picture();
    return user_->window.centralWidget()->grab().toImage();
  }

  std::unique_ptr<Student> user_;

 private slots:
  void init() { user_ = std::make_unique<Student>(); }
  void cleanup() { user_.reset(); }

  void a_false_claim_is_reported() {
    const QStringList refuted = user_->open_own(
        "\xEF\xBB\xBF# Mine\r\n## A\r\n@generate pairs=20\r\n<b>Text</b>\r\n@expect inliers = "
        "10\r\n"
        "@expect inliers > 10\r\n@expect status = unproven\r\n@expect cell-margin > 0\r\n");
    QCOMPARE(refuted,
             (QStringList{"line 6 expects inliers > 10, but the run gives 10",
                          "line 7 expects status = unproven, but the run gives optimal",
                          "line 8 expects cell-margin > 0, but the run gives no such number"}));
    CHECK_CONTAINS(user_->window.messages().text(), "my own.lesson");
    QCOMPARE(part<QLabel>("lesson-text")->textFormat(), Qt::PlainText);
  }

  void a_broken_file_names_the_place() {
    const QString start = "# T\n## S\n@demo pairs\nText.\n";
    const std::vector<std::pair<QString, QString>> cases{
        {"", "line 1: The file ends"},
        {"ply\n", "line 1: A lesson begins"},
        {"# T\n\nText.\n", "line 3: A step begins"},
        {"# T\n## S\nText.\n", "line 2: This step has no problem"},
        {start + "## Next\n", "line 5: This step has no text"},
        {start + "@shw space", "line 5: '@shw' is none of"},
        {start + "@show spaces", "line 5: 'spaces' is none of: bounds"},
        {start + "@demo attic", "line 5: 'attic' is none of: room"},
        {start + "@stage opera", "line 5: 'opera' is none of: none"},
        {start + "@stage angle\n@until rulers", "line 6: 'rulers' is none of: curve"},
        {start + "@blend 2", "line 5: Give a number from 0 to 1"},
        {start + "@generate pairs 5", "line 5: Write name=value"},
        {start + "@generate pears=5", "line 5: The generator has no option"},
        {start + "@set solver=magic", "line 5: "},
        {start + "@set threshold=-1", "line 5: "},
        {start + "@set solver=ransac first-pose=off", "line 5: "},
        {start + "@expect joy > 1", "line 5: There is no quantity"},
        {start + "@expect inliers > many", "line 5: 'many' is not a number"},
        {start + "@expect status > optimal", "line 5: 'status' takes ="}};
    for (const auto& broken : cases) {
      CHECK_CONTAINS(message_of<FileError>([&] { gui::parse_lesson(broken.first, "x.lesson"); }),
                     "x.lesson, " + broken.second);
    }
    CHECK_CONTAINS(message_of<FileError>([&] { gui::read_lesson(user_->path({})); }),
                   "cannot be read");
  }

  void a_broken_file_leaves_the_work_alone() {
    QVERIFY(user_->open_own(small_search).empty());
    const gui::SharedRun result = user_->bench.document.result();
    CHECK_CONTAINS(user_->open_own("# T\n## S\n@zoom in\n").join(""), "my own.lesson, line 3");
    QVERIFY(user_->bench.document.result() == result);
    QVERIFY(part<QWidget>("lesson")->isVisible());
  }

  void an_edited_file_is_read_again_and_other_work_ends_the_lesson() {
    QVERIFY(user_->open_own(small_search).empty());
    QVERIFY(user_->open_own(QByteArray(small_search) + "@set solver=ransac\n@expect samples > 0\n")
                .empty());
    part<QAction>("demo-pairs")->trigger();
    wait_until([&] { return !part<QWidget>("lesson")->isVisible(); });
    QVERIFY(!part<QAction>("next-step")->isEnabled());
  }

  void scrubbing_shows_what_playing_shows() {
    QVERIFY(user_->open_own(small_search).empty());
    widgets::Playback& playback = user_->replay.playback();
    user_->bench.scene.set_camera(user_->bench.scene.camera());
    user_->click("pause-key");
    QVERIFY(playback.playing());
    playback.advance(playback.length() / 2.0);
    user_->click("step-key");
    const QImage played = picture_of_moment();
    QVERIFY(user_->bench.display.shown().in_progress);

    auto* slider = part<QSlider>("timeline-slider");
    const double time = playback.time();
    slider->setValue(slider->maximum() / 10);
    QVERIFY(picture_of_moment() != played);
    playback.go_to(time);
    user_->click("step-key");
    user_->click("step-back-key");
    QCOMPARE(picture_of_moment(), played);
    user_->click("to-end-key");
    QVERIFY(!user_->bench.display.shown().in_progress);
  }

  void a_pause_outlasts_the_end_of_the_run() {
    QVERIFY(user_->open_own(small_search).empty());
    gui::RunController& runs = user_->bench.runs;
    runs.run();
    widgets::Playback& playback = user_->replay.playback();
    // Without the event loop the run cannot be delivered, however quickly it ends.
    while (!playback.end().snapshot.problem.pairs) {
      QThread::msleep(1);
      playback.catch_up();
    }
    user_->click("pause-key");
    const Step step = playback.now().step;
    wait_until([&] { return !runs.running(); });
    QCOMPARE(playback.now().step, step);
    QVERIFY(user_->bench.display.shown().in_progress);
    QCOMPARE(user_->bench.document.runs().size(), 2U);
  }

  void a_click_on_a_cell_shows_its_pose_and_its_fate() {
    QVERIFY(user_->open_own(small_search).empty());
    auto* space = part<widgets::SpacePlot>();
    const gui::Display& display = user_->bench.display;
    QCoreApplication::processEvents();
    QTest::mouseClick(space, Qt::LeftButton, {},
                      (space->panes()[0].square.center() + QPointF(20, 20)).toPoint());
    const std::optional<CellRecord> cell = user_->replay.selected_cell();
    QVERIFY(cell);
    const SearchSpace& searched = *user_->replay.playback().now().solver.space;
    QVERIFY(display.shown().pose->matrix() ==
            searched.pose_at(cell->box.rotation, cell->box.translation).matrix());
    CHECK_CONTAINS(part<QLabel>("cell-words")->text(), "Its bound is");
    QTest::mouseClick(space, Qt::LeftButton, {}, {1, 1});
    QVERIFY(display.shown().caption.isEmpty() && !part<QLabel>("cell-words")->isVisible());
  }

  void the_arrow_keys_go_through_the_cells_from_the_lowest_bound() {
    QVERIFY(user_->open_own(small_search).empty());
    const gui::Replay& replay = user_->replay;
    QTest::keyClick(part<widgets::SpacePlot>(), Qt::Key_Right);
    const CellRecord first = replay.selected_cell().value();
    QTest::keyClick(part<widgets::SpacePlot>(), Qt::Key_Right);
    QVERIFY(replay.selected_cell().value().id != first.id);
    QVERIFY(replay.selected_cell()->lower_bound >= first.lower_bound);
    QTest::keyClick(part<widgets::SpacePlot>(), Qt::Key_Left);
    QCOMPARE(replay.selected_cell().value().id, first.id);
    QTest::keyClick(part<widgets::SpacePlot>(), Qt::Key_Left);
    QVERIFY(!replay.selected_cell());
  }

  void presentation_mode_outlives_a_dialog_that_was_open_when_it_began() {
    QVERIFY(user_->open_own(small_search).empty());
    const QSize before = user_->bench.scene.size();
    part<QAction>("open")->trigger();
    part<QAction>("presentation")->trigger();
    delete part<QFileDialog>();
    part<QAction>("presentation")->trigger();
    QCoreApplication::processEvents();
    QTRY_COMPARE_WITH_TIMEOUT(user_->bench.scene.size(), before, 900'000);
  }

  void presentation_mode_hides_the_panels_and_enlarges() {
    QVERIFY(user_->open_own(small_search).empty());
    for (const bool on : {true, false}) {
      part<QAction>("presentation")->trigger();
      QCOMPARE(part<QWidget>("histogram")->isVisible(), !on);
      QCOMPARE(user_->bench.appearance.theme().choice.scale > 1.0, on);
      QVERIFY(part<QWidget>("lesson")->isVisible() && part<QWidget>("timeline")->isVisible());
    }
  }
};

const bool teaching_registered = registered<TeachingTest>();

}  // namespace certalign::test

#include "teaching_test.moc"
