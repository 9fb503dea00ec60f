#include <QJsonArray>
#include <QJsonObject>

#include "tests/cli/program.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class ExperimentCommandTest : public QObject {
  Q_OBJECT

  /// The command that a trial offers must give the trial's numbers.
  static void check_repeats(const Shell& shell, const QJsonValue& trial) {
    CHECK_STATUS(shell.run(trial["command"].toString() + " --json >single.json"), 0);
    const Outcome single = shell.run("cat single.json");
    QCOMPARE(single.json()["inliers"].toArray().size(), trial["inliers"].toInteger());
    QCOMPARE(single.json()["verdict"], trial["verdict"]);
    QVERIFY(std::abs(single.json()["errors"]["rotation_degrees"].toDouble() -
                     trial["rotation_degrees"].toDouble()) < 1e-6);
  }

 private slots:
  void the_better_setting_ranks_first_and_can_be_saved() {
    const Shell shell;
    const Outcome outcome = shell.cli(
        "experiment teaser --seeds 8 --vary outliers=0.95 --solver ransac --set samples=2 "
        "--vary samples=2,200000 --json -o trials.csv --plot plot.svg --save-settings best.json");
    CHECK_STATUS(outcome, 0);
    const QJsonArray summary = outcome.json()["summary"].toArray();
    QCOMPARE(summary.size(), 2);
    QVERIFY(summary[0]["settings"]["samples"] == 200000 && summary[0]["right"] == 8);
    QVERIFY(summary[1]["right"] == 0 && outcome.json()["significant"].toBool());
    QCOMPARE(std::ranges::count(shell.read("trials.csv"), '\n'), 17);
    CHECK_CONTAINS(QString::fromStdString(shell.read("plot.svg")), "</svg>");
    check_repeats(shell, outcome.json()["trials"][9]);
    const Outcome solved = shell.cli("solve trial-pairs.txt --settings best.json --json");
    CHECK_STATUS(solved, 0);
    QVERIFY(solved.json()["solver"] == "ransac");
  }

  void equal_settings_are_not_called_better() {
    const Outcome outcome =
        Shell().cli("experiment teaser --seeds 4 --vary outliers=0.5 --vary seed=1,2,3 --json");
    CHECK_STATUS(outcome, 0);
    QVERIFY(outcome.json()["significant"] == false);
  }

  void an_unreadable_scan_fails_only_its_own_trials() {
    const Shell shell;
    CHECK_STATUS(shell.cli("demo object --save toy"), 0);
    shell.write("broken.ply", "ply\nnonsense");
    shell.write("pairs.csv",
                "source,target,truth\nbroken.ply,toy/target.ply,toy/truth.txt\n"
                "toy/source.ply,toy/target.ply,toy/truth.txt\n");
    const Outcome outcome = shell.cli("experiment pairs.csv --vary solver=certified,teaser --json");
    CHECK_STATUS(outcome, 0);
    const QJsonArray trials = outcome.json()["trials"].toArray();
    QCOMPARE(trials.size(), 4);
    CHECK_CONTAINS(trials[0]["error"].toString(), "broken.ply");
    QVERIFY(trials[1]["right"].toBool() && trials[3]["right"].toBool());
    QCOMPARE(trials[1]["correspondences"], trials[3]["correspondences"]);
    check_repeats(shell, trials[1]);
    check_repeats(shell, trials[3]);
  }

  void only_the_same_experiment_is_resumed() {
    const Shell shell;
    const QString command = "experiment teaser --seeds 2 --resume state.json --json --vary ";
    const Outcome first = shell.cli(command + "outliers=0.5");
    CHECK_STATUS(first, 0);
    // The times are the same only if nothing ran again.
    QCOMPARE(shell.cli(command + "outliers=0.5").json()["trials"], first.json()["trials"]);
    const Outcome other = shell.cli(command + "outliers=0.6");
    CHECK_STATUS(other, 3);
    CHECK_CONTAINS(other.err, "another experiment");
  }

  void a_wrong_factor_is_named() {
    for (const auto& [factor, named] :
         {std::pair("colour=1", "colour"), {"threshold=wide", "wide"}, {"solver", "NAME="}}) {
      const Outcome outcome = Shell().cli(QString("experiment teaser --vary ") + factor);
      CHECK_STATUS(outcome, 2);
      CHECK_CONTAINS(outcome.err, named);
    }
  }
};

const bool experiment_registered = registered<ExperimentCommandTest>();

}  // namespace certalign::test

#include "experiment_test.moc"
