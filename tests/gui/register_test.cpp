#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QLineEdit>
#include <QSlider>
#include <QTextBrowser>

#include "app/gui/paths.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/solvers/solver_table.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/support/checks.hpp"
#include "widgets/controls/card_button.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/panels/settings_panel.hpp"
#include "widgets/plots/bounds_plot.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::test {

/// From the empty window to a result, and what can go wrong on the way.
class RegisterTest : public QObject {
  Q_OBJECT

 private slots:
  void two_files_and_one_button_give_a_proved_pose_in_green_and_red() {
    Driver user;
    const QStringList scans = user.write_scans();
    QVERIFY(!user.find<QAction>("register").isEnabled());
    user.click("welcome-open");
    user.answer_with_file(scans[0]);
    CHECK_CONTAINS(user.text_in("result"), "One more cloud");
    user.click("target-card");
    user.answer_with_file(scans[1]);
    const widgets::Theme theme = user.bench.appearance.theme();
    QVERIFY(user.pixels_like(theme.source) > 1000 && user.pixels_like(theme.target) > 1000);
    QCOMPARE(user.pixels_like(theme.inlier), 0);
    QCOMPARE(user.pixels_like(theme.outlier), 0);

    user.click("advanced");
    user.type("time-limit", "1e6");
    user.click("register");
    CHECK_CONTAINS(user.text_in("result"), "Registering");
    user.wait();
    CHECK_CONTAINS(user.text_in("result"), "Proved optimal");
    CHECK_CONTAINS(user.text_in("result"), "Clear");
    const Pose& truth = *scan_fixture().truth;
    QVERIFY(to_degrees(angle_between(user.report().final_pose.rotation, truth.rotation)) < 2.0);
    QVERIFY(user.pixels_like(theme.inlier) > 200);
    QVERIFY(user.pixels_like(theme.outlier) > 200);
    QVERIFY(user.find<widgets::BoundsPlot>("bounds").frame().placeholder.isEmpty());

    user.click("copy-matrix-button");
    QCOMPARE(QApplication::clipboard()->text(),
             widgets::qt_text(io::matrix_text(user.report().final_pose)));

    const Vector3 point = user.work().source.cloud->points.front();
    const Vector3 moved = user.report().final_pose(point);
    const auto miss = [&] {
      user.wait_for_scene();
      return QLineF(user.bench.scene.place_of(widgets::CloudRole::source, point),
                    user.bench.scene.place_of(widgets::CloudRole::target, moved))
          .length();
    };
    QVERIFY(miss() > 50.0);
    user.click("inset");
    QVERIFY(miss() < 1.0);
    QTest::keyClick(&user.find<QSlider>("blend"), Qt::Key_Home);
    QVERIFY(miss() > 50.0);
  }

  void a_solver_setting_solves_again_without_matching_and_swap_inverts() {
    Driver user;
    user.solve_scans();
    const Report first = user.report();
    user.type("tolerance", "0.02");
    CHECK_CONTAINS(user.text_in("result"), "Outdated");
    user.click("register");
    user.wait();
    QVERIFY(!user.text_in("result").contains("Outdated"));
    QVERIFY(user.report().pairs == first.pairs);

    user.click("swap");
    QCOMPARE(user.find<widgets::CardButton>("source-card").title(), "b.ply");
    QVERIFY(!user.bench.display.shown().pose);
    user.click("register");
    user.wait();
    const Pose round_trip = user.report().final_pose * first.final_pose;
    QVERIFY(to_degrees(angle_between(round_trip.rotation, Matrix3::Identity())) < 2.0);
  }

  void stop_keeps_the_best_pose_and_closing_ends_a_run() {
    Driver user;
    user.choose("generate");
    user.type("pairs", "3000");
    user.type("outliers", "0.999");
    user.type("noise", "0.05");
    user.type("clutter-radius", "0.6");
    QTest::mouseClick(&user.find<QWidget>("accept"), Qt::LeftButton);
    wait_until([&] { return user.work().can_run(); });
    // No search could finish this, so it is still under way whenever Stop comes.
    user.bench.document.edit_settings("", {.threshold = 0.3, .time_limit = 1e6});
    user.click("register");
    wait_until([&] { return user.bench.display.shown().progress.best.has_value(); });
    user.click("stop");
    user.wait();
    CHECK_CONTAINS(user.text_in("result"), "Stopped early");
    QVERIFY(!user.text_in("result").contains("Proved"));

    user.click("register");
    QVERIFY(user.window.close());
    QVERIFY(!user.bench.engine.busy());
  }

  void bad_input_is_named_and_changes_nothing() {
    Driver user;
    user.solve_pairs();
    const gui::SharedRun result = user.bench.document.result();
    const QStringList scans = user.write_scans();
    QVERIFY(QDir().mkpath(user.path("no-scans")));
    for (const QString& bad :
         {user.path("missing.ply"), user.write("empty.pcd", ""), user.path("no-scans"),
          user.write("cut.ply", user.read("a.ply").left(5000)),
          user.write("junk.certalign", "{\"format\": 1, \"wo")}) {
      user.window.messages().dismiss();
      user.drop({scans[0], bad});
      if (user.dialog() != nullptr) {
        user.answer("Don't Save");
      }
      CHECK_CONTAINS(user.message(), QFileInfo(QDir::cleanPath(bad)).fileName());
      QVERIFY(user.bench.document.result() == result && !user.bench.document.outdated());
    }
    for (const char* threshold : {"0", "-1", "nan", "wide"}) {
      user.type("threshold", threshold);
      CHECK_CONTAINS(user.find<QLabel>("threshold-refusal").text(), "positive");
      QCOMPARE(user.find<QLineEdit>("threshold").text(), "0.06");
      QVERIFY(!user.bench.document.outdated());
    }

    user.drop({user.write("two.txt", "sx sy sz tx ty tz\n0 0 0 1 1 1\n1 0 0 2 1 1\n")});
    user.answer("Don't Save");
    user.click("register");
    user.wait();
    CHECK_CONTAINS(user.message(), "3");
    QCOMPARE(user.work().pairs->size(), 2U);
  }

