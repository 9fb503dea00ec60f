#include <QString>

#include "engine/geometry/random.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/clouds/merged_file.hpp"
#include "engine/io/records/record_cursor.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class MergedTest : public QObject {
  Q_OBJECT

  Scratch folder_;
  const Pose far_{.rotation = rotation_from_vector({0.0, 0.0, 1.0}),
                  .translation = {465'000.0, 5'247'000.0, 450.0}};

  /// The first has colours of 16 bits and a class, and the second has times.
  QString write_two(const std::string& name, const io::MergeOptions& options = {}) const {
    const std::array texts{
        "x,y,z,red,green,blue,classification\n1.001,2,3,1000,2001,65535,6\n1.002,2,3,7,8,9,2\n",
        "x,y,z,gps_time,classification\n4,5,6.5,400000000.125,9\n"};
    std::vector<io::PosedScan> scans;
    for (const char* text : texts) {
      const auto cloud =
          std::make_shared<const Cloud>(io::read_cloud(folder_.write("in.csv", text)));
      scans.push_back({"<s&" + std::to_string(scans.size()), 2 * scans.size() + 1,
                       far_ * Pose{.translation = {static_cast<double>(scans.size()), 0.0, 0.0}},
                       [held = cloud] { return held; }});
    }
    QString notes;
    for (const std::string& note : io::write_merged_file(folder_.path(name), scans, options, {})) {
      notes += QString::fromStdString(note);
    }
    return notes;
  }

  static std::vector<double> values_of(const Cloud& cloud, const std::string& title) {
    const auto& fields = cloud.original->layout.fields;
    const auto field = static_cast<std::size_t>(
        std::ranges::find(fields, title, &io::RecordLayout::Field::title) - fields.begin());
    std::vector<double> values;
    for (io::RecordCursor cursor(cloud); field < fields.size() && cursor.next();) {
      values.push_back(cursor.value(field));
    }
    return values;
  }

 private slots:
  void every_field_of_every_scan_is_kept() {
    for (const std::string extension : {"ply", "pcd", "las", "csv", "e57"}) {
      const QString notes =
          write_two("all." + extension, {.write = {io::CoordinateSystem{"EPSG:25832"}}});
      const Cloud cloud = io::read_cloud(folder_.path("all." + extension));
      QCOMPARE(values_of(cloud, "classification"), std::vector({6.0, 2.0, 9.0}));
      QCOMPARE(values_of(cloud, "gps_time"), std::vector({0.0, 0.0, 400000000.125}));
      CHECK_NEAR((cloud.points.at(2) - far_({5.0, 5.0, 6.5})).norm(), 0.0,
                 extension == "las" ? 0.001 : 1e-8);
      QCOMPARE(values_of(cloud, "scan").at(2), extension == "e57" ? 2.0 : 3.0);
      if (extension == "las" || extension == "e57") {
        QCOMPARE(values_of(cloud, "green"), std::vector({2001.0, 8.0, 0.0}));
        QCOMPARE(cloud.original->system.epsg_code(), 25832U);
      } else {
        CHECK_CONTAINS(notes, "rounded to 8 bits");
        CHECK_CONTAINS(notes, "the coordinate system");
      }
      QCOMPARE(notes.contains("Some scans have no 'red'"), extension != "e57");
    }
    QCOMPARE(io::read_cloud(folder_.path("all.las")).original->step, 0.001);
  }

  void e57_keeps_each_scan_with_its_pose() {
    write_two("all.e57");
    const Cloud second = io::read_cloud(folder_.path("all.e57"), {}, {.scan = 2});
    QCOMPARE(second.original->scans, std::vector<std::string>({"<s&0", "<s&1"}));
    QVERIFY(second.colours.empty() && second.viewpoint == far_({1.0, 0.0, 0.0}));
  }

  void e57_of_any_size_comes_back_exactly() {
    for (const std::uint64_t seed : seeds(12)) {
      Random random(seed);
      Cloud cloud;
      for (std::size_t left = 1 + random.index(9000); left > 0; --left) {
        cloud.points.push_back(left == 1 ? Vector3::Zero() : random.normal_vector());
        cloud.intensities.push_back(static_cast<float>(random.normal()));
        cloud.colours.push_back({1, static_cast<std::uint8_t>(left), 3});
      }
      io::write_cloud(folder_.path("a.e57"), cloud, {.translation = {1.0, 0.0, 0.0}});
      const Cloud back = io::read_cloud(folder_.path("a.e57"));
      QVERIFY2(back.intensities == cloud.intensities && back.colours == cloud.colours &&
                   back.points.front() == cloud.points.front() + Vector3::UnitX(),
               at_seed(seed));
    }
  }

  void a_voxel_keeps_one_point_of_each_cube() {
    for (const std::string name : {"few.ply", "few.las", "few.e57"}) {
      write_two(name, {.voxel = 0.5});
      QCOMPARE(values_of(io::read_cloud(folder_.path(name)), "classification"),
               std::vector({6.0, 9.0}));
    }
  }
};

const bool merged_registered = registered<MergedTest>();

}  // namespace certalign::test

#include "merged_test.moc"
