#include "engine/geometry/random.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/records/field_values.hpp"
#include "engine/io/text/words.hpp"
#include "tests/io/pcl_loading.hpp"
#include "tests/io/scratch.hpp"
#include "tests/samples/packed.hpp"
#include "tests/samples/survey_samples.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::test {

class ExportTest : public QObject {
  Q_OBJECT

  Scratch scratch_;
  QString notes_;

  /// A quarter turn about z and a shift, under which small numbers stay exact.
  static Pose exact_move() {
    Pose pose{.translation = {10, 20, 30}};
    pose.rotation << 0, -1, 0, 1, 0, 0, 0, 0, 1;
    return pose;
  }

  std::string moved(const std::string& from, const std::string& bytes, const std::string& to,
                    const Pose& pose = exact_move()) {
    notes_.clear();
    for (const std::string& note :
         io::write_cloud(scratch_.path(to), io::read_cloud(scratch_.write(from, bytes)), pose)) {
      notes_ += QString::fromStdString(note);
    }
    return scratch_.read(to);
  }

  static std::string float_ply(Random& random, double size) {
    std::string bytes =
        "ply\nformat binary_little_endian 1.0\nelement vertex 50\nproperty float x\nproperty float "
        "y\nproperty float z\n"
        "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty int "
        "label\nend_header\n";
    for (int point = 0; point < 50; ++point) {
      bytes += three<float>(random.in_ball(size)) + "abc" + packed<std::int32_t>(false, point);
    }
    return bytes;
  }

  void check_own_format(const std::filesystem::path& path) {
    const std::string extension = io::extension_of(path);
    if (std::ranges::count(io::writable_cloud_extensions(), extension) == 0) {
      return;
    }
    const Cloud cloud = io::read_cloud(path);
    const Pose pose{.rotation = rotation_from_vector({0.3, 0.2, 0.1}),
                    .translation = {0.5, 0.25, 1.0}};
    const std::filesystem::path copy = scratch_.path("copy." + extension);
    const std::vector<std::string> notes = io::write_cloud(copy, cloud, pose);
    const Cloud back = io::read_cloud(copy);
    // STL has no shared vertices, and rounding may join two that were all but equal.
    if (extension == "stl") {
      QCOMPARE(back.triangles.size(), cloud.triangles.size());
      CHECK_NEAR(
          (back.points[back.triangles.back()[2]] - pose(cloud.points[cloud.triangles.back()[2]]))
              .norm(),
          0.0, 1e-6);
      return;
    }
    QVERIFY2(back.size() == cloud.size() && back.dropped == cloud.dropped &&
                 back.colours == cloud.colours && back.triangles == cloud.triangles &&
                 back.original->grid == cloud.original->grid &&
                 back.normals.size() == cloud.normals.size(),
             path.c_str());
    const double allowed =
        std::max(2.0 * back.original->step, 2e-5 * bounding_box(cloud.points).diagonal().norm());
    QVERIFY2((back.points.back() - pose(cloud.points.back())).norm() <= allowed, path.c_str());
    const std::optional<io::FieldTriple>& normal = cloud.original->roles.normal;
    for (const io::NamedValue& value : io::named_values(cloud)) {
      QVERIFY2((normal && std::ranges::count(*normal, value.field) > 0) ||
                   std::ranges::equal(
                       io::field_values(back, value.name), io::field_values(cloud, value.name),
                       [](double one, double other) {
                         return one == other || (std::isnan(one) && std::isnan(other));
                       }),
               (path.string() + " " + value.name).c_str());
    }
    // E57 is built anew from the points, so it loses its pictures and its division into scans.
    QVERIFY2(extension == "e57" || std::ranges::none_of(notes,
                                                        [](const std::string& note) {
                                                          return note.find("Left out") !=
                                                                 std::string::npos;
                                                        }),
             path.c_str());
  }

 private slots:
  void every_sample_comes_back_whole_in_its_own_format() {
    for (const Sample& sample : cloud_samples()) {
      check_own_format(scratch_.write(sample.name, sample.bytes));
    }
  }

  void real_files_come_back_whole_in_their_own_format() {
    REQUIRE_REAL_DATA();
    for (TableRow& row : data_table("formats.tsv")) {
      check_own_format(data_folder() / row["file"]);
    }
  }

