#include <QAbstractItemModelTester>
#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QDialog>
#include <QLabel>
#include <QPushButton>
#include <QRegularExpression>
#include <QSvgRenderer>
#include <QTableView>
#include <set>

#include "engine/io/matrix_file.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class ExperimentPageTest : public QObject {
  Q_OBJECT

  static const experiment::Results& results_of(const Driver& user) {
    return user.bench.document.experiment().ranked->results;
  }

  static void run(Driver& user) {
    user.wait();
    user.click("experiment-run");
    user.wait();
  }

  static void click_row(Driver& user, const QString& name, int row) {
    auto& table = user.find<QTableView>(name);
    QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                      table.visualRect(table.model()->index(row, 0)).center());
    user.wait();
  }

  /// Two pairs with true poses, the second the reverse of the first, and one with a missing file.
  static void choose_table(Driver& user) {
    user.write_scans();
    const Pose& truth = *scan_fixture().truth;
    io::write_matrix(user.path("ab.txt").toStdString(), truth);
    io::write_matrix(user.path("ba.txt").toStdString(), truth.inverse());
    user.choose("experiment-on-table");
    user.answer_with_file(user.write(
        "pairs.csv",
        "source,target,truth\na.ply,b.ply,ab.txt\nb.ply,a.ply,ba.txt\ngone.ply,a.ply,ab.txt\n"));
    user.type("vary-solver", "certified, least-squares");
  }

 private slots:
  void a_table_is_ranked_and_a_click_opens_a_trial_with_its_own_numbers() {
    Driver user;
    const QAbstractItemModelTester tester(user.find<QTableView>("experiment-trials").model());
    choose_table(user);
    run(user);
    QCOMPARE(user.find<QLabel>("experiment-plan").text(),
             "2 combinations on 3 problems: 6 trials.");
    const QAbstractItemModel& ranking = *user.find<QTableView>("experiment-ranking").model();
    const int row = ranking.index(0, 0).data() == "least-squares" ? 0 : 1;
    QCOMPARE(ranking.index(0, 1).data(), "2 of 3");
    QVERIFY(user.find<QLabel>("experiment-finding")
                .text()
                .contains(QRegularExpression("not significantly better|Nothing did better")));
    CHECK_CONTAINS(user.find<QLabel>("experiment-notes").text(), "gone.ply");

    click_row(user, "experiment-ranking", row);
    click_row(user, "experiment-trials", 1);
    QVERIFY(!user.find<QTableView>("experiment-trials").isVisible());
    QCOMPARE(user.work().source.name, "b.ply");
    const auto trial = std::ranges::find_if(results_of(user).trials, [](const auto& one) {
      return one.combination == 1 && one.problem == 1;
    });
    QCOMPARE(user.report().settings.solver, "least-squares");
    QCOMPARE(user.report().support.inliers.size(), trial->inliers);
    CHECK_NEAR(user.bench.document.report().errors->rotation_degrees, *trial->rotation_degrees,
               1e-9);
    user.accept_offer("trial-prompt", "Copy command");
    CHECK_CONTAINS(QApplication::clipboard()->text(), "--solver least-squares");

    user.accept_offer("trial-prompt", "Next");
    user.wait();
    CHECK_CONTAINS(user.message(), "gone.ply");
    QCOMPARE(user.work().source.name, "b.ply");
    user.accept_offer("trial-prompt", "Back");
    QVERIFY(user.find<QTableView>("experiment-trials").isVisible());
  }

  void a_project_keeps_the_experiment_and_closing_asks_about_it() {
    Driver user;
    choose_table(user);
    run(user);
    user.choose("close");
    CHECK_CONTAINS(user.answer("Save"), "experiment");
    user.answer_with_file(user.path("kept.certalign"));
    QVERIFY(!user.bench.document.experiment().ranked);

    user.drop({user.path("kept.certalign")});
    QVERIFY(results_of(user).is_complete() && !user.bench.document.has_unsaved_work());
    click_row(user, "experiment-trials", 0);
    QCOMPARE(user.work().source.name, "a.ply");
    QCOMPARE(user.bench.document.path(), user.path("kept.certalign"));
  }

  void a_pair_that_is_in_no_file_is_saved_with_its_experiment() {
    Driver user;
    user.bench.document.reset(pair_fixture());
    user.choose("experiment");
    user.wait();
    user.type("vary-threshold", "0.00001, 0.06");
    run(user);
    user.choose("save");
    user.answer_with_file(user.path("kept.certalign"));
    Driver later;
    later.drop({user.path("kept.certalign")});
    later.choose("experiment");
    later.click("experiment-adopt");
    QCOMPARE(later.work().settings.threshold, 0.06);
    later.type("vary-threshold", "0.05");
    run(later);
    click_row(later, "experiment-trials", 0);
    QCOMPARE(later.report().threshold, 0.05);
    QCOMPARE(later.report().pairs->source, pair_fixture().pairs->source);
  }

  void a_stopped_experiment_resumes_and_runs_no_trial_twice() {
    Driver user;
    user.choose("experiment-on-teaser");
    user.type("seeds", "300000");
    user.wait();
    CHECK_CONTAINS(user.find<QLabel>("experiment-warning").text(), "will take long");
    user.click("experiment-run");
    wait_until([&] { return user.dialog() != nullptr; });
    for (QPushButton* button : user.dialog()->findChildren<QPushButton*>()) {
      if (button->text() == "&Run Anyway") {
        button->click();
      }
    }
    const auto stop_after = [&user](std::size_t trials) {
      wait_until([&] {
        return user.bench.document.experiment().ranked && results_of(user).trials.size() > trials;
      });
      user.click("experiment-run");
      user.wait();
      return results_of(user).trials;
    };
    const std::vector<experiment::Trial> first = stop_after(0);
    QCOMPARE(user.find<QPushButton>("experiment-run").text(), "Resume");
    CHECK_CONTAINS(user.find<QLabel>("experiment-finding").text(), "So far");
    user.click("experiment-run");
    std::set<std::pair<std::size_t, std::size_t>> seen;
    for (const experiment::Trial& trial : stop_after(first.size())) {
      QVERIFY(seen.emplace(trial.combination, trial.problem).second);
    }
    QCOMPARE(results_of(user).trials.front().seconds, first.front().seconds);
  }

  void bad_values_are_refused_before_anything_runs() {
    Driver user;
    user.choose("experiment-on-teaser");
    for (const auto& [field, text, cause] :
         {std::tuple("vary-outliers", "0.5, much", "much"),
          {"experiment-limits", "5", "degrees and a distance"}}) {
      user.type(field, text);
      user.wait();
      CHECK_CONTAINS(user.find<QLabel>("experiment-warning").text(), cause);
      QVERIFY(!user.find<QPushButton>("experiment-run").isEnabled());
    }
  }

  void every_plot_and_the_trials_are_exported() {
    Driver user;
    user.choose("experiment-on-teaser");
    user.type("seeds", "2");
    user.type("vary-solver", "teaser, ransac");
    run(user);
    for (int plot = 0; plot < user.find<QComboBox>("experiment-plots").count(); ++plot) {
      user.select("experiment-plots", plot);
      user.choose("export-experiment-plot");
      user.answer_with_file(user.path("plot.svg"));
      QVERIFY(QSvgRenderer(user.read("plot.svg")).isValid());
      CHECK_CONTAINS(QString(user.read("plot.svg")),
                     user.find<QComboBox>("experiment-plots").currentText());
    }
    user.choose("export-trials");
    user.answer_with_file(user.path("trials.csv"));
    QCOMPARE(user.read("trials.csv").count('\n'), 1 + 2 * 3 * 2);
  }

  void settings_travel_in_a_file_and_on_to_the_next_pair() {
    Driver user;
    user.solve_pairs();
    user.type("threshold", "0.045");
    user.choose("save-settings");
    user.answer_with_file(user.path("settings.json"));

    Driver other;
    other.choose("load-settings");
    other.answer_with_file(user.path("settings.json"));
    other.drop(other.write_scans());
    other.drop(other.write_scans("c.ply", "d.ply"));
    QCOMPARE(other.work().settings.threshold, 0.045);
    CHECK_CONTAINS(other.message(), "threshold 0.045");
    other.choose("load-settings");
    other.answer_with_file(other.write("bad.json", R"({"threshold": -1})"));
    CHECK_CONTAINS(other.message(), "bad.json");
    QCOMPARE(other.work().settings.threshold, 0.045);
  }

  void runs_show_and_export_the_true_error() {
    Driver user;
    user.solve_pairs();
    const QAbstractItemModel& runs = *user.find<QTableView>("runs").model();
    const int columns = runs.columnCount();
    Pose off = user.report().final_pose;
    off.translation.x() += 0.25;
    io::write_matrix(user.path("truth.txt").toStdString(), off);
    user.choose("open-truth");
    user.answer_with_file(user.path("truth.txt"));
    QCOMPARE(runs.columnCount(), columns + 1);
    CHECK_CONTAINS(runs.index(0, 9).data().toString(), "°, 0.25");
    user.choose("export-runs");
    user.answer_with_file(user.path("runs.csv"));
    const QList<QByteArray> lines = user.read("runs.csv").split('\n');
    CHECK_NEAR(lines[1].split(',')[lines[0].split(',').indexOf("translation_error")].toDouble(),
               0.25, 1e-6);
  }
};

const bool experiment_registered = registered<ExperimentPageTest>();

}  // namespace certalign::test

#include "experiment_test.moc"
