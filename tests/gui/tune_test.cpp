#include <QAbstractItemModelTester>
#include <QLabel>
#include <QTableView>

#include "engine/geometry/random.hpp"
#include "engine/solvers/solver_table.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/gui/driver/tables.hpp"
#include "tests/support/checks.hpp"
#include "widgets/plots/histogram_plot.hpp"
#include "widgets/plots/sweep_plot.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::test {

/// Changing the threshold, the pairs and the clouds by hand.
class TuneTest : public QObject {
  Q_OBJECT

 private slots:

  void dragging_the_threshold_recolours_and_is_one_step_to_undo() {
    Driver user;
    user.solve_pairs();
    const QColor green = user.bench.appearance.theme().inlier;
    const int green_before = user.pixels_like(green);
    auto& histogram = user.find<widgets::HistogramPlot>("histogram");
    const auto at = [&](double threshold) {
      return QPointF(histogram.place_of(threshold, 1.0).x(), histogram.area().center().y());
    };
    const QPointF end = at(0.01);
    Driver::drag(histogram, {at(0.06), at(0.03), end}, false);
    QVERIFY(user.pixels_like(green) < green_before / 2);
    QTest::mouseRelease(&histogram, Qt::LeftButton, {}, end.toPoint());
    CHECK_NEAR(*user.work().settings.threshold, 0.01, 0.001);
    CHECK_CONTAINS(user.text_in("result"), "Outdated");
    user.press(Qt::Key_Z, Qt::ControlModifier);
    QCOMPARE(user.work().settings.threshold, 0.06);
    QVERIFY(!user.text_in("result").contains("Outdated"));
  }

  void a_burst_in_live_mode_ends_on_the_last_change_and_never_shows_a_stale_result() {
    Driver user;
    user.solve_pairs();
    user.click("live-box");
    const QLabel& badge = user.find<QLabel>("proof");
    Random random(seeds(1).front());
    for (int change = 1; change <= 200; ++change) {
      user.type("threshold", QString::number(0.03 + 0.0001 * change));
      if (change % 50 == 25) {
        user.wait();
      } else if (random.index(4) == 0) {
        QTest::qWait(static_cast<int>(random.index(30)));
      }
      const bool shown_as_current = badge.isEnabled();
      QCOMPARE(shown_as_current, user.report().threshold == user.work().settings.threshold);
    }
    user.wait();
    QCOMPARE(user.report().threshold, 0.05);
    QVERIFY(badge.isEnabled() && badge.text() == "Proved optimal");
  }

  void a_sweep_marks_the_stable_range_and_a_click_adopts() {
    Driver user;
    user.solve_pairs();
    user.choose("tab-sweep");
    user.type("sweep-from", "0.04");
    user.type("sweep-to", "0.09");
    user.type("sweep-steps", "5");
    user.click("sweep-button");
    user.wait();
    CHECK_CONTAINS(user.find<QLabel>("sweep-finding").text(), "Stable from 0.04");
    auto& plot = user.find<widgets::SweepPlot>("sweep-plot");
    const QPointF last(plot.place_of(0.09, 1.0).x() - 1.0, plot.area().center().y());
    QTest::mouseClick(&plot, Qt::LeftButton, {}, last.toPoint());
    user.wait();
    QCOMPARE(user.report().threshold, 0.09);
    QVERIFY(user.find<QAction>("adopt").isEnabled());
    user.click("swap");
    QVERIFY(!user.find<QAction>("adopt").isEnabled());
  }

  void runs_restore_differ_and_compare() {
    Driver user;
    auto& table = user.find<QTableView>("runs");
    const QAbstractItemModelTester tester(table.model());
    user.solve_pairs();
    user.type("threshold", "0.02");
    user.click("register");
    user.wait();
    user.choose("tab-runs");
    click_row(table, 0);
    QCOMPARE(user.work().settings.threshold, 0.06);
    QVERIFY(user.bench.document.result()->number == 1 && !user.bench.document.outdated());
    click_row(table, 1, Qt::ControlModifier);
    CHECK_CONTAINS(user.find<QLabel>("run-difference").text(), "threshold 0.06 → 0.02");

    user.click("compare-button");
    user.wait();
    const auto able = std::ranges::count_if(
        solvers::solver_table(),
        [](const solvers::Solver& solver) { return !solvers::why_not(solver, Motion::rigid); });
    QVERIFY2(table.model()->rowCount() == 1 + able, qPrintable(user.message()));
    const double optimum = user.report().support.cost;
    for (const gui::SharedRun& run : std::span(user.bench.document.runs()).subspan(2)) {
      QVERIFY(run->report.pairs == user.report().pairs);
      QVERIFY(run->report.support.cost >= optimum - 0.01 * 0.06 * 0.06);
    }
  }