  void every_sample_crosses_to_every_format() {
    for (const Sample& sample : cloud_samples()) {
      for (const std::string_view extension : io::writable_cloud_extensions()) {
        if (extension == "stl" && sample.cloud.triangles.empty()) {
          continue;
        }
        const std::string name = "out." + std::string(extension);
        moved(sample.name, sample.bytes, name);
        const Cloud back = io::read_cloud(scratch_.path(name));
        QVERIFY2(
            back.size() == 4 && back.points[2].isApprox(exact_move()(sample.cloud.points[2]), 1e-9),
            (sample.name + " " + name).c_str());
        QVERIFY2(back.triangles == sample.cloud.triangles || notes_.contains("the faces"),
                 (sample.name + " " + name).c_str());
      }
    }
  }

  void text_differs_only_in_its_coordinates_and_normals_data() {
    QTest::addColumn<QString>("extension");
    QTest::addColumn<QString>("before");
    QTest::addColumn<QString>("after");
    const auto row = [](const char* name, const QString& frame, const QStringList& before,
                        const QStringList& after) {
      const auto filled = [&](const QStringList& parts) {
        QString text = frame;
        for (const QString& part : parts) {
          text.replace(text.indexOf('@'), 1, part);
        }
        return text;
      };
      QTest::newRow(name) << QString(name).section('.', -1) << filled(before) << filled(after);
    };
    row("unnamed columns.txt",
        "@ 200 100 50 3 17\n# between\n@  201 101 51 4 320000000.5010 # last\n# end\n",
        {"1.5 2 3", "4 5 6.5"}, {"8 21.5 33", "5 24 36.5"});
    row("a spreadsheet.csv", "\uFEFFSite 7\r\nName;Y;X;Z;Code\r\n\"a;b\";@;=1\r\nc;;;;007\r\n",
        {"2;1,5;3"}, {"21,5;8;33"});
    row("normals.xyz", "@\n", {"1.5 2 3 0.6 0.8 0"}, {"8 21.5 33 -0.8 0.6 0"});
    row("fill.xyz", "@\n2 0 -9999\n@\n", {"1.5 2 3", "4 5 6.5"}, {"8 21.5 33", "5 24 36.5"});
    row("scans.pts", "1\n@ -7\n1\n@ -8\n", {"1.5 2 3", "4 5 6.5"}, {"8 21.5 33", "5 24 36.5"});
    row("mesh.obj",
        "# a\nv @ 1 0 0\nv @ 0 1 0\nvt 0.25 0.5\nvn @\ng lid\nusemtl red\nf 1/1/1 2/1/1 1/1/1 "
        "2/1/1\n",
        {"1.5 2 3", "4 5 6.5", "1 0 0"}, {"8 21.5 33", "5 24 36.5", "0 1 0"});
    row("solid.stl",
        "solid a\n facet normal @\n outer loop\n  vertex @\n  vertex @\n  vertex @\n endloop\n "
        "endfacet\nendsolid a\n",
        {"1 0 0", "1.5 2 3", "4 5 6.5", "1 1 1"}, {"0 1 0", "8 21.5 33", "5 24 36.5", "9 21 31"});
    row("labelled.ply",
        "ply\nformat ascii 1.0\ncomment TextureFile a.png\nelement vertex 1\nproperty list uchar "
        "int seen\n"
        "property float x\nproperty float y\nproperty float z\nproperty int Label\nelement face 1\n"
        "property list uchar int vertex_indices\nproperty list uchar float texcoord\nend_header\n2 "
        "7 9 @ 12\n3 0 0 0 2 0.25 0.50\n",
        {"1.5 2 3"}, {"8 21.5 33"});
    row("organised.pcd",
        "# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\nFIELDS x y z Ring\nSIZE 4 4 4 "
        "2\nTYPE F F F U\n"
        "COUNT 1 1 1 2\nWIDTH 3\nHEIGHT 2\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS 6\nDATA ascii\n0 0 0 1 "
        "2\n@ 3 4\nnan nan nan 5 6\n0 0 0 7 8\n0 0 0 9 9\n@ 1 1\n",
        {"1.5 2 3", "4 5 6.5"}, {"8 21.5 33", "5 24 36.5"});
  }

  void text_differs_only_in_its_coordinates_and_normals() {
    QFETCH(QString, extension);
    QFETCH(QString, before);
    QFETCH(QString, after);
    const std::string ending = extension.toStdString();
    QCOMPARE(moved("a." + ending, before.toStdString(), "b." + ending), after.toStdString());
  }

