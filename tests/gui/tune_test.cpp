#include <QAbstractItemModelTester>
#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QDialog>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QSlider>
#include <QTableView>

#include "engine/core/random.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/solvers/solver_table.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/support/checks.hpp"
#include "widgets/panels/pair_model.hpp"
#include "widgets/panels/plain_text.hpp"
#include "widgets/plots/histogram_plot.hpp"
#include "widgets/plots/sweep_plot.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::test {

/// Inspecting a result, and changing it by hand.
class TuneTest : public QObject {
  Q_OBJECT

  static void click_row(QTableView& table, int row, Qt::KeyboardModifiers modifiers = {}) {
    const QModelIndex cell = table.model()->index(row, 1);
    table.scrollTo(cell);
    QTest::mouseClick(table.viewport(), Qt::LeftButton, modifiers, table.visualRect(cell).center());
  }

  static void click_heading(QTableView& table, int column) {
    QHeaderView& header = *table.horizontalHeader();
    QTest::mouseClick(header.viewport(), Qt::LeftButton, {},
                      {header.sectionViewportPosition(column) + 20, 5});
  }

  static QString cell(const QTableView& table, int row, int column) {
    return table.model()->index(row, column).data().toString();
  }

  static void accept_offer(const Driver& user, const QString& prompt, const QString& text) {
    for (QPushButton* button : user.find<QWidget>(prompt).findChildren<QPushButton*>()) {
      if (!button->isHidden() && button->text().remove('&').startsWith(text)) {
        QTest::mouseClick(button, Qt::LeftButton);
        user.wait();
        return;
      }
    }
    QFAIL(qPrintable("Nothing offers " + text));
  }

 private slots:
  void the_table_sorts_filters_and_shares_its_selection_with_the_view() {
    Driver user;
    auto& table = user.find<QTableView>("pairs");
    const QAbstractItemModelTester tester(table.model());
    user.solve_pairs();
    user.press(Qt::Key_2, Qt::ControlModifier);
    QCOMPARE(table.model()->rowCount(), 60);
    click_heading(table, PairModel::residual);
    for (int row = 1; row < 60; ++row) {
      QVERIFY(cell(table, row - 1, 2).toDouble() <= cell(table, row, 2).toDouble());
      QCOMPARE(cell(table, row, 1) == "inlier", cell(table, row, 2).toDouble() <= 0.06);
    }
    user.select("pair-filter", 1);
    QCOMPARE(table.model()->rowCount(), std::ssize(user.report().evaluation.inliers));

    const QColor highlight = user.bench.appearance.theme().selection;
    const int unselected = user.pixels_like(highlight);
    click_row(table, 3);
    QVERIFY(user.pixels_like(highlight) > unselected + 50);
    const QString chosen = cell(table, 3, 0);
    click_heading(table, PairModel::number);
    QCOMPARE(table.selectionModel()->selectedRows().at(0).data().toString(), chosen);

    user.select("pair-filter", 0);
    user.wait_for_scene();
    SceneView& scene = user.bench.scene;
    const Correspondences& pairs = *user.report().pairs;
    int hits = 0;
    for (const PairIndex pair : user.report().evaluation.inliers) {
      const QPointF middle = (scene.place_of(CloudRole::source, pairs.source[pair]) +
                              scene.place_of(CloudRole::target, pairs.target[pair])) /
                             2.0;
      table.clearSelection();
      QTest::mouseClick(&scene, Qt::LeftButton, {}, middle.toPoint());
      hits += table.selectionModel()->isRowSelected(static_cast<int>(pair)) ? 1 : 0;
    }
    QVERIFY(hits > 10);  // Lines cross, so some clicks are nearer to another.
  }

