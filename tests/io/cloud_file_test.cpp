#include "engine/io/clouds/cloud_file.hpp"

#include <QRegularExpression>
#include <QStringEncoder>
#include <numbers>

#include "engine/base/text.hpp"
#include "engine/geometry/random.hpp"
#include "engine/io/records/original.hpp"
#include "tests/io/scratch.hpp"
#include "tests/samples/samples.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::test {

class CloudFileTest : public QObject {
  Q_OBJECT

  Scratch scratch_;

  static bool same(const Cloud& read, const Cloud& expected) {
    return read.points == expected.points && read.colours == expected.colours &&
           read.intensities == expected.intensities && read.normals == expected.normals &&
           read.triangles == expected.triangles && read.dropped == expected.dropped;
  }

  QString refusal(const std::filesystem::path& path) {
    return message_of<FileError>([&] { io::read_cloud(path); });
  }

  QString refusal(const std::string& name, const std::string& bytes) {
    return refusal(scratch_.write(name, bytes));
  }

  static Cloud large_cloud() {
    Cloud cloud;
    Random random(1);
    while (cloud.size() < 70'000) {
      cloud.points.push_back(random.in_ball(1.0));
    }
    return cloud;
  }

 private slots:
  void a_pcd_viewpoint_is_kept_and_moves_no_point() {
    const Scratch scratch;
    const Cloud cloud = io::read_cloud(scratch.write(
        "seen.pcd", "FIELDS x y z\nVIEWPOINT 4 5 -6.5 0 1 0 0\nPOINTS 1\nDATA ascii\n1 2 3\n"));
    QVERIFY(cloud.viewpoint == Vector3(4.0, 5.0, -6.5) &&
            cloud.points.at(0) == Vector3(1.0, 2.0, 3.0));
  }

  void reads_every_variant_of_every_format() {
    for (const Sample& sample : cloud_samples()) {
      const std::filesystem::path path = scratch_.write(sample.name, sample.bytes);
      QCOMPARE(refusal(path), "");
      QVERIFY2(same(io::read_cloud(path), sample.cloud), sample.name.c_str());
    }
  }

  void text_formats_survive_other_encodings_and_line_endings() {
    for (const Sample& sample : text_samples()) {
      const QString text = QString::fromStdString(sample.bytes);
      QList<QByteArray> forms{QString(text).replace("\n", "\r\n\r\n").toUtf8(),
                              QString(text).replace("\n", "\r").toUtf8(),
                              "\xEF\xBB\xBF" + text.trimmed().toUtf8()};
      for (const auto encoding : {QStringEncoder::Utf16LE, QStringEncoder::Utf16BE,
                                  QStringEncoder::Utf32LE, QStringEncoder::Utf32BE}) {
        forms << QStringEncoder(encoding, QStringEncoder::Flag::WriteBom)(text);
      }
      forms << QStringEncoder(QStringEncoder::Utf16LE)(text);
      for (const QByteArray& form : forms) {
        const std::filesystem::path path = scratch_.write(sample.name, form.toStdString());
        QCOMPARE(refusal(path), "");
        QVERIFY2(same(io::read_cloud(path), sample.cloud), sample.name.c_str());
      }
    }
  }

  void a_file_cut_anywhere_is_refused_by_name() {
    for (const Sample& sample : cloud_samples()) {
      // Text needs no last newline, so a cut within its last number cannot be seen.
      const std::size_t end = sample.bytes.ends_with('\n')
                                  ? sample.bytes.find_last_of(" \n", sample.bytes.size() - 2)
                                  : sample.bytes.size();
      for (std::size_t size = 0; size < (sample.has_count ? end : 1); ++size) {
        QVERIFY2(refusal(sample.name, sample.bytes.substr(0, size)).contains(sample.name.c_str()),
                 (sample.name + " cut at " + std::to_string(size)).c_str());
      }
    }
  }

  void a_mislabelled_file_is_refused() {
    for (const Sample& sample : cloud_samples()) {
      const bool is_table =
          QString(sample.name.c_str()).contains(QRegularExpression("xyz$|csv$|pts$"));
      for (const std::string extension : {"ply", "pcd", "las", "npy", "obj", "stl", "off", "xyz"}) {
        if (!QString(sample.name.c_str()).endsWith(extension.c_str(), Qt::CaseInsensitive) &&
            !(is_table && extension == "xyz")) {
          QVERIFY2(refusal("wrong." + extension, sample.bytes).contains("wrong."),
                   (sample.name + " as " + extension).c_str());
        }
      }
    }
    CHECK_CONTAINS(refusal("a.pcd", cloud_samples().front().bytes), "Rename it to .ply");
    QCOMPARE(refusal("no-extension", cloud_samples().front().bytes), "");
  }

