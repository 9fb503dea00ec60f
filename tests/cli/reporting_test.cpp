#include <QJsonArray>
#include <QJsonObject>

#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "tests/cli/program.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class ReportingTest : public QObject {
  Q_OBJECT

  Shell shell_;

 private slots:
  void a_report_names_the_job_and_no_folder() {
    CHECK_STATUS(
        shell_.run("mkdir -p private && echo '0 0 0\n1 0 0\n0 1 0\n1 1 1' > private/c.xyz && "
                   "certalign-cli compare \"$PWD/private/c.xyz\" private/../private/c.xyz "
                   "--job 'A/B <i>' --operator Ada --report=private/c.html"),
        0);
    const QString page = QString::fromStdString(shell_.read("private/c.html"));
    CHECK_CONTAINS(page, "A/B &lt;i&gt;");
    CHECK_CONTAINS(page, "--report=c.html");
    QVERIFY(!page.contains("/private/c.xyz"));
    CHECK_STATUS(
        shell_.cli("compare private/c.xyz private/c.xyz --logo private/c.xyz --report r.pdf"), 3);
  }

  void initTestCase() {
    Random random(1);
    io::write_cloud(shell_.path("<b>&a.ply"), {.points = hills(random, 15'000)},
                    {.translation = {0.0, 0.0, 0.05}});
    io::write_cloud(shell_.path("b.ply"),
                    {.points = hills(random, 15'000), .viewpoint = Vector3(0, 0, 50)}, {});
    io::write_matrix(shell_.path("down.txt"), {.translation = {0.0, 0.0, -0.05}});
    shell_.write("pairs.txt", "1 0 0 1 0 0\n0 1 0 0 1 0\n0 0 1 0 0 1\n2 2 2 2 2 2\n");
  }

  void compare_measures_under_the_identity_or_a_given_pose() {
    const QJsonDocument apart = shell_.cli("compare '<b>&a.ply' b.ply --json").json();
    CHECK_NEAR(std::abs(apart["deviation"]["median"].toDouble()), 0.04, 0.008);
    QCOMPARE_GT(apart["deviation"]["compared"].toInt(), 13'000);
    QCOMPARE_LT(shell_.cli("compare '<b>&a.ply' b.ply --pose down.txt --json")
                    .json()["deviation"]["p95"]
                    .toDouble(1.0),
                0.015);
    CHECK_STATUS(shell_.cli("compare '<b>&a.ply' b.ply --max-distance 0"), 2);
  }

  void an_audit_with_clouds_has_their_opinion() {
    const Outcome audit = shell_.cli(
        "audit pairs.txt --pose down.txt --threshold 0.1 --source '<b>&a.ply' --target b.ply "
        "--json");
    CHECK_STATUS(audit, 0);
    QCOMPARE(audit.json()["audited"]["verdict"].toString(), "clear");
    QCOMPARE_GT(audit.json()["audited"]["overlap"].toDouble(), 0.9);
  }

  void a_report_stands_alone_and_keeps_names_as_text() {
    const Outcome run = shell_.run(
        "env -u DISPLAY certalign-cli register '<b>&a.ply' b.ply --unit m --within 0.01 --json "
        "--report r.html");
    CHECK_STATUS(run, 0);
    QCOMPARE(run.json()["uncertainty"]["covariance"].toArray().size(), 6);
    const QString page = shell_.run("cat r.html").out;
    for (const char* part : {"&lt;b&gt;&amp;a.ply", "Clear", "Error bar", "miscalibrated", " mm",
                             "certalign-cli register", "data:image/"}) {
      QVERIFY2(page.contains(part), part);
    }
    QVERIFY(!page.contains("<b>&a") && !page.contains("<script") && !page.contains("=\"http"));

    CHECK_STATUS(shell_.cli("compare '<b>&a.ply' b.ply --report r.pdf"), 0);
    CHECK_CONTAINS(shell_.run("pdftotext r.pdf -").out, "<b>&a.ply");
    // The command is copied from the page, over several lines.
    const QString name = "it\\'s\\ a\\ " + QString(60, 'b') + ".ply";
    CHECK_STATUS(shell_.run("cp b.ply " + name + " && certalign-cli compare b.ply " + name +
                            " --within 0.01 --report s.pdf && "
                            "pdftotext s.pdf - | sed -n '/^certalign-cli/,/s.pdf/p' > again && rm "
                            "s.pdf && sh again && test -f s.pdf"),
                 0);
    CHECK_CONTAINS(shell_.cli("compare '<b>&a.ply' b.ply --report r.doc").err, "r.doc");
  }
};

const bool reporting_registered = registered<ReportingTest>();

}  // namespace certalign::test

#include "reporting_test.moc"
