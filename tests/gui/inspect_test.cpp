#include <QAbstractItemModelTester>
#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QLabel>

#include "engine/geometry/random.hpp"
#include "engine/io/matrix_file.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/gui/driver/tables.hpp"
#include "tests/support/checks.hpp"
#include "widgets/panels/pair_table.hpp"
#include "widgets/result/result_words.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::test {

/// Looking into a result: its pairs, its colours, its rival and an audit.
class InspectTest : public QObject {
  Q_OBJECT

 private slots:
  void the_table_sorts_filters_and_shares_its_selection_with_the_view() {
    Driver user;
    auto& table = user.find<QTableView>("pairs");
    const QAbstractItemModelTester tester(table.model());
    user.solve_pairs();
    user.press(Qt::Key_2, Qt::ControlModifier);
    QCOMPARE(table.model()->rowCount(), 60);
    click_heading(table, widgets::PairModel::residual);
    for (int row = 1; row < 60; ++row) {
      QVERIFY(text_at(table, row - 1, 2).toDouble() <= text_at(table, row, 2).toDouble());
      QCOMPARE(text_at(table, row, 1) == "inlier", text_at(table, row, 2).toDouble() <= 0.06);
    }
    user.select("pair-filter", 1);
    QCOMPARE(table.model()->rowCount(), std::ssize(user.report().support.inliers));

    const QColor highlight = user.bench.appearance.theme().selection;
    const int unselected = user.pixels_like(highlight);
    click_row(table, 3);
    QVERIFY(user.pixels_like(highlight) > unselected + 50);
    const QString chosen = text_at(table, 3, 0);
    click_heading(table, widgets::PairModel::number);
    QCOMPARE(table.selectionModel()->selectedRows().at(0).data().toString(), chosen);

    user.select("pair-filter", 0);
    user.wait_for_scene();
    widgets::SceneView& scene = user.bench.scene;
    const Correspondences& pairs = *user.report().pairs;
    int hits = 0;
    for (const PairIndex pair : user.report().support.inliers) {
      const QPointF middle = (scene.place_of(widgets::CloudRole::source, pairs.source[pair]) +
                              scene.place_of(widgets::CloudRole::target, pairs.target[pair])) /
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
    widgets::PairRows rows{.pairs = pairs};
    while (pairs->size() < 100'000) {
      pairs->add(Vector3::Zero(), Vector3::Zero());
      rows.residuals.push_back(random.uniform());
      rows.standings.push_back(widgets::PairState::outlier);
    }
    const auto worst =
        static_cast<PairIndex>(std::ranges::max_element(rows.residuals) - rows.residuals.begin());
    widgets::PairModel model;
    model.set_rows(rows);
    model.sort(widgets::PairModel::residual, Qt::DescendingOrder);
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
    user.answer_with_file(user.write("truth.txt", io::matrix_text(*scan_fixture().truth).c_str()));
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
  }

  void one_key_flips_to_the_rival_and_a_proof_says_what_it_proved() {
    Driver user;
    user.solve_pairs();
    const gui::Shown& shown = user.bench.display.shown();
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

    QApplication::clipboard()->setText(
        widgets::qt_text(io::matrix_text(user.report().solution.pose)));
    user.choose("paste-matrix");
    CHECK_CONTAINS(user.text_in("result"), "as good as the proved optimum");

    const Pose far{.translation = {100.0, 0.0, 0.0}};
    user.drop({user.write("far.txt", io::matrix_text(far).c_str())});
    CHECK_CONTAINS(user.text_in("result"), "more than the proved optimum");
    CHECK_CONTAINS(user.text_in("result"), "0 of 60 correspondences");
    CHECK_NEAR(user.bench.document.report().audited->excess, user.report().support.score, 1e-9);
    user.click("show-audited-button");
    QVERIFY(user.bench.display.shown().pose->translation == far.translation);

    user.select("solver", user.find<QComboBox>("solver").findData("least-squares"));
    user.click("register");
    user.wait();
    QVERIFY(!user.text_in("result").contains("proved optimum"));
  }

  void an_audit_of_a_refined_pose_says_why_it_costs_more() {
    Driver user;
    user.solve_scans();
    user.choose("copy-matrix");
    user.choose("paste-matrix");
    const QString excess = widgets::number_label(user.bench.document.report().audited->excess);
    CHECK_CONTAINS(user.text_in("result"), "The matrix below costs " + excess + " more, since ICP");
  }

  void far_from_the_origin_a_small_turn_is_a_small_difference() {
    const Vector3 site(5e5, 5e6, 100.0);
    const auto pairs = std::make_shared<Correspondences>();
    pairs->add(site + Vector3::UnitX(), site);
    pairs->add(site - Vector3::UnitX(), site);
    Pose turned{.rotation = rotation_from_vector({0.0, 0.0, 1e-3})};
    turned.translation = site - turned(site) + Vector3(0.0, 0.0, 0.25);
    CHECK_NEAR(widgets::shift_between(turned, Report{.pairs = pairs}), 0.25, 1e-6);
  }
};

const bool inspect_registered = registered<InspectTest>();

}  // namespace certalign::test

#include "inspect_test.moc"