  void names_the_cause_data() {
    QTest::addColumn<QString>("name");
    QTest::addColumn<QByteArray>("bytes");
    QTest::addColumn<QString>("cause");
    const auto row = [](const char* name, const QByteArray& bytes, const char* cause) {
      QTest::newRow(name) << name << bytes << cause;
    };
    const auto ply = [](const QByteArray& format, const QByteArray& count) {
      return "ply\nformat " + format + " 1.0\nelement vertex " + count +
             "\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
    };
    const QByteArray pcd = "FIELDS x y z\nPOINTS 100000000\nDATA ";
    const QByteArray sizes = QByteArray::fromHex("04000000008c8647");
    row("empty.ply", "", "it is empty");
    row("claim.ply", ply("binary_big_endian", "100000000") + "123456789012", "claims 100,000,000");
    row("overflow.ply", ply("binary_big_endian", "18446744073709551615"), "claims 18,446");
    row("negative.ply", ply("ascii", "-1"), "line 3: '-1' is not a count");
    row("junk.ply", ply("ascii", "1") + "1 2x 3\n", "line 8: '2x' is not a number");
    row("more.ply", ply("ascii", "1") + "1 2 3\n4 5 6\n", "more rows than");
    row("none.ply", ply("ascii", "0"), "no points");
    row("nan.ply", ply("ascii", "1") + "nan 1 inf\n", "none of its points is finite");
    row("claim.pcd", pcd + "ascii\n1 2 3\n", "claims 100,000,000");
    row("bomb.pcd", pcd + "binary_compressed\n" + sizes + "abcd", "compressed data is damaged");
    row("fields.pcd", "FIELDS a b c\nPOINTS 1\nDATA ascii\n1 2 3\n", "no fields called x, y and z");
    row("claim.off", "OFF\n100000000 0 0\n1 2 3\n", "claims 100,000,000");
    row("more.off", "OFF\n1 0 0\n1 2 3\n4 5 6\n", "line 4: it holds more rows than");
    row("claim.pts", "4\n1 2 3.5\n4 5 6.5\n7 8 9.5\n", "claims 4 points but holds 3");
    row("face.obj", "v 1 2 3\nf 1 2 3\n", "a face refers to");
    row("huge.xyz", "1 2 3\n1e200 0 0\n", "point 2: a coordinate of 1e+200");
    row("text.bin", "1.0 2.0 3.0 4.0\n", "not KITTI's");
    row("doubles.bin", QByteArray::fromHex("9a9999999999b93f").repeated(12), "not KITTI's");
    row("cut.bin", QByteArray(20, '\0'), "cut off");
    row("e57.ply", "ASTM-E57", "Rename it to .e57");
    row("short.ply", ply("ascii", "2") + "1 2\n4 5 6\n", "line 9: the row above has fewer values");
    row("long.ply", ply("ascii", "2") + "1 2 3 0\n4 5 6\n", "line 8: the row has more values");
    row("escape.xyz", "\x1B[2J\xFF 2\n", "'?[2J? 2'");
    row("line.xyz", QByteArray((16 << 20) + 1, '1'), "line 1: the line is longer than the limit");
    row("wide.xyz", QByteArray("1 ").repeated(10'001), "limit of 10,000 columns");
  }

  void names_the_cause() {
    QFETCH(QString, name);
    QFETCH(QByteArray, bytes);
    QFETCH(QString, cause);
    const QString message = refusal(name.toStdString(), bytes.toStdString());
    CHECK_CONTAINS(message, name);
    CHECK_CONTAINS(message, cause);
  }

  void a_wide_npy_array_is_transposed_unless_that_is_in_doubt() {
    const auto three_by = [&](std::size_t columns, const std::string& shape) {
      const std::string header = "{'descr':'|u1','fortran_order':False,'shape':" + shape + "}";
      return scratch_.write("wide.npy", std::string("\x93NUMPY\1\0", 8) +
                                            static_cast<char>(header.size()) + '\0' + header +
                                            std::string(columns, 1) + std::string(columns, 2) +
                                            std::string(columns, 3));
    };
    for (const char* shape : {"(3,40)", "(1,3,40)"}) {
      QVERIFY(io::read_cloud(three_by(40, shape)).points == std::vector(40, Vector3(1, 2, 3)));
    }
    QCOMPARE(io::read_cloud(three_by(120, "(9,40)")).size(), 40U);
    CHECK_CONTAINS(refusal(three_by(10, "(3,10)")), "3 points or 10");
    CHECK_CONTAINS(refusal(three_by(40, "(3,4,10)")), "12 points or 40");
  }

  void a_bin_file_with_other_points_than_kittis_is_refused() {
    // Each size is a whole number of KITTI's points too.
    const auto sweep = [](std::size_t length, float offset) {
      Random random(length);
      std::vector<float> values;
      for (int point = 0; point < 420; ++point) {
        const float turn = 0.01F * static_cast<float>(point);
        values.insert(values.end(),
                      {offset + 9 * std::cos(turn), offset + 9 * std::sin(turn), 1.5F});
        while (values.size() % length != 0) {
          values.push_back(static_cast<float>(random.in_ball(1.0).norm()));
        }
      }
      return std::string(reinterpret_cast<const char*>(values.data()), 4 * values.size());
    };
    for (const float offset : {0.0F, 50.0F}) {
      QCOMPARE(io::read_cloud(scratch_.write("sweep.bin", sweep(4, offset))).size(), 420U);
      for (const std::size_t length : {3, 5, 6, 7}) {
        CHECK_CONTAINS(refusal("sweep.bin", sweep(length, offset)),
                       QString("have %1 values a point").arg(length));
      }
    }
  }

  void a_missing_file_and_a_folder_are_named() {
    CHECK_CONTAINS(refusal(scratch_.path("gone.ply")), "gone.ply: no such file");
    CHECK_CONTAINS(refusal(scratch_.folder()), "it is a folder");
  }

  void more_points_than_the_limit_are_refused_unread() {
    const std::filesystem::path path = scratch_.write("sparse.bin", std::string(16, '\0'));
    std::filesystem::resize_file(path, std::uintmax_t{16} * 200'000'001);
    CHECK_CONTAINS(refusal(path), "past the limit of 200,000,000");
    const std::filesystem::path text =
        scratch_.write("sparse.xyz", QByteArray("1 2 3\n").repeated(70'000).toStdString());
    std::filesystem::resize_file(text, std::uintmax_t{6} * 300'000'000);
    CHECK_CONTAINS(refusal(text), "past the limit of 200,000,000");
  }

  void exports_keep_every_digit_and_attribute() {
    const Pose pose{.rotation = rotation_from_vector({0.0, 0.0, std::numbers::pi / 2.0}),
                    .translation = {665187.522077, 5648349.895035, 1.0 / 3.0},
                    .scale = 1.5};
    const Cloud cloud = sample_cloud();
    for (const std::string_view extension :
         {"ply", "pcd", "npy", "xyz", "txt", "csv", "tsv", "asc"}) {
      const std::filesystem::path path = scratch_.path("größe 点." + std::string(extension));
      io::write_cloud(path, cloud, pose);
      const Cloud read = io::read_cloud(path);
      QCOMPARE(read.size(), cloud.size());
      QVERIFY2(read.colours == cloud.colours && read.intensities == cloud.intensities,
               path.c_str());
      QCOMPARE(read.triangles == cloud.triangles, extension == "ply");
      QVERIFY2(read.points[2] == pose(cloud.points[2]), path.c_str());
      QVERIFY2(read.normals.at(0).isApprox(Eigen::Vector3f::UnitY()), path.c_str());
    }
    CHECK_CONTAINS(message_of<FileError>([&] { io::write_cloud(scratch_.path("a.ptx"), cloud); }),
                   "extension must be ply");
  }

  void reports_progress_and_obeys_stop() {
    const Cloud cloud = large_cloud();
    for (const char* name : {"large.ply", "large.xyz"}) {
      io::write_cloud(scratch_.path(name), cloud);
      QVERIFY(io::read_cloud(scratch_.path(name)).points == cloud.points);
      std::stop_source stop;
      std::vector<double> fractions;
      const auto observer = [&](const Event& event) {
        if (const auto* fraction = std::get_if<FractionEvent>(&event)) {
          fractions.push_back(fraction->done);
          stop.request_stop();
        }
      };
      QVERIFY_THROWS_EXCEPTION(
          Cancelled, io::read_cloud(scratch_.path(name), RunControl(observer, stop.get_token())));
      QVERIFY(fractions.size() == 1 && fractions.front() < 0.2);
    }
  }

  void reads_the_files_of_real_programs() {
    REQUIRE_REAL_DATA();
    auto rows = data_table("formats.tsv");
    std::ranges::copy(data_table("survey-formats.tsv"), std::back_inserter(rows));
    for (TableRow& row : rows) {
      const std::filesystem::path path = data_folder() / row["file"];
      QCOMPARE(refusal(path), "");
      Cloud cloud = io::read_cloud(path);
      // The first table counts every finite record, and the second only valid returns.
      for (const io::Gap& gap : cloud.original->gaps) {
        if (gap.position.allFinite() && path.extension() != ".ptx") {
          cloud.points.push_back(gap.position);
        }
      }
      QVERIFY2(std::to_string(cloud.size()) == row["points"], path.c_str());
      const Box3 box = bounding_box(cloud.points);
      for (const int axis : {0, 1, 2}) {
        for (const auto& [column, read] :
             {std::pair{"min_", box.min()[axis]}, {"max_", box.max()[axis]}}) {
          const double expected = *parse_number(row[std::string(column) + "xyz"[axis]]);
          QVERIFY2(std::abs(read - expected) <= 2e-7 * std::abs(expected), path.c_str());
        }
      }
    }
  }
};

const bool cloud_file_registered = registered<CloudFileTest>();

}  // namespace certalign::test

#include "cloud_file_test.moc"
