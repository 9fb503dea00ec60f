#include <QString>

#include "engine/base/errors.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/records/field_values.hpp"
#include "engine/io/records/original.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

/// Whatever is changed, rounded or left out gets a note or an error.
class LossesTest : public QObject {
  Q_OBJECT

  Scratch folder_;

  /// The notes, as one text.
  QString converted(const std::string& from, const std::string& bytes, const std::string& to,
                    const io::WriteOptions& options = {}) const {
    QString notes;
    for (const std::string& note : io::write_cloud(
             folder_.path(to), io::read_cloud(folder_.write(from, bytes)), {}, {}, options)) {
      notes += QString::fromStdString(note);
    }
    return notes;
  }

 private slots:
  void null_in_a_matrix_is_named() {
    const std::string rows = "[[1,0,0,0],[0,1,0,null],[0,0,1,0],[0,0,0,1]]";
    for (const std::string& text : {rows, R"({"transform": )" + rows + "}"}) {
      CHECK_CONTAINS(
          message_of<FileError>([&] { io::read_written_matrix(folder_.write("m.json", text)); }),
          "row 2, column 4 of its matrix is null");
    }
  }

  void records_past_the_count_of_a_header_are_refused_and_padding_is_not() {
    for (const auto& [name, record] : {std::pair("a.las", 30U), {"a.pcd", 12U}}) {
      converted("a.xyz", "1 2 3\n4 5 6.5\n", name);
      const std::string bytes = folder_.read(name);
      const std::string more = bytes + bytes.substr(bytes.size() - record);
      CHECK_CONTAINS(
          message_of<FileError>([&, file = name] { io::read_cloud(folder_.write(file, more)); }),
          "1 more whole record");
      QCOMPARE(io::read_cloud(folder_.write(name, bytes + std::string(600, '\0'))).size(), 2U);
    }
  }

  void labels_keep_their_quotes_and_their_spelling() {
    converted("a.tsv", "x\ty\tz\tname\tcode\n1\t2\t3\t12\" pipe\t007\n4\t5\t6\tx\",=1,\"y\t1.10\n",
              "a.csv");
    QCOMPARE(folder_.read("a.csv"),
             "x,y,z,name,code\n1,2,3,\"12\"\" pipe\",007\n4,5,6,\"x\"\",=1,\"\"y\",1.10\n");
  }

  void pts_has_only_the_columns_that_its_readers_know() {
    CHECK_CONTAINS(converted("a.csv",
                             "x,y,z,intensity,red,green,blue,nx,ny,nz\n1,2,3,0,9,8,7,0,0,1\n4,5,6,"
                             "65535,1,2,3,0,1,0\n",
                             "a.pts"),
                   "the normals");
    QCOMPARE(folder_.read("a.pts"), "2\n1 2 3 -2048 9 8 7\n4 5 6 2047 1 2 3\n");
  }

  void floats_that_round_a_survey_say_so() {
    CHECK_CONTAINS(converted("a.xyz", "412000.001 5623000.001 3\n412009.002 5623007.003 4\n",
                             "a.pcd", {.precision = io::Precision::floats}),
                   "steps of up to 0.5");
  }

  void long_names_stay_distinct_in_las_and_gps_times_are_flagged() {
    const std::string stem(34, 'f');
    CHECK_CONTAINS(
        converted("a.csv",
                  "x,y,z,gps_time," + stem + "1," + stem + "2\n1,2,3,3e8,7,8\n4,5,6,3e8,7,8\n",
                  "a.las"),
        "names of 32 bytes");
    QCOMPARE(io::field_values(io::read_cloud(folder_.path("a.las")), stem.substr(0, 28) + "_2", {}),
             (std::vector{8.0, 8.0}));
    QCOMPARE(folder_.read("a.las")[6] & 1, 1);
  }

  void an_epsg_code_reaches_las_in_the_form_that_its_version_needs() {
    const io::CoordinateSystem text{
        R"(PROJCS["UTM 32N",GEOGCS["ETRS89",AUTHORITY["EPSG","4258"]],AUTHORITY["EPSG","25832"]])"};
    const io::CoordinateSystem code{"EPSG:25833"};
    QVERIFY(text.epsg_code() == 25832 && text.differs_from(code) &&
            !text.differs_from(text.with_keys()));
    converted("a.xyz", "1 2 3\n4 5 6.5\n", "old.las", {code});
    const io::CoordinateSystem written = io::system_of(io::read_cloud(folder_.path("old.las")));
    QVERIFY(written.wkt.empty() && written.name() == "EPSG:25833");
    converted("old.las", folder_.read("old.las"), "new.las", {text});
    QCOMPARE(
        (io::CoordinateSystem{{}, io::system_of(io::read_cloud(folder_.path("new.las"))).geo_tiff})
            .epsg_code(),
        25832U);
    CHECK_CONTAINS(
        converted("a.xyz", "1 2 3\n4 5 6.5\n", "a.las", {io::CoordinateSystem{"site grid"}}),
        "no well-known text");
  }

  void a_slight_stretch_gets_a_note_and_a_rotation_in_nine_digits_does_not() {
    const Box3 site(Vector3::Zero(), Vector3(3000.0, 3000.0, 50.0));
    for (const double factor : {1.0000878, 1.000000001}) {
      const Matrix4 matrix = Eigen::Vector4d(factor, factor, 1.0, 1.0).asDiagonal();
      QCOMPARE(io::note_on_making_exact(matrix, pose_from_matrix(matrix, site.center()), site)
                   .has_value(),
               factor > 1.00001);
    }
  }

  void added_fields_reach_every_format_that_has_fields() {
    const std::vector values{0.25F, -1.5F};
    for (const char* name : {"b.ply", "b.pcd", "b.las", "b.csv", "b.xyz"}) {
      converted("a.csv", "x,y,z,distance\n1,2,3,9\n4,5,6.5,9\n", name,
                {.added = {{"distance", values}}});
      QCOMPARE(io::field_values(io::read_cloud(folder_.path(name)), "distance", {}),
               (std::vector{0.25, -1.5}));
    }
  }
};

const bool losses_registered = registered<LossesTest>();

}  // namespace certalign::test

#include "losses_test.moc"
