#include <fcntl.h>
#include <unistd.h>

#include <QScopeGuard>
#include <array>
#include <csignal>
#include <cstdlib>

#include "tests/cli/program.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class FaultsTest : public QObject {
  Q_OBJECT

  Shell shell_;

  /// Some BLAS libraries reserve memory for every core as they load.
  const QString capped_ = "ulimit -v 600000; OPENBLAS_NUM_THREADS=1 certalign-cli ";

 private slots:
  void initTestCase() {
    QCOMPARE(shell_.cli("generate -o pairs.txt --truth truth.txt").status, 0);
    shell_.write("two.txt", "1 2 3 4 5 6\n2 3 4 5 6 8\n");
    shell_.write("empty.ply", "");
    shell_.write("numbered.xyz", "1 1.5 2.5 3.5\n2 4.5 5.5 6.5\n");
  }

  void exits_with_the_status_and_the_cause_data() {
    QTest::addColumn<int>("status");
    QTest::addColumn<QString>("cause");
    const auto row = [](const char* arguments, int status, const char* cause) {
      QTest::newRow(arguments) << status << cause;
    };
    row("solve two.txt --threshold 1", 1, "at least 3 correspondences");
    row(" ", 2, "Give a command");
    row("align a b", 2, "'align' is not a command. Start with register");
    row("solve pairs.txt --treshold 1", 2, "'solve' has no flag '--treshold'");
    row("info a b c", 2, "'b' is one argument too many");
    row("register a b --columns 2,3,4", 3, "--source-columns");
    row("register numbered.xyz b --aligned numbered.xyz", 2, "--force");
    row("register a", 2, "TARGET");
    row("solve pairs.txt --voxel 1", 2, "--voxel");
    row("solve pairs.txt --threshold 0", 2, "threshold must be a positive number");
    row("solve pairs.txt --threshold -1", 2, "threshold must be a positive number");
    row("solve pairs.txt --threshold nan", 2, "not 'nan'");
    row("solve pairs.txt --solver best", 2, "Choose certified");
    row("solve pairs.txt --solver dual --motion similarity", 2, "least-squares");
    row("solve pairs.txt --axis 1,0,0", 2, "--motion axis");
    row("solve pairs.txt --set typo=1", 2, "no parameter 'typo'");
    row("solve pairs.txt --set typo", 2, "NAME=VALUE");
    row("solve pairs.txt -o ./pairs.txt", 2, "--force");
    row("solve pairs.txt -o a.txt --trace a.txt", 2, "Two outputs");
    row("audit pairs.txt", 2, "--pose");
    row("sweep pairs.txt --from 1 --to 2 --steps 0", 2, "steps");
    row("generate --outliers 2", 2, "outliers");
    row("demo attic", 2, "room");
    row("solve gone.txt", 3, "gone.txt: no such file");
    row("info .", 3, "it is a folder");
    row("register empty.ply pairs.txt", 3, "empty.ply: it is empty");
    row("info numbered.xyz", 3, "--columns 2,3,4");
    row("audit pairs.txt --pose two.txt", 3, "two.txt");
    row("solve pairs.txt -o nowhere/pose.txt", 3, "its folder does not exist");
    row("solve pairs.txt -o .", 3, "is a directory");
    row("register a.ply b.ply --aligned c.ptx", 3, "extension must be");
    row("solvers 1<two.txt", 3, "standard output");
  }

  void exits_with_the_status_and_the_cause() {
    QFETCH(int, status);
    QFETCH(QString, cause);
    const Outcome outcome = shell_.cli(QTest::currentDataTag());
    CHECK_STATUS(outcome, status);
    CHECK_CONTAINS(outcome.err, cause);
    QCOMPARE(outcome.out, "");
  }

  void force_replaces_an_input() {
    shell_.write("copy.txt", shell_.read("pairs.txt"));
    QCOMPARE(shell_.cli("solve copy.txt -o copy.txt --force").status, 0);
    QVERIFY(shell_.read("copy.txt").ends_with("\n0 0 0 1\n"));
  }

  void a_full_disk_keeps_the_earlier_file_and_prints_the_result() {
    shell_.write("kept.txt", "earlier");
    const std::ptrdiff_t files = shell_.count_files();
    const Outcome outcome =
        shell_.run("ulimit -f 1; certalign-cli solve pairs.txt --save-pairs kept.txt");
    CHECK_STATUS(outcome, 3);
    CHECK_CONTAINS(outcome.err, "kept.txt");
    CHECK_CONTAINS(outcome.out, "0 0 0 1");
    QCOMPARE(shell_.read("kept.txt"), "earlier");
    QCOMPARE(shell_.count_files(), files);
  }

  void false_claims_and_long_lines_need_little_memory() {
    shell_.write("claim.pcd", "FIELDS x y z\nPOINTS 150000000\nDATA binary\n123456789012");
    std::filesystem::resize_file(shell_.write("line.xyz", std::string(2000, '1')), 4'000'000'000);
    for (const auto& [file, cause] :
         {std::pair{"claim.pcd", "claims 150,000,000"}, {"line.xyz", "longer than"}}) {
      const Outcome outcome = shell_.run(capped_ + "info " + file);
      CHECK_STATUS(outcome, 3);
      CHECK_CONTAINS(outcome.err, cause);
    }
  }

  void running_out_of_memory_is_a_message() {
    std::filesystem::resize_file(shell_.write("large.bin", ""), 16 * 100'000'000);
    const Outcome read = shell_.run(capped_ + "info large.bin");
    CHECK_STATUS(read, 3);
    CHECK_CONTAINS(read.err, "large.bin: there is not enough memory");
  }

  void a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far() {
    // With no inliers and a wide threshold, the proof would take hours.
    QCOMPARE(shell_.cli("generate --pairs 3000 --outliers 1 --clutter box -o hard.txt").status, 0);
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    const auto close_terminal = qScopeGuard([&] { close(terminal); });
    QVERIFY(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    QProcess process;
    process.setStandardErrorFile(ptsname(terminal));
    shell_.start(
        process,
        "exec certalign-cli solve hard.txt --threshold 0.15 --time-limit 1e6 --json -o best.txt");
    QVERIFY(process.waitForStarted(-1));
    QByteArray shown;
    while (!shown.contains("cost") && !shown.contains("gap")) {
      std::array<char, 256> bytes{};
      const ssize_t count = read(terminal, bytes.data(), bytes.size());
      QVERIFY2(count > 0, shown);
      shown.append(bytes.data(), count);
    }
    kill(static_cast<pid_t>(process.processId()), SIGINT);
    const Outcome outcome = Shell::finish(process);
    CHECK_STATUS(outcome, 0);
    const QJsonDocument report = outcome.json();
    QCOMPARE(report["status"].toString(), "stopped");
    QVERIFY(report["certificate"]["bound"].toDouble(1e9) < report["cost"].toDouble());
    QVERIFY(shell_.read("best.txt").ends_with("\n0 0 0 1\n"));
  }
};

const bool faults_registered = registered<FaultsTest>();

}  // namespace certalign::test

#include "faults_test.moc"