  void a_hundred_thousand_rows_sort_and_select() {
    Random random(1);
    const auto pairs = std::make_shared<Correspondences>();
    PairRows rows{.pairs = pairs};
    while (pairs->size() < 100'000) {
      pairs->add(Vector3::Zero(), Vector3::Zero());
      rows.residuals.push_back(random.uniform());
      rows.standings.push_back(PairStanding::outlier);
    }
    const auto worst =
        static_cast<PairIndex>(std::ranges::max_element(rows.residuals) - rows.residuals.begin());
    PairModel model;
    model.set_rows(rows);
    model.sort(PairModel::residual, Qt::DescendingOrder);
    QCOMPARE(model.index(0, 0).data().toUInt(), worst);
    QCOMPARE(model.selection_of(all_pairs(100'000)).size(), 1);
    QCOMPARE(model.pairs_in(model.selection_of({5, 7, 99'999})), (PairList{5, 7, 99'999}));
    model.set_filter({}, 0.5);
    QCOMPARE(model.rowCount(),
             std::ranges::count_if(rows.residuals, [](double r) { return r <= 0.5; }));
  }

  void every_view_entry_changes_the_picture() {
    Driver user;
    user.solve_scans();
    QVERIFY(!user.find<QAction>("pairs-by-truth").isEnabled());
    QVERIFY(!user.find<QAction>("clouds-by-colour").isEnabled());
    user.choose("open-truth");
    user.answer_with_file(user.write("truth.txt", matrix_text(*scan_fixture().truth).c_str()));
    CHECK_CONTAINS(user.text_in("result"), "Rotation error");
    QVERIFY(!user.bench.document.outdated());

    QImage before = user.bench.scene.picture();
    for (const char* entry :
         {"pairs-by-residual", "pairs-by-truth", "show-outliers", "show-inliers",
          "clouds-by-height", "clouds-by-intensity", "clouds-by-role", "larger-points", "eye-dome",
          "show-scale-bar", "look-top", "colour-blind", "dark", "show-no-pairs"}) {
      user.choose(entry);
      const QImage after = user.bench.scene.picture();
      QVERIFY2(after != before, entry);
      before = after;
    }
    user.choose("clouds-by-distance");
    wait_until([&] { return user.pixels_like(ramp_colour(0.1)) > 100; });
  }

  void one_key_flips_to_the_rival_and_a_proof_says_what_it_proved() {
    Driver user;
    user.solve_pairs();
    const Shown& shown = user.bench.display.shown();
    user.press(Qt::Key_R);
    QVERIFY(shown.pose->matrix() == user.report().assessment.rival->pose.matrix());
    CHECK_CONTAINS(shown.caption, "Rival");
    user.press(Qt::Key_R);
    QVERIFY(shown.pose->matrix() == user.report().solution.pose.matrix());

    user.click("prove-clear-button");
    user.wait();
    CHECK_CONTAINS(user.find<QLabel>("reason").text(), "Proved");
  }

  void a_pasted_or_dropped_matrix_is_audited() {
    Driver user;
    user.solve_pairs();
    QApplication::clipboard()->setText("not a matrix");
    user.choose("paste-matrix");
    QVERIFY(!user.message().isEmpty() && !user.work().audited);

    QApplication::clipboard()->setText(qt_text(matrix_text(user.report().solution.pose)));
    user.choose("paste-matrix");
    CHECK_CONTAINS(user.text_in("result"), "as good as the proved optimum");

    const Pose far{.translation = {100.0, 0.0, 0.0}};
    user.drop({user.write("far.txt", matrix_text(far).c_str())});
    CHECK_CONTAINS(user.text_in("result"), "more than the proved optimum");
    CHECK_CONTAINS(user.text_in("result"), "0 of 60 pairs");
    CHECK_NEAR(user.bench.document.report().audited->excess, user.report().evaluation.score, 1e-9);
    user.click("show-audited-button");
    QVERIFY(user.bench.display.shown().pose->translation == far.translation);

    user.select("solver", user.find<QComboBox>("solver").findData("least-squares"));
    user.click("register");
    user.wait();
    QVERIFY(!user.text_in("result").contains("proved optimum"));
  }

  void dragging_the_threshold_recolours_and_is_one_step_to_undo() {
    Driver user;
    user.solve_pairs();
    const QColor green = user.bench.appearance.theme().inlier;
    const int green_before = user.pixels_like(green);
    auto& histogram = user.find<HistogramPlot>("histogram");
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
    const QLabel& headline = user.find<QLabel>("headline");
    Random random(seeds(1).front());
    for (int change = 1; change <= 200; ++change) {
      user.type("threshold", QString::number(0.03 + 0.0001 * change));
      if (change % 50 == 25) {
        user.wait();
      } else if (random.index(4) == 0) {
        QTest::qWait(static_cast<int>(random.index(30)));
      }
      const bool shown_as_current = headline.isEnabled();
      QCOMPARE(shown_as_current, user.report().threshold == user.work().settings.threshold);
    }
    user.wait();
    QCOMPARE(user.report().threshold, 0.05);
    QVERIFY(headline.isEnabled() && headline.text() == "Proved optimal");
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
    auto& plot = user.find<SweepPlot>("sweep-plot");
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
        solver_table(), [](const Solver& solver) { return !why_not(solver, Motion::rigid); });
    QVERIFY2(table.model()->rowCount() == 1 + able, qPrintable(user.message()));
    const double optimum = user.report().evaluation.cost;
    for (const SharedRun& run : std::span(user.bench.document.runs()).subspan(2)) {
      QVERIFY(run->report.pairs == user.report().pairs);
      QVERIFY(run->report.evaluation.cost >= optimum - 0.01 * 0.06 * 0.06);
    }
  }

  void pairs_switch_off_and_on_again() {
    Driver user;
    user.solve_pairs();
    const std::size_t inliers = user.report().evaluation.inliers.size();
    auto& table = user.find<QTableView>("pairs");
    user.choose("tab-pairs");
    user.select("pair-filter", 1);
    click_row(table, 0);
    click_row(table, 2, Qt::ShiftModifier);
    user.press(Qt::Key_Delete);
    CHECK_CONTAINS(user.text_in("result"), "Outdated");
    user.click("register");
    user.wait();
    QCOMPARE(user.report().pairs->size(), 57U);
    QCOMPARE(user.report().evaluation.inliers.size(), inliers - 3);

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
    SceneView& scene = user.bench.scene;
    user.press(Qt::Key_P);
    for (const std::size_t index : {500, 1500, 2500}) {
      for (const CloudRole role : cloud_roles) {
        user.wait_for_scene();

        const Vector3& point = user.work().scan(role).cloud->points[index];
        QTest::mouseClick(&scene, Qt::LeftButton, {}, scene.place_of(role, point).toPoint());
      }
    }
    QCOMPARE(user.work().edits.picked.size(), 3U);
    user.click("register");
    user.wait();
    QCOMPARE(user.report().pairs->size(), matched + 3);
    accept_offer(user, "pick-prompt", "Solve only these");
    QCOMPARE(user.report().pairs->size(), 3U);
    user.press(Qt::Key_Escape);
    QVERIFY(!user.find<QAction>("pick").isChecked());
    user.choose("reset-pairs");

    const std::shared_ptr<const Cloud> whole = user.work().target.cloud;
    const Box3 box = bounding_box(whole->points);
    user.choose("crop-target");
    user.wait_for_scene();
    const Vector3 face = box.center() + 0.5 * box.sizes().z() * Vector3::UnitZ();
    Driver::drag(scene, {scene.place_of(CloudRole::target, face),
                         scene.place_of(CloudRole::target, box.center())});
    accept_offer(user, "crop-prompt", "Crop");
    const Scan& target = user.work().target;
    QVERIFY(target.cloud->size() < whole->size() * 9 / 10);
    QVERIFY(target.crop->contains(bounding_box(target.cloud->points)));
    QCOMPARE(target.cloud->intensities.size(), target.cloud->size());
    user.choose("undo");
    QVERIFY(target.cloud == whole);
  }

  void random_actions_during_runs_leave_the_window_consistent() {
    for (const std::uint64_t seed : seeds(2)) {
      Random random(seed);
      Driver user;
      seed % 2 == 0 ? user.solve_scans() : user.solve_pairs();
      user.bench.opener.set_guard([](const Opener::Then& proceed) { proceed(); });
      QList<QAction*> actions = user.window.actions();
      actions.removeIf([](const QAction* action) {
        return action->objectName() == "quit" || action->objectName().startsWith("demo-");
      });
      for (int step = 0; step < 120; ++step) {
        fire_at_random(user, random, actions);
        if (QDialog* dialog = user.dialog()) {
          dialog->reject();
        }
        const Shown& shown = user.bench.display.shown();
        QVERIFY2(shown.switched_off.empty() || shown.switched_off.back() < shown.pairs->size(),
                 at_seed(seed));
        const QLabel& headline = user.find<QLabel>("headline");
        const bool claims_proof = headline.isEnabled() && headline.text() == "Proved optimal";
        QVERIFY2(!claims_proof || (!user.bench.document.outdated() &&
                                   user.report().solution.status == Status::optimal),
                 at_seed(seed));
      }
      user.bench.runs.set_live(false);
      user.bench.reader.discard();
      user.bench.document.reset(pair_fixture());
      user.bench.document.edit_settings("", {.threshold = 0.06, .time_limit = 1e6});
      user.choose("register");
      user.wait();
      QVERIFY2(user.report().solution.status == Status::optimal, at_seed(seed));
    }
  }

 private:
  static void fire_at_random(Driver& user, Random& random, const QList<QAction*>& actions) {
    if (!user.work().can_run()) {
      user.bench.document.reset(scan_fixture());
    }
    if (!user.bench.engine.busy()) {
      user.bench.runs.run();
    }
    QWidget& scene = user.bench.scene;
    switch (random.index(8)) {
      case 0:
        QTest::mouseClick(
            &scene, Qt::LeftButton, {},
            QPointF(random.uniform(1, scene.width()), random.uniform(1, scene.height())).toPoint());
        break;
      case 1:
        user.find<QSlider>("threshold-slider").setValue(static_cast<int>(random.index(30)) - 15);
        break;
      case 2:
        user.find<QTableView>(random.index(2) == 0 ? "runs" : "pairs")
            .selectRow(static_cast<int>(random.index(3)));
        break;
      case 3:
        QTest::qWait(static_cast<int>(random.index(80)));
        break;
      default:
        actions[static_cast<qsizetype>(random.index(actions.size()))]->trigger();
    }
  }
};

const bool tune_registered = registered<TuneTest>();

}  // namespace certalign::test

#include "tune_test.moc"