  void pairs_switch_off_and_on_again() {
    Driver user;
    user.solve_pairs();
    const std::size_t inliers = user.report().support.inliers.size();
    auto& table = user.find<QTableView>("pairs");
    user.choose("tab-correspondences");
    user.select("pair-filter", 1);
    click_row(table, 0);
    click_row(table, 2, Qt::ShiftModifier);
    user.press(Qt::Key_Delete);
    CHECK_CONTAINS(user.text_in("result"), "Outdated");
    user.click("register");
    user.wait();
    QCOMPARE(user.report().pairs->size(), 57U);
    QCOMPARE(user.report().support.inliers.size(), inliers - 3);

    user.select("pair-filter", 3);
    QCOMPARE(table.model()->rowCount(), 3);
    click_row(table, 0);
    user.click("switch-pairs-button");
    QCOMPARE(user.work().edits.switched_off.size(), 2U);
    user.choose("undo");
    user.choose("undo");
    QVERIFY(user.work().edits.empty());
    QCOMPARE(user.bench.document.result()->number, 1);
    user.choose("redo");
    QCOMPARE(user.bench.document.result()->number, 2);
  }

  void pairs_are_picked_and_a_cloud_is_cropped() {
    Driver user;
    user.solve_scans();
    const std::size_t matched = user.report().pairs->size();
    widgets::SceneView& scene = user.bench.scene;
    user.press(Qt::Key_P);
    for (const std::size_t index : {500, 1500, 2500}) {
      for (const widgets::CloudRole role : widgets::cloud_roles) {
        user.wait_for_scene();

        const Vector3& point = user.work().scan(role).cloud->points[index];
        QTest::mouseClick(&scene, Qt::LeftButton, {}, scene.place_of(role, point).toPoint());
      }
    }
    QCOMPARE(user.work().edits.picked.size(), 3U);
    user.click("register");
    user.wait();
    QCOMPARE(user.report().pairs->size(), matched + 3);
    user.accept_offer("pick-prompt", "Solve only these");
    QCOMPARE(user.report().pairs->size(), 3U);
    user.press(Qt::Key_Escape);
    QVERIFY(!user.find<QAction>("pick").isChecked());
    user.choose("reset-pairs");

    const std::shared_ptr<const Cloud> whole = user.work().target.cloud;
    const Box3 box = bounding_box(whole->points);
    user.choose("crop-target");
    user.wait_for_scene();
    const Vector3 face = box.center() + 0.5 * box.sizes().z() * Vector3::UnitZ();
    Driver::drag(scene, {scene.place_of(widgets::CloudRole::target, face),
                         scene.place_of(widgets::CloudRole::target, box.center())});
    user.accept_offer("crop-prompt", "Crop");
    const gui::Scan& target = user.work().target;
    QVERIFY(target.cloud->size() < whole->size() * 9 / 10);
    QVERIFY(target.crop->contains(bounding_box(target.cloud->points)));
    QCOMPARE(target.cloud->intensities.size(), target.cloud->size());
    user.choose("undo");
    QVERIFY(target.cloud == whole);
  }

  void a_cropped_mesh_keeps_the_faces_inside() {
    const auto mesh =
        std::make_shared<Cloud>(Cloud{.points = {{9, 9, 9}, {0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
                                      .triangles = {{0, 1, 2}, {3, 1, 2}}});
    const gui::Scan cropped =
        gui::Scan::of("mesh", mesh).trimmed(Box3(Vector3::Zero(), Vector3::Ones()), {});
    QVERIFY((cropped.cloud->triangles == std::vector<Triangle>{{2, 0, 1}}));
  }
};

const bool tune_registered = registered<TuneTest>();

}  // namespace certalign::test

#include "tune_test.moc"