  void a_stated_viewpoint_moves_with_its_cloud() {
    const std::string header =
        "FIELDS x y z\nVIEWPOINT 1 0 0 0 1 0 0\nPOINTS 1\nDATA ascii\n1 2 3\n";
    const QStringList words = QString::fromStdString(moved("a.pcd", header, "b.pcd"))
                                  .section("VIEWPOINT ", 1)
                                  .simplified()
                                  .split(' ');
    QCOMPARE(words.first(4).join(' '), "10 21 30 0");
    CHECK_NEAR(words[4].toDouble(), std::sqrt(0.5), 1e-12);
    CHECK_NEAR(words[5].toDouble(), std::sqrt(0.5), 1e-12);
  }

  void notes_name_what_is_lost_guessed_or_not_moved() {
    moved("a.las", survey_las_bytes(4, 20), "b.obj");
    for (const char* part : {"b.obj", "'classification'", "'gps_time'", "EPSG:25832",
                             "2 withheld points", "'wave_dx'"}) {
      CHECK_CONTAINS(notes_, part);
    }
    moved("a.obj", "v 1 2 3\nvt 0 1\n", "b.ply");
    CHECK_CONTAINS(notes_, "the texture coordinates");
    moved("a.csv", "x,y,z,rot_0,rot_1,rot_2,rot_3,name\n1,2,3,1,0,0,0,top\n", "b.ply");
    CHECK_CONTAINS(notes_, "Not moved with the points: the splats' orientations");
    CHECK_CONTAINS(notes_, "the text in 'name'");
    moved("a.txt", "1.5 2 3 200 100 50 3 320000000.501\n", "b.ply");
    CHECK_CONTAINS(notes_, "columns 4 to 6 for the colour");
    const Cloud cloud = io::read_cloud(scratch_.path("b.ply"));
    QVERIFY(cloud.colours.at(0) == (Colour{200, 100, 50}) &&
            io::field_values(cloud, "column_8").at(0) == 320000000.501);
    CHECK_CONTAINS(message_of<FileError>([&] { moved("a.xyz", "1 2 3\n", "b.stl"); }),
                   "b.stl: STL holds only faces");
  }

  void labels_and_names_stay_text_in_a_table() {
    QCOMPARE(moved("a.txt", "x y z =name\n1 2 3 =1+1\n4 5 6 a,b\n", "b.csv"),
             "x,y,z,_name\n8,21,33,\"'=1+1\"\n5,24,36,\"a,b\"\n");
  }

  void floats_are_written_just_where_they_lose_nothing() {
    for (const std::uint64_t seed : seeds(20)) {
      Random random(seed);
      const double size = std::pow(10.0, random.uniform(-2.0, 3.0));
      const double distance = size * std::pow(10.0, random.uniform(-1.0, 5.0));
      const Pose pose{.rotation = random.rotation(), .translation = distance * random.direction()};
      const bool are_floats =
          moved("a.ply", float_ply(random, size), "b.ply", pose).find("float x") !=
          std::string::npos;
      QVERIFY2(are_floats || (distance > 5.0 * size && notes_.contains("doubles")), at_seed(seed));
      const Cloud before = io::read_cloud(scratch_.path("a.ply"));
      const Cloud after = io::read_cloud(scratch_.path("b.ply"));
      for (std::size_t point = 0; point < before.size(); ++point) {
        QVERIFY2((after.points.at(point) - pose(before.points[point])).norm() < 2e-6 * size,
                 at_seed(seed));
      }
    }
    QVERIFY(moved("a.xyz", "0.123456789012 2 3\n4 5 6\n", "b.pcd").find("SIZE 8 8 8") !=
            std::string::npos);
    QVERIFY(moved("a.xyz", "0.123 2 3\n4 5 6\n", "b.pcd").find("SIZE 4 4 4") != std::string::npos);
  }

  void pcl_loads_what_is_written() {
    Random random(1);
    const std::string bytes = float_ply(random, 1.0);
    const Pose pose{.rotation = random.rotation(), .translation = {0.5, -0.3, 2.0}};
    for (const std::string name : {"b.pcd", "b.ply"}) {
      moved("a.ply", bytes, name, pose);
      const Cloud loaded = load_with_pcl(scratch_.path(name));
      const Vector3 expected = pose(io::read_cloud(scratch_.path("a.ply")).points.back());
      CHECK_NEAR((loaded.points.at(49) - expected).norm(), 0.0, 1e-6);
      QVERIFY(loaded.colours.back() == (Colour{'a', 'b', 'c'}));
    }
  }
};

const bool export_registered = registered<ExportTest>();

}  // namespace certalign::test

#include "export_test.moc"