  void dropped_points_and_odd_units_are_pointed_out() {
    Driver user;
    const QStringList scans = user.write_scans();
    io::write_cloud(gui::native_path(scans[1]), *scan_fixture().target.cloud, {.scale = 1000.0});
    user.drop(scans);
    CHECK_CONTAINS(user.message(), "millimetres");
    user.drop({user.write("holes.xyz", "0 0 0\nnan 0 0\n1 0 0\n0 1 0\n")});
    QCOMPARE(user.find<QLabel>("dropped").text(), "1 non-finite point dropped.");
    QVERIFY(user.message().isEmpty());
  }

  void ambiguous_columns_get_a_choice() {
    Driver user;
    user.drop({user.write("table.csv", "a,b,c,d,e\n0.5,1.5,2.5,3.5,4.5\n1.25,7.5,2.25,9.5,0.5\n")});
    QVERIFY(user.work().empty());
    user.select("column-x", 4);
    user.select("column-y", 4);
    QVERIFY(!user.find<QWidget>("accept").isEnabled());
    user.select("column-y", 3);
    user.select("column-z", 0);
    QVERIFY(user.answer("Read").contains("table.csv"));
    QVERIFY(user.work().source.cloud->points[0] == Vector3(4.5, 3.5, 0.5));
  }

  void the_panel_follows_each_solvers_declarations() {
    Driver user;
    user.solve_pairs();
    for (const solvers::Solver& solver : solvers::solver_table()) {
      user.select("solver", static_cast<int>(&solver - solvers::solver_table().data()));
      QCOMPARE(user.work().settings.solver, solver.id);
      solvers::check_settings(user.work().settings);
      user.wait();
      for (const Parameter& parameter : solver.parameters) {
        const auto* editor = user.window.findChild<widgets::SettingsPanel*>()->findChild<QWidget*>(
            widgets::qt_text(parameter.name));
        QVERIFY2(editor != nullptr && editor->isVisible(), parameter.name.c_str());
        CHECK_CONTAINS(editor->toolTip(), widgets::qt_text(parameter.help).toHtmlEscaped());
      }
      const QAbstractItemModel& motions = *user.find<QComboBox>("motion").model();
      for (const Motion motion : all_motions) {
        const QModelIndex item = motions.index(static_cast<int>(motion), 0);
        const std::optional<std::string> reason = solvers::why_not(solver, motion);
        QCOMPARE(item.flags().testFlag(Qt::ItemIsEnabled), !reason);
        QCOMPARE(item.data(Qt::ToolTipRole).toString(),
                 widgets::plain_tooltip(widgets::qt_text(reason.value_or(""))));
      }
    }
  }

  void a_generated_problem_shows_its_errors_and_the_certificate() {
    Driver user;
    user.choose("generate");
    user.type("pairs", "50");
    user.type("outliers", "0.6");
    user.answer("Generate");
    user.bench.document.edit_settings(
        "", {.threshold = user.work().settings.threshold, .time_limit = 1e6});
    user.click("register");
    user.wait();
    user.click("details");
    const QString shown = user.text_in("result");
    CHECK_CONTAINS(shown, "20 of 50 correspondences");
    CHECK_CONTAINS(shown, "Rotation error");
    CHECK_CONTAINS(shown, "100%, 100%");
    CHECK_CONTAINS(shown, widgets::qt_text(user.report().solution.certificate->claim));
    CHECK_CONTAINS(shown, "Cells");
  }

  void recent_files_reopen_together() {
    Driver user;
    user.drop(user.write_scans());
    user.choose("close");
    QCOMPARE(user.find<widgets::CardButton>("recent-0").title(), "a.ply → b.ply");
    user.click("recent-0");
    user.wait();
    QVERIFY(user.work().has_clouds());
  }

  void help_has_the_manual_the_shortcuts_and_the_papers() {
    Driver user;
    user.choose("shortcuts");
    CHECK_CONTAINS(user.find<QTextBrowser>("help-text").toPlainText(), "Ctrl+R or F5");
    user.answer("Close");
    user.choose("about");
    for (const char* author : {"Ivanov", "Carlone", "Chen", "Lei Sun", "Briales"}) {
      CHECK_CONTAINS(user.find<QTextBrowser>("help-text").toPlainText(), author);
    }
    user.answer("Close");
    user.choose("manual");
    CHECK_CONTAINS(user.find<QTextBrowser>("manual-page").toHtml(), "first-registration.md");
  }

  void no_two_menu_entries_share_a_shortcut_or_a_mnemonic() {
    const Driver user;
    QSet<QKeySequence> shortcuts;
    for (const QMenu* menu : user.window.findChildren<QMenu*>()) {
      QSet<QKeySequence> mnemonics;
      for (const QAction* action : menu->actions()) {
        const QKeySequence letter = QKeySequence::mnemonic(action->text());
        QVERIFY2(letter.isEmpty() || !mnemonics.contains(letter), qPrintable(action->text()));
        mnemonics << letter;
        for (const QKeySequence& keys : action->shortcuts()) {
          QVERIFY2(!shortcuts.contains(keys), qPrintable(action->text()));
          shortcuts << keys;
        }
      }
    }
  }
};

const bool register_registered = registered<RegisterTest>();

}  // namespace certalign::test

#include "register_test.moc"
