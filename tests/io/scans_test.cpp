#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/records/field_values.hpp"
#include "tests/io/scratch.hpp"
#include "tests/samples/packed.hpp"
#include "tests/samples/survey_samples.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

/// E57 and PTX.
class ScansTest : public QObject {
  Q_OBJECT

  Scratch scratch_;

  Cloud read(const std::string& bytes, std::size_t scan = 0, const char* name = "in.e57") {
    return io::read_cloud(scratch_.write(name, bytes), {}, {.scan = scan});
  }

  QString refusal(const std::string& bytes, const char* name = "in.e57") {
    return message_of<FileError>([&] { read(bytes, 0, name); });
  }

  static E57SampleScan ball_scan() {
    const double quarter = std::acos(0.0);
    return {"",
            {E57Column::integers("sphericalRange", 0, 5000, {2000, 3000, 0, 4000}, "scale='0.001'"),
             E57Column::doubles("sphericalAzimuth", {0, quarter, 0, 1}),
             E57Column::doubles("sphericalElevation", {0, 0, 0, -quarter}),
             E57Column::integers("sphericalInvalidState", 0, 2, {0, 0, 2, 0})}};
  }

 private slots:
  void a_file_opens_as_all_its_scans_or_as_one() {
    const Sample sample = e57_sample();
    const Cloud all = read(sample.bytes);
    QVERIFY(all.points == sample.cloud.points && !all.viewpoint);
    QCOMPARE(io::field_values(all, "scan"), (std::vector{1.0, 1.0, 2.0, 2.0}));
    QCOMPARE(io::field_values(all, "returnIndex"), (std::vector{0.0, 0.0, 7.0, 7.0}));
    QCOMPARE(all.original->scans, (std::vector<std::string>{"North & west", "Scan 2"}));
    QCOMPARE(io::system_of(all).name(), "EPSG:32632");
    const Cloud first = read(sample.bytes, 1);
    QVERIFY(first.size() == 2 && first.viewpoint == Vector3(1, 2, 3));
    QVERIFY(read(sample.bytes, 2).points.back() == sample.cloud.points.back());
    CHECK_CONTAINS(message_of<FileError>([&] { read(sample.bytes, 3); }),
                   "2 scans, and so no scan 3");
    CHECK_CONTAINS(message_of<FileError>([&] { read("1 2 3\n", 2, "one.xyz"); }), "no scan 2");
  }

  void spherical_coordinates_become_cartesian_in_packets_of_any_size() {
    for (const std::size_t piece : {1, 3, 8, 1000}) {
      const Cloud cloud = read(e57_bytes({ball_scan()}, piece));
      QVERIFY(cloud.size() == 3 && cloud.dropped == 1);
      QVERIFY(cloud.points[0].isApprox(Vector3(2, 0, 0)) &&
              cloud.points[1].isApprox(Vector3(0, 3, 0)) &&
              cloud.points[2].isApprox(Vector3(0, 0, -4)));
    }
  }

  void any_changed_byte_of_an_e57_file_is_noticed() {
    const std::string whole = e57_sample().bytes;
    for (std::size_t at = 0; at < whole.size(); at += 3) {
      std::string bytes = whole;
      bytes[at] ^= 0x10;
      CHECK_CONTAINS(refusal(bytes), at < 48 ? "in.e57" : "checksum is wrong");
    }
  }

  void a_lying_e57_file_is_refused_with_its_place() {
    E57SampleScan scan = ball_scan();
    scan.more_claimed = 100'000'000;
    CHECK_CONTAINS(refusal(e57_bytes({scan})), "scan 1: it claims 100,000,004 points");
    scan.more_claimed = 1;
    CHECK_CONTAINS(refusal(e57_bytes({ball_scan(), scan})), "scan 2, point 5: its data ends");
    scan = ball_scan();
    scan.columns[0].values[1] = 8000;
    CHECK_CONTAINS(refusal(e57_bytes({scan})),
                   "point 2: its 'sphericalRange' lies above the maximum");
    const auto edited = [&](const std::string& old, const std::string& part) {
      std::string bytes = e57_bytes({ball_scan()}, 1000);
      mend_e57_sums(bytes.replace(bytes.find(old), part.size(), part));
      return refusal(bytes);
    };
    CHECK_CONTAINS(edited("</prototype>", "<<"), "XML section, byte");
    CHECK_CONTAINS(edited("fileOffset='48'", "fileOffset='-1'"), "'-1' cannot be its fileOffset");
    CHECK_CONTAINS(edited("fileOffset='48'", "fileOffset='99'"), "binary section of scan 1");
    CHECK_CONTAINS(edited("sphericalAz", "other_____"), "neither Cartesian nor spherical");
    CHECK_CONTAINS(
        edited(packed<std::uint16_t>(false, 2, 3), packed<std::uint16_t>(false, 1, 60'000)),
        "impossible length");
  }

  void ptx_keeps_its_scans_and_its_grid() {
    const std::string frame = "1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n";
    const std::string first =
        "2\n2\n9 8 7\n" + frame + "9 8 7 1\n1 0 0 0.1\n0 0 0 0.5\n0 1 0 0.3\n0 0 1 0.4\n";
    const std::string both = first + "1\n1\n0 0 0\n" + frame + "0 0 0 1\n4 5 6 0.2 10 20 30\n";
    QCOMPARE(read(both, 0, "a.ptx").size(), 4U);
    const Cloud cloud = read(both, 1, "a.ptx");
    QVERIFY(cloud.viewpoint == Vector3(9, 8, 7) && cloud.points.front() == Vector3(10, 8, 7));
    QVERIFY(io::write_cloud(scratch_.path("a.pcd"), cloud, {.translation = {1, 1, 1}})
                .at(0)
                .ends_with("format: the scanner's position."));
    CHECK_CONTAINS(QString::fromStdString(scratch_.read("a.pcd").substr(0, 200)),
                   "WIDTH 2\nHEIGHT 2\nVIEWPOINT 0 0 0 1 0 0 0");
    QCOMPARE(io::read_cloud(scratch_.path("a.pcd")).original->gaps.at(0).record, 1U);
    CHECK_CONTAINS(refusal(first.substr(0, first.size() - 10), "a.ptx"),
                   "line 13: it is cut off within scan 1");
    CHECK_CONTAINS(refusal("99999999\n99999999\n" + first.substr(4), "a.ptx"), "line 2: a grid of");
  }
};

const bool scans_registered = registered<ScansTest>();

}  // namespace certalign::test

#include "scans_test.moc"
