#include <QFile>
#include <QJsonArray>
#include <QJsonObject>
#include <fstream>

#include "engine/geometry/random.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "tests/cli/program.hpp"
#include "tests/samples/survey_samples.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class ApplyTest : public QObject {
  Q_OBJECT

  Shell shell_;

 private slots:
  void a_full_cloud_follows_a_report_into_the_targets_system() {
    shell_.write("full.las", survey_las_bytes(6, 30));
    shell_.write("target.las", survey_las_bytes(6, 30, 31467));
    shell_.write("pairs.txt", "1 0 0 8 0 0\n0 1 0 7 1 0\n0 0 1 7 0 1\n2 2 2 9 2 2\n");
    CHECK_STATUS(
        shell_.cli("solve pairs.txt --motion translation --threshold 0.1 --json > report.json"), 0);
    CHECK_STATUS(shell_.cli("apply full.las --pose report.json --target target.las -o moved.laz"),
                 0);
    const QJsonDocument before = shell_.cli("info full.las --json").json();
    const QJsonDocument after = shell_.cli("info moved.laz --json").json();
    CHECK_NEAR(after["min"][0].toDouble() - before["min"][0].toDouble(), 7.0, 1e-6);
    QCOMPARE(after["coordinate_system"].toString(), "EPSG:31467");
    QVERIFY(after["fields"] == before["fields"] && after["dropped"].toInt() == 3);
    CHECK_CONTAINS(shell_.cli("apply full.las --pose report.json -o moved.las").out, "EPSG:25832");
    CHECK_STATUS(shell_.cli("apply full.las --pose report.json -o full.las"), 2);
    CHECK_STATUS(shell_.cli("apply full.las --pose report.json -o a.ply --precision half"), 2);
  }

  void a_scan_is_chosen_and_the_report_names_what_an_export_lost() {
    shell_.write("two.e57", e57_sample().bytes);
    QCOMPARE(shell_.cli("info two.e57 --scan 1 --json").json()["viewpoint"].toArray(),
             (QJsonArray{1, 2, 3}));
    CHECK_STATUS(shell_.cli("info two.e57 --scan 0"), 2);
    shell_.write("a.las", survey_las_bytes(1, 2000));
    io::write_matrix(shell_.path("same.txt"), {});
    const QString out =
        shell_.cli("register a.las a.las --start same.txt --aligned a.ply --json").out;
    CHECK_CONTAINS(out, "Dropped 200 withheld points of the source.");
    CHECK_CONTAINS(out, "the coordinate system (EPSG:25832)");
  }

  void marks_for_no_return_neither_win_nor_renumber_the_pairs() {
    Random random(1);
    const Pose truth{.rotation = random.rotation(), .translation = {0.4, 0.0, 0.1}};
    Correspondences pairs;
    while (pairs.size() < 60) {
      const Vector3 point = random.in_ball(2.0);
      pairs.size() % 3 == 2 ? pairs.add(point, truth(point))
                            : pairs.add(Vector3::Zero(), Vector3::Zero());
    }
    io::write_pairs(shell_.path("zeros.txt"), pairs);
    const Outcome outcome = shell_.cli("solve zeros.txt --json");
    const QJsonArray inliers = outcome.json()["inliers"].toArray();
    QVERIFY(inliers.size() == 20 && inliers.first() == 2 && inliers.last() == 59);
    CHECK_NEAR(outcome.json()["transform"][0][3].toDouble(), 0.4, 1e-6);
    CHECK_CONTAINS(outcome.out, "Left out 40 correspondences");
  }

  void a_rounded_survey_matrix_is_audited_as_written() {
    Random random(1);
    Matrix4 matrix = Pose{.rotation = random.rotation(), .translation = {3e5, -2e4, 9}}.matrix();
    matrix = (1e6 * matrix).array().round() / 1e6;
    Correspondences pairs;
    while (pairs.size() < 30) {
      const Vector3 point = Vector3(512'300, 5'403'200, 310) + random.in_ball(50.0);
      pairs.add(point, (matrix * point.homogeneous()).head<3>());
    }
    io::write_pairs(shell_.path("survey.txt"), pairs);
    std::ofstream(shell_.path("rounded.txt")) << matrix.format(Eigen::IOFormat(12)) << "\n";
    const QJsonDocument report =
        shell_.cli("audit survey.txt --pose rounded.txt --threshold 0.02 --json").json();
    QCOMPARE(report["audited"]["inliers"].toArray().size(), 30);
  }

  void open3d_loads_what_is_written() {
    if (!QFile::exists("/usr/lib/python3/dist-packages/open3d")) {
      QSKIP("Debian's Open3D is not installed.");
    }
    shell_.write(
        "mesh.ply",
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty "
        "float z\n"
        "property int label\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"
        "0.1 0.2 0.3 7\n1.1 0.2 0.3 8\n0.1 1.2 0.3 9\n3 0 1 2\n");
    io::write_matrix(shell_.path("shift.txt"), {.translation = {0.5, -0.3, 2.0}});
    const Outcome outcome = shell_.run(
        "for e in pcd ply xyz obj stl; do certalign-cli apply mesh.ply --pose shift.txt -o out.$e "
        ">&2; done; "
        "/usr/bin/python3 -c \"from open3d import io\n"
        "for e in ['pcd', 'ply', 'xyz', 'obj', 'stl']:\n"
        "  read = io.read_triangle_mesh if e in ['obj', 'stl'] else io.read_point_cloud\n"
        "  print(*read('out.' + e).get_max_bound().round(5))\"");
    QCOMPARE(outcome.out, QString("1.6 0.9 2.3\n").repeated(5));
  }
};

const bool apply_registered = registered<ApplyTest>();

}  // namespace certalign::test

#include "apply_test.moc"
