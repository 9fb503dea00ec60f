#include <QJsonArray>
#include <QJsonObject>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "tests/cli/program.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class CommandsTest : public QObject {
  Q_OBJECT

  Shell shell_;
  const QString patient_ = " --time-limit 1e6 ";
  const QString pairs_ = " pairs.txt --threshold 0.06" + patient_;

  static Matrix4 matrix_of(const QJsonValue& rows) {
    Matrix4 matrix;
    for (int entry = 0; entry < 16; ++entry) {
      matrix(entry / 4, entry % 4) = rows[entry / 4][entry % 4].toDouble();
    }
    return matrix;
  }

  void check_trace(const QJsonDocument& report) {
    const QStringList lines =
        QString::fromStdString(shell_.read("trace.csv")).trimmed().split('\n');
    QVERIFY(lines.size() > 2 && lines.front().startsWith("seconds,stage,cost,lower_bound"));
    for (qsizetype line = 2; line < lines.size(); ++line) {
      const QStringList before = lines[line - 1].split(',');
      const QStringList now = lines[line].split(',');
      QVERIFY(now[0].toDouble() >= before[0].toDouble() &&
              now[2].toDouble() <= before[2].toDouble() &&
              now[3].toDouble() >= before[3].toDouble());
    }
    QVERIFY(lines.back().split(',')[2].toDouble() == report["cost"].toDouble());
    QVERIFY(lines.back().split(',')[3].toDouble() == report["certificate"]["bound"].toDouble());
  }

 private slots:
  void initTestCase() {
    QCOMPARE(
        shell_.cli("generate --pairs 200 --outliers 0.7 -o pairs.txt --truth truth.txt").status, 0);
  }

  void solve_reports_every_promised_key() {
    const Outcome outcome =
        shell_.cli("solve" + pairs_ + "--json -o pose.txt --truth truth.txt --trace trace.csv");
    CHECK_STATUS(outcome, 0);
    QCOMPARE(outcome.err, "");
    const QJsonDocument report = outcome.json();
    for (const QString& key :
         QString("format solver motion threshold voxel seed transform solver_transform "
                 "pairs inliers "
                 "cost status certificate verdict rival_ratio scale overlap rms seconds")
             .split(' ')) {
      QVERIFY2(report.object().contains(key), qPrintable(key));
    }
    QCOMPARE(report["seconds"].toObject().keys().join(' '),
             "first_pose match read refine solve total");
    QCOMPARE(report["certificate"].toObject().keys().join(' '), "bound claim value");
    QCOMPARE(report["format"].toInt(), 1);
    QCOMPARE(report["status"].toString() + " " + report["verdict"].toString(), "optimal clear");
    QCOMPARE(report["inliers"].toArray().size(), 60);
    QVERIFY(report["errors"]["rotation_degrees"].toDouble(99) < 2.0);

    const Pose pose = io::read_matrix(shell_.path("pose.txt"));
    QVERIFY(pose.matrix().isApprox(matrix_of(report["transform"]), 1e-14));
    CHECK_NEAR(support_for(io::read_pairs(shell_.path("pairs.txt")), pose, 0.06).cost,
               report["cost"].toDouble(), 1e-12);
    check_trace(report);
  }

  void the_trace_of_a_heuristic_keeps_its_promises() {
    const Outcome outcome =
        shell_.cli("solve" + pairs_ + "--solver gnc-gm --json --trace trace.csv");
    CHECK_STATUS(outcome, 0);
    check_trace(outcome.json());
  }

  void register_aligns_scans_and_its_saved_pairs_repeat_it() {
    const Outcome saved = shell_.cli("demo object --save 'zwei Maße'");
    CHECK_STATUS(saved, 0);
    CHECK_CONTAINS(saved.out, "truth.txt in zwei Maße");
    const QString command = "register 'zwei Maße'/{source,target}.ply --json" + patient_;
    const Outcome outcome = shell_.cli(command +
                                       "--truth 'zwei Maße/truth.txt' --aligned aligned.ply "
                                       "--save-pairs saved.txt --trace trace.csv");
    CHECK_STATUS(outcome, 0);
    const QJsonDocument report = outcome.json();
    QCOMPARE(report["status"].toString(), "optimal");
    QVERIFY(report["errors"]["rotation_degrees"].toDouble(99) < 1.0);
    QVERIFY(report["seconds"]["read"].toDouble() > 0.0 && report["voxel"].toDouble() > 0.0);
    check_trace(report);

    const Cloud source = io::read_cloud(shell_.path("zwei Maße/source.ply"));
    const Cloud aligned = io::read_cloud(shell_.path("aligned.ply"));
    QCOMPARE(aligned.size(), source.size());
    QVERIFY(aligned.points.back().isApprox(
        pose_from_matrix(matrix_of(report["transform"]))(source.points.back())));

    const QJsonDocument again = shell_
                                    .cli(command + "--no-refine --pairs saved.txt --threshold " +
                                         QString::number(report["threshold"].toDouble(), 'g', 17))
                                    .json();
    QCOMPARE(again["inliers"], report["inliers"]);
    QCOMPARE(again["transform"], report["solver_transform"]);
  }

  void cleaning_leaves_the_moved_cloud_whole() {
    const Shell shell;
    QCOMPARE(shell.cli("demo object --save .").status, 0);
    const QJsonDocument report = shell
                                     .cli(
                                         "register source.ply target.ply --remove-outliers source "
                                         "--outlier-limit 1 --aligned moved.ply --json")
                                     .json();
    CHECK_CONTAINS(report["notes"][0].toString(), "Cleaning removed");
    const int whole = shell.cli("info source.ply --json").json()["points"].toInt();
    QVERIFY(report["source"]["points"].toInt() < whole);
    QCOMPARE(shell.cli("info moved.ply --json").json()["points"].toInt(), whole);
    CHECK_CONTAINS(shell.cli("register source.ply target.ply --remove-plane floor").err,
                   "both, source or target");
  }

  void a_matrix_named_like_a_cloud_gets_a_hint() {
    const Shell shell;
    CHECK_STATUS(shell.cli("generate -o pairs.txt"), 0);
    const Outcome misnamed = shell.cli("solve pairs.txt -o moved.laz");
    CHECK_STATUS(misnamed, 0);
    CHECK_CONTAINS(misnamed.err, "--aligned");
    QVERIFY(!shell.cli("solve pairs.txt -o pose.txt").err.contains("--aligned"));
  }

  void audit_measures_the_excess_in_pairs() {
    shell_.write("identity.txt", io::matrix_text({}));
    const QJsonDocument report = shell_.cli("audit" + pairs_ + "--pose identity.txt --json").json();
    const double cost = support_for(io::read_pairs(shell_.path("pairs.txt")), {}, 0.06).cost;
    CHECK_NEAR(report["audited"]["cost"].toDouble(), cost, 1e-12);
    CHECK_NEAR(report["audited"]["excess"].toDouble(), (cost - report["cost"].toDouble()) / 0.0036,
               1e-9);
    CHECK_CONTAINS(shell_.cli("audit" + pairs_ + "--pose truth.txt").out, "above the optimum");
    // The dual proves least squares, which is not the cost that the audit compares.
    CHECK_CONTAINS(shell_.cli("audit pairs.txt --pose truth.txt --solver dual").out.simplified(),
                   "below the best pose found");
  }

  void sweep_gives_a_report_for_each_threshold() {
    const QString command = "sweep pairs.txt --from 0.03 --to 0.12 --steps 3" + patient_;
    const QJsonDocument reports = shell_.cli(command + "--json").json();
    QCOMPARE(reports.array().size(), 3);
    CHECK_NEAR(reports[1]["threshold"].toDouble(), 0.06, 1e-12);
    CHECK_CONTAINS(shell_.cli(command).out, "stable from");
  }

  void generate_repeats_and_says_how_to_solve() {
    QCOMPARE(shell_.cli("generate --pairs 200 --outliers 0.7").out.toStdString(),
             shell_.read("pairs.txt"));
    QVERIFY(shell_.cli("generate --seed 2").out != shell_.cli("generate").out);
    const QString advice =
        shell_.cli("generate --motion axis --axis -1,2,0 -o 'a b.txt' --truth t.txt").out;
    const Outcome solved = shell_.run(advice.section('\n', 1, 1) + patient_);
    CHECK_STATUS(solved, 0);
    CHECK_CONTAINS(solved.out, "precision 100%, recall 100%");
  }

  void info_counts_points_from_a_file_or_a_pipe() {
    shell_.write("points.txt", "1 2 3\nnan 0 0\n-4 5 6\n");
    for (const char* file : {"points.txt", "<(sleep 0.2; cat points.txt)"}) {
      const QJsonDocument info = shell_.cli(QString("info --json ") + file).json();
      QCOMPARE(info["points"].toInt(), 2);
      QCOMPARE(info["dropped"].toInt(), 1);
      QCOMPARE(info["min"], QJsonArray({-4, 2, 3}));
      QCOMPARE(info["max"], QJsonArray({1, 5, 6}));
    }
    QCOMPARE(shell_.cli("info points.txt --json --columns 3,2,1").json()["max"],
             QJsonArray({6, 5, 1}));
  }

  void info_says_when_a_file_is_no_cloud() {
    CHECK_CONTAINS(shell_.cli("info truth.txt").out, "like a matrix");
    CHECK_CONTAINS(shell_.cli("info pairs.txt").out, "like correspondences");
  }

  void solve_reads_standard_input() {
    const Outcome outcome =
        shell_.run("cat pairs.txt | certalign-cli solve /dev/stdin --json --solver least-squares");
    QCOMPARE(outcome.json()["pairs"].toInt(), 200);
  }

  void lists_and_help_name_what_exists() {
    CHECK_CONTAINS(shell_.cli("solvers").out, "least-squares");
    QCOMPARE(shell_.cli("solvers --json").json()[0]["id"].toString(), "certified");
    CHECK_CONTAINS(shell_.cli("demo").out, "room");
    CHECK_CONTAINS(shell_.cli("demo pairs" + patient_).out, "Proved optimal");
    CHECK_CONTAINS(shell_.cli("register --help").out, "--no-refine");
    CHECK_CONTAINS(shell_.cli("--version").out, "certalign-cli ");
  }
};

const bool commands_registered = registered<CommandsTest>();

}  // namespace certalign::test

#include "commands_test.moc"
