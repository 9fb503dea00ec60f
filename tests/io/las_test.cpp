#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/records/field_values.hpp"
#include "tests/io/laszip_reference.hpp"
#include "tests/io/scratch.hpp"
#include "tests/samples/packed.hpp"
#include "tests/samples/survey_samples.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::test {

class LasTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  const Pose move_{.rotation = rotation_from_vector({0.01, 0.02, 2.0}),
                   .translation = {3e6, 1e6, 40.0}};

  Cloud read(const std::string& bytes, const char* name = "in.las") {
    return io::read_cloud(scratch_.write(name, bytes));
  }

  std::string written(const Cloud& cloud, const char* name, const Pose& pose = {},
                      const io::WriteOptions& options = {}) {
    io::write_cloud(scratch_.path(name), cloud, pose, {}, options);
    return scratch_.read(name);
  }

  static std::size_t start_of_points(const std::string& las) {
    return io::load<std::uint32_t>(&las[96]);
  }

  static std::string points_in(const std::string& las, std::size_t count) {
    return las.substr(start_of_points(las), count * io::load<std::uint16_t>(&las[105]));
  }

  /// With the scale, offset, bounds and coordinates blanked.
  static std::string all_but_coordinates(std::string las, std::size_t count) {
    for (std::size_t point = 0; point < count; ++point) {
      las.replace(start_of_points(las) + point * io::load<std::uint16_t>(&las[105]), 12, 12, '\0');
    }
    return las.replace(131, 96, 96, '\0');
  }

 private slots:
  void a_moved_file_differs_only_in_its_coordinates() {
    for (unsigned format = 0; format <= 10; ++format) {
      const std::string bytes = survey_las_bytes(format, 50);
      const Cloud cloud = read(bytes);
      QVERIFY(cloud.size() == 45 && cloud.dropped == 5);
      QVERIFY(points_in(written(cloud, "same.las"), 50) == points_in(bytes, 50));
      const std::string moved = written(cloud, "moved.las", move_);
      QVERIFY2(all_but_coordinates(moved, 50) == all_but_coordinates(bytes, 50), at_seed(format));
      const Cloud back = read(moved);
      for (std::size_t point = 0; point < cloud.size(); ++point) {
        CHECK_NEAR((back.points.at(point) - move_(cloud.points[point])).cwiseAbs().maxCoeff(), 0.0,
                   0.000501);
      }
      CHECK_NEAR(
          (back.original->gaps.at(4).position - move_(cloud.original->gaps.at(4).position)).norm(),
          0.0, 0.001);
      QVERIFY(io::load<double>(&moved[179]) >= bounding_box(back.points).max().x() - 1e-6);
    }
  }

  void laz_agrees_with_laszip_in_both_directions() {
    for (unsigned format = 0; format <= 10; ++format) {
      const std::size_t count = format % 6 == 1 ? 100'001 : 300;
      const std::string bytes = survey_las_bytes(format, count);
      const Cloud cloud = read(bytes);
      const std::string packed = written(cloud, "ours.laz");
      QVERIFY2(all_but_coordinates(written(read(packed, "again.laz"), "again.las"), count) ==
                   all_but_coordinates(bytes, count),
               at_seed(format));
      copy_with_laszip(scratch_.path("ours.laz"), scratch_.path("theirs.las"));
      QVERIFY2(points_in(scratch_.read("theirs.las"), count) == points_in(bytes, count),
               at_seed(format));
      copy_with_laszip(scratch_.path("in.las"), scratch_.path("theirs.laz"));
      QVERIFY2(io::read_cloud(scratch_.path("theirs.laz")).points == cloud.points, at_seed(format));
    }
  }

  void copc_is_read_and_its_index_not_written_again() {
    const std::string bytes = survey_las_bytes(6, 500);
    const Cloud cloud = read(as_copc(bytes, {120, 1, 300, 9, 70}), "in.copc.laz");
    QVERIFY(points_in(written(cloud, "out.las"), 500) == points_in(bytes, 500));
    CHECK_CONTAINS(
        QString::fromStdString(io::write_cloud(scratch_.path("out.laz"), cloud, move_).at(0)),
        "COPC");
    QVERIFY(scratch_.read("out.laz").find("copc") == std::string::npos);
  }

  void laszip_reads_our_table_of_many_uneven_chunks() {
    // Enough for the coder's models to adapt, with equal and very unequal neighbours.
    std::vector<int> chunks{3000};
    int count = 3000;
    for (int chunk = 0; chunk < 400; ++chunk) {
      count += chunks.emplace_back(chunk % 3 == 0 ? chunks.back() % 40 + 1 : 1 + chunk * chunk % 7);
    }
    const std::string bytes = survey_las_bytes(6, count);
    const Cloud cloud = read(as_copc(bytes, chunks), "in.copc.laz");
    copy_with_laszip(scratch_.path("in.copc.laz"), scratch_.path("theirs.las"));
    QVERIFY(points_in(scratch_.read("theirs.las"), count) == points_in(bytes, count));
    QVERIFY(points_in(written(cloud, "out.las"), count) == points_in(bytes, count));
  }

  void a_broken_laz_file_is_refused_with_its_place() {
    for (const unsigned format : {1, 6}) {
      const std::string whole = written(read(survey_las_bytes(format, 200)), "whole.laz");
      const std::size_t first = start_of_points(whole);
      const auto table = io::load<std::uint64_t>(&whole[first]);
      const auto refusal = [&](std::size_t at, const std::string& part) {
        return message_of<FileError>(
            [&] { read(std::string(whole).replace(at, part.size(), part), "bad.laz"); });
      };
      CHECK_CONTAINS(refusal(247, packed<std::uint64_t>(false, 150'000'000)),
                     "bad.laz, chunk table: its 1 chunk cannot hold");
      for (const int count : {150, 260}) {
        CHECK_CONTAINS(refusal(247, packed<std::uint64_t>(false, count)),
                       "chunk 1 of 1: it does not unpack");
      }
      CHECK_CONTAINS(refusal(table + 4, packed<std::uint32_t>(false, 4e9)),
                     "claims 4,000,000,000 chunks");
      CHECK_CONTAINS(refusal(first + 50, std::string(400, '\x7F')), "chunk 1 of 1");
      CHECK_CONTAINS(refusal(whole.find("laszip encoded") + 52 + 32, "\xFF"), "LASzip record");
      for (std::size_t size = 0; size < table + 8; size += 7) {
        CHECK_CONTAINS(message_of<FileError>([&] { read(whole.substr(0, size), "cut.laz"); }),
                       "cut.laz");
      }
    }
  }

  void the_coordinate_system_becomes_the_targets() {
    const Cloud cloud = read(survey_las_bytes(1, 20));
    QCOMPARE(io::system_of(cloud).name(), "EPSG:25832");
    for (const io::CoordinateSystem& system :
         {io::system_of(read(survey_las_bytes(1, 20, 31467))),
          io::CoordinateSystem{.wkt = "PROJCS[\"Site grid\"]"}, io::CoordinateSystem()}) {
      const std::string bytes = written(cloud, "out.laz", move_, {.system = system});
      QVERIFY(io::system_of(read(bytes)) == system);
      QCOMPARE((bytes[6] & 16) != 0, !system.wkt.empty());
      QVERIFY(bytes.ends_with("after") && bytes.find("before") != std::string::npos);
    }
  }

  void fields_cross_to_other_formats_and_back() {
    const Cloud cloud = read(survey_las_bytes(3, 40));
    for (const char* name : {"over.ply", "over.pcd", "over.csv", "over.xyz"}) {
      written(cloud, name);
      const Cloud back = read(written(io::read_cloud(scratch_.path(name)), "back.las"));
      for (const char* field :
           {"intensity", "classification", "return_number", "point_source_id", "scan_angle_rank"}) {
        QVERIFY2(io::field_values(cloud, field).size() == 36 &&
                     io::field_values(back, field) == io::field_values(cloud, field),
                 field);
      }
      QVERIFY2(io::field_values(back, "echo_width") == io::field_values(cloud, "echo width"), name);
      QVERIFY2(back.colours == cloud.colours, name);
      CHECK_NEAR((back.points.back() - cloud.points.back()).norm(), 0.0, 1e-6);
    }
  }

  void the_specification_decides_counts_and_colours() {
    std::string bytes = survey_las_bytes(2, 9);
    bytes.replace(107, 4, packed<std::uint32_t>(false, 9))
        .replace(247, 8, packed<std::uint64_t>(false, 6));
    bytes.replace(start_of_points(bytes) + 20, 6,
                  packed<std::uint16_t>(false, 255 * 256, 200 * 256, 130 * 256));
    const Cloud cloud = read(bytes);
    QCOMPARE(cloud.size(), 9U);
    QVERIFY(cloud.colours.front() == (Colour{255, 200, 130}));
    CHECK_CONTAINS(QString::fromStdString(io::reading_notes(cloud, "file").at(0)), "two counts");
  }

  void real_files_come_back_as_laszip_reads_them() {
    REQUIRE_REAL_DATA();
    for (TableRow& row : data_table("survey-formats.tsv")) {
      if (row["file"].ends_with(".laz")) {
        const Cloud cloud = io::read_cloud(data_folder() / row["file"]);
        copy_with_laszip(data_folder() / row["file"], scratch_.path("theirs.las"));
        written(cloud, "ours.laz");
        copy_with_laszip(scratch_.path("ours.laz"), scratch_.path("ours.las"));
        QVERIFY2(points_in(scratch_.read("ours.las"), cloud.size()) ==
                     points_in(scratch_.read("theirs.las"), cloud.size()),
                 row["file"].c_str());
      }
    }
  }
};

const bool las_registered = registered<LasTest>();

}  // namespace certalign::test

#include "las_test.moc"
