#include <QProcess>
#include <QRegularExpression>
#include <QScopeGuard>
#include <QStringEncoder>
#include <clocale>
#include <cstdlib>

#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/file_kind.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/io/reports/report_json.hpp"
#include "tests/io/scratch.hpp"
#include "tests/samples/packed.hpp"
#include "tests/samples/samples.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::test {

/// Clouds, pairs and matrices as people save them.
class TableTest : public QObject {
  Q_OBJECT

  Scratch scratch_;

  std::filesystem::path saved(const QString& text, const char* name = "table.TXT") {
    return scratch_.write(name, text.toStdString());
  }

  /// The points as "x y z|x y z", or the error.
  QString points_in(const QString& text, const io::ReadOptions& options = {}) {
    QStringList points;
    const QString error = message_of<Error>([&] {
      for (const Vector3& point : io::read_cloud(saved(text), {}, options).points) {
        points << QString::fromStdString(exact_text(point.x()) + " " + exact_text(point.y()) + " " +
                                         exact_text(point.z()));
      }
    });
    return error + points.join('|');
  }

  /// Rows that are parted by single spaces, below a header, in other spellings.
  static QStringList spellings(const QString& header, const QString& rows) {
    QStringList forms;
    for (const QString separator : {" ", "   ", "\t", ",", ", ", ";", " ; ", "|"}) {
      for (QString form :
           {rows, header + rows, "Scan 7 of the north wall\n\n" + header.toUpper() + rows,
            "# " + header + QString(rows).replace("\n", "\n\n"),
            QString(header).replace("\n", " note\n") + QString(rows).replace("\n", " ok\n")}) {
        form.replace(" ", separator);
        forms << form << QString(form).replace("\n", separator + "\r\n");
        const QString quoted = QString(form).replace(QRegularExpression("(-?[\\d.]+)"), "\"\\1\"");
        forms << quoted << QString(quoted).replace('.', ',');
        if (!separator.contains(',')) {
          forms << form.replace('.', ',');
        }
      }
    }
    return forms;
  }

 private slots:
  void every_spelling_gives_the_same_cloud() {
    for (const QString& form : spellings("x y z\n", "1.5 -2.25 3\n4 5.125 -6\n")) {
      QVERIFY2(points_in(form) == "1.5 -2.25 3|4 5.125 -6", qPrintable(form + points_in(form)));
    }
  }

  void every_spelling_gives_the_same_pairs() {
    for (const QString& form :
         spellings("sx sy sz tx ty tz\n", "1.5 2 3 4 5 6.25\n7 8 9 1 2 -0.5\n")) {
      const Correspondences pairs = io::read_pairs(saved(form));
      QVERIFY2(pairs.source == (std::vector<Vector3>{{1.5, 2, 3}, {7, 8, 9}}) &&
                   pairs.target == (std::vector<Vector3>{{4, 5, 6.25}, {1, 2, -0.5}}),
               qPrintable(form));
      QVERIFY2(io::kind_of_file(saved(form)) == io::FileKind::pairs, qPrintable(form));
    }
  }

  void every_spelling_gives_the_same_matrix() {
    const QString rows = "0.6 -0.8 0 1.5\n0.8 0.6 0 -2\n0 0 1 3.25\n0 0 0 1\n";
    Matrix4 expected;
    expected << 0.6, -0.8, 0, 1.5, 0.8, 0.6, 0, -2, 0, 0, 1, 3.25, 0, 0, 0, 1;
    QStringList forms = spellings("a b c d\n", rows);
    forms << rows.chopped(8) << QString(rows).replace('\n', ' ')
          << "T = [" + QString(rows).replace('\n', ';') + "]"
          << "array([[" + rows.trimmed().replace(' ', ", ").replace("\n", "],\n [") +
                 "]], dtype=float32)"
          << ",0,1,2,3\n0,0.6,-0.8,0.0,1.5\n1,0.8,0.6,0.0,-2.0\n2,0.0,0.0,1.0,3.25\n3,0.0,0.0,0.0,"
             "1.0\n";
    for (const QString& form : forms) {
      QVERIFY2(io::parse_matrix(form.toStdString()).matrix().isApprox(expected, 1e-15),
               qPrintable(form));
      QVERIFY2(io::kind_of_file(saved(form)) == io::FileKind::matrix, qPrintable(form));
    }
    CHECK_CONTAINS(message_of<FileError>([&] { io::parse_matrix(rows.chopped(19).toStdString()); }),
                   "8 numbers");
    CHECK_CONTAINS(message_of<FileError>([] { io::parse_matrix("\xFE\xFF["); }),
                   "pasted text: it is cut off");
    CHECK_CONTAINS(message_of<FileError>([] { io::parse_matrix("-1 0 0 0\n0 1 0 0\n0 0 1 0"); }),
                   "mirrors");
    CHECK_CONTAINS(message_of<FileError>(
                       [] { io::parse_matrix("0 1 0 0\n-1 0 0 0\n0 0 1 0\n0.002 0 0.001 1"); }),
                   "Transpose it");
  }

  void a_pair_header_says_which_side_and_which_axis() {
    for (const char* text :
         {"id,target_E,target_N,target_H,source_E,source_N,source_H\nP,4,5,6,1,2,3\n",
          "reference x;reference y;reference z;aligned x;aligned y;aligned z\n4;5;6;1;2;3\n",
          "Name,X,Y,Z,Northing,Easting,Elevation\nP,1,2,3,5,4,6\n",
          "x_ref y_ref z_ref x y z\n4 5 6 1 2 3\n", "Y,X,Z,Y,X,Z\n2,1,3,5,4,6\n",
          "dx,dy,dz,xTo,yTo,zTo,xFrom,yFrom,zFrom\n0,0,0,4,5,6,1,2,3\n",
          "left_x,right_x,left_y,right_y,left_z,right_z\n1,4,2,5,3,6\n"}) {
      const Correspondences pairs = io::read_pairs(saved(text));
      QVERIFY2(pairs.source.at(0) == Vector3(1, 2, 3) && pairs.target.at(0) == Vector3(4, 5, 6),
               text);
    }
  }

  void a_matrix_is_found_in_other_programs_files() {
    const QString rows = "0 -1 0 1.5\n1 0 0 2\n0 0 1 3\n0 0 0 1\n";
    const QString identity = "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n";
    const Pose pose = io::parse_matrix(rows.toStdString());
    const std::string header = "{'descr':'|i1','fortran_order':True,'shape':(3,4)}";
    for (const std::string& bytes :
         {("[09:30:11] RMS: 0.01\n[09:30:11] " + rows).toStdString(),
          ("0 1 2\n" + rows).toStdString(),
          ("2\na.ply\n#\n" + identity + "b.ply\n#\n" + rows + "0\n").toStdString(),
          io::report_json({.support = {.inliers = all_pairs(50'000)}, .final_pose = pose})}) {
      QVERIFY2(io::read_matrix(scratch_.write("m.txt", bytes)) == pose,
               bytes.substr(0, 40).c_str());
      QCOMPARE(io::kind_of_file(scratch_.path("m.txt")), io::FileKind::matrix);
    }
    const Pose read = io::read_matrix(
        scratch_.write("m.npy", "\x93NUMPY" + packed<char>(false, 1, 0, header.size(), 0) + header +
                                    packed<char>(false, 0, 1, 0, -1, 0, 0, 0, 0, 1, 7, 8, 9)));
    QVERIFY(read.rotation == pose.rotation && read.translation == Vector3(7, 8, 9));
    CHECK_CONTAINS(message_of<FileError>([&] {
                     io::parse_matrix(("0 1 2\n" + rows + "1 2 2\n" + rows).toStdString());
                   }),
                   "2 matrices");
  }

  void a_rounded_matrix_is_tidied_among_its_points() {
    const Vector3 site(512'300, 5'403'200, 310);
    Matrix4 matrix =
        Pose{.rotation = rotation_from_vector({0.01, 0.02, 0.7}), .translation = {3e5, -2e4, 9}}
            .matrix();
    matrix = (1e6 * matrix).array().round() / 1e6;
    const Vector3 point = site + Vector3(60, -80, 5);
    const Vector3 as_written = (matrix * point.homogeneous()).head<3>();
    CHECK_NEAR((pose_from_matrix(matrix, site)(point) - as_written).norm(), 0.0, 2e-4);
    QVERIFY((pose_from_matrix(matrix)(point) - as_written).norm() > 0.1);
  }

  void reads_or_says_why_not_data() {
    QTest::addColumn<QString>("text");
    QTest::addColumn<QString>("result");
    const auto row = [](const char* name, const QString& text, const QString& result) {
      QTest::newRow(name) << text << result;
    };
    const QString both = "^1.5 2 3\\|4 5 6$";
    row("by name", "id,z,y,x\n7,3,2,1.5\n8,6,5,4\n", both);
    row("survey names", "Point;Northing;Easting;Elevation\n1;2;1,5;3\n2;5;4;6\n", both);
    row("units", "X (m) Y (m) Z (m)\nm m m\n1.5 2 3\n4 5 6\n", both);
    row("CloudCompare", "//Y,X,Z\n2\n2,1.5,3\n5,4,6\n", both);
    row("labels", "Pt 1\t1.5\t2\t3\n\t4\t5\t6\n", both);
    row("quoted label", "\"a, \"\"b\"\" #\",1.5,2,3\nc,4,5,6\n", both);
    row("remarks", "1.5 2 3 # first\n# gap\n4 5 6 top of wall 2\n", both);
    row("mixed separators", "1.5 2 3\t9\t9\t9\n4 5 6\t9\t9\t9\n", both);
    row("commas and blanks", "1.5, 2, 3 9 9 9\n4, 5, 6 9 9 9\n", both);
    row("empty rows", "x;y;z\n;;\n1,5;2;3\n;;\n4;5;6\n", both);
    row("joined files", "x y z\n1.5 2 3\nx y z\n4 5 6\n", both);
    row("one cell a row", "\"1.5 2 3\"\n\"4 5 6\"\n", both);
    row("exponents", "+15e-1 0.2D+01 3.\n4 5 .6E1\n", both);
    row("not finite", "x,y,z,i\n1.5,2,3,0\nNaN,1,1,0\n-1.#IND,1,1,0\n,,,0\n4,5,6,0\n", both);
    row("typography", "\u22121.5\u00A02 3\n", "^-1.5 2 3$");
    row("grouped", "1.234,5;2.000;3\n", "^1234.5 2000 3$");
    row("grouped in quotes", "\"1,234.5\",\"2,000\",3\n", "^1234.5 2000 3$");
    row("grouped by spaces", "1 234,5;2 000;3\n", "^1234.5 2000 3$");
    row("millimetres", "1,234;2,000;3\n", "^1.234 2 3$");
    row("doubtful commas", "1,234\t2,000\t3\n", "decimals or thousands");
    row("two marks", "1,5;2,5;3\n1.234;2;3\n", "line 2: '1.234' in column 1 is ambiguous");
    row("commas twice", "1,05,2,5,3,5\n", "commas seem both");
    row("commas twice, header", "x,y,z\n1,5,2,5,3,5\n",
        "header names 3 columns but its rows have 6");
    row("header beyond the rows", "id;x;y;z\n1;2;3\n4;5;6\n",
        "puts 'z' in column 4 but its rows have 3");
    row("junk", "1 2 3\n4 five 6\n", "line 2: 'five' in column 2 is not a number");
    row("junk first", "1 two 3\n4 5 6\n", "line 1: 'two'");
    row("short first", "1 2\n4 5 6\n", "line 1: the row has 2 values");
    row("hole", "1,2,3\n4,,6\n", "line 2: column 2 is empty");
    row("cut off", "1 2 3 9\n4 5 6", "line 2: .*cut off");
    row("long row", "1,2,3\n1,2,3\n4,5,5,6\n", "line 3: the row has 4 values");
    row("line break in a label", "\"a\nb\",1.5,2,3\n6\" pipe,4,5,6\n", both);
    row("open quote", "a,1.5,2,3\n\"b,4,5,6\n", "line 2: a quote is never closed");
    row("fenced", "```\n1.5 2 3\n4 5 6\n```\n", both);
    row("total", "n,x,y,z\na,1,2,3\nTotal,1,2,3\n", "line 3: the row 'Total'");
    row("lost column", "1.5,,3,10\n4,,6,20\n", "a column without numbers");
    row("failed formula", "1.5,2,3\n#N/A,5,6\n", "line 2: '#N/A' in column 1 is not a number");
    row("failed formula, blanks", "1.5 2 3\n#WERT! 5 6\n", "line 2: '#WERT!' in column 1");
    row("failed first row", "#REF!,#REF!,#REF!\n1.5,2,3\n", "line 1: '#REF!'");
    row("missing first row", "x,y,z\nNA,NA,NA\n1.5,2,3\n", "line 2: 'NA'");
    row("row put aside", "#!/bin/plot\n1.5,2,3\n#7,8,9\n#Why?\n4,5,6 #7,8\n", both);
    row("picked points", "Point #0,1.5,2,3\nPoint #1,4,5,6\n", both);
    row("shape in a comment", "# N x 3\n1.5 2 3\n4 5 6\n", both);
    row("compass", "N,E,H\n2,1.5,3\n5,4,6\n", both);
    row("compass, spelled out", "N,Easting,H,Code\n2,1.5,3,7\n5,4,6,7\n", both);
    row("shouted comments", "1.5 2 3\n#NOTE! Do not edit\n4 5 6\n#END!\n", both);
    row("short comment", "# x y z\n1.5 2 3 9\n4 5 6 9\n", both);
    row("short comment, other order", "# y x z\n2.5 1.5 3 9\n", "header names 3 columns");
    row("numbered millimetres", "1 120 -340 56\n2 130 350 57\n3 90 310 52\n", "number the rows");
    row("numbered by NumPy", "0e0 1.5 2 3\n1e0 4 5 6\n2e0 7 8 9\n", "number the rows");
    row("two columns", "1.5,2.5\n3.5,4.5\n", "at least three numbers");
    row("other names", "a,b,c,d\n1.5,2,3,4\n", "does not say which");
    row("no z", "x,y,intensity\n1.5,2,3\n", "no column z, and 'intensity' is no coordinate");
    row("polar", "# angle range rssi\n1.5 2 3\n", "no column x, and 'angle'");
    row("numbered plane", "id;x;y\n1;2,5;3\n", "no column z, and 'id'");
    row("tracks",
        "# ID, X, Y, Z, ERROR, TRACK[] as (IMAGE, INDEX)\n7 1.5 2 3 0.5 1 2\n8 4 5 6 0.5 1 2 3 "
        "4\n9 7 8 9 0.5 1 2 3 4 5 6\n",
        "^1.5 2 3\\|4 5 6\\|7 8 9$");
    row("twice named", "x,y,z,x\n1.5,2,3,4\n", "more than one column called 'x'");
  }

  void reads_or_says_why_not() {
    QFETCH(QString, text);
    QFETCH(QString, result);
    CHECK_CONTAINS(points_in(text), QRegularExpression(result));
  }

  void ambiguous_columns_come_with_a_question() {
    const QString text = "1 1.5 2.5 3.5\n2 4.5 5.5 6.5\n";
    io::ColumnQuestion question;
    try {
      io::read_cloud(saved(text));
    } catch (const io::AmbiguousColumns& error) {
      question = error.question();
    }
    QCOMPARE(question.suggested, (std::vector<std::size_t>{1, 2, 3}));
    QCOMPARE(question.names.back(), "Column 4");
    QCOMPARE(question.rows.at(1).at(1), "4.5");
    QCOMPARE(points_in(text, {.columns = {2, 1, 3}}), "2.5 1.5 3.5|5.5 4.5 6.5");
    CHECK_CONTAINS(points_in(text, {.columns = {1, 2, 4}}), "no column 5");
    CHECK_CONTAINS(points_in(text, {.columns = {1, 1, 2}}), "3 different columns");
  }

  void the_suggested_columns_pass_over_point_numbers() {
    io::ColumnQuestion question;
    try {
      io::read_cloud(saved("Punkt;Ost;Nord;Höhe\n7;1,5;2,5;3,5\n9;4,5;5,5;6,5\n"));
    } catch (const io::AmbiguousColumns& error) {
      question = error.question();
    }
    QCOMPARE(question.suggested, (std::vector<std::size_t>{1, 2, 3}));
  }

  void a_rising_x_is_not_taken_for_point_numbers() {
    const Cloud cloud =
        io::read_cloud(saved("10.5 7.5 1.2 90\n11.5 7.5 1.3 80\n12.5 7.5 1.1 85\n"));
    QVERIFY(cloud.points.at(2) == Vector3(12.5, 7.5, 1.1));
    QCOMPARE(io::read_cloud(saved("0 0 0 255 0 0\n1 5 0 0 255 0\n2 0 7 0 0 255\n")).colours.size(),
             3U);
  }

  void a_scalar_after_the_colour_is_told_by_its_spelling() {
    const Cloud cloud =
        io::read_cloud(saved("1.5 2 3 12 40 200 35.000000\n4 5 6 1 2 3 9.000000\n"));
    QVERIFY(cloud.colours.at(0) == (Colour{12, 40, 200}));
    QCOMPARE(cloud.intensities, (std::vector{35.0F, 9.0F}));
  }

  void the_scans_of_a_pts_file_may_differ_in_their_attributes() {
    const QString coloured = "300\n" + QString("1.5 2 3 -900 12 40 200\n").repeated(300);
    const Cloud cloud = io::read_cloud(saved(coloured + "0\n2\n4 5 6 -7\n7 8 9 -8\n", "a.pts"));
    QVERIFY(cloud.size() == 302 && cloud.points.back() == Vector3(7, 8, 9));
    QVERIFY(cloud.intensities.back() == -8.0F && cloud.colours.at(0) == (Colour{12, 40, 200}));
    CHECK_CONTAINS(message_of<FileError>(
                       [&] { io::read_cloud(saved(coloured + "2\n4 5 6 -7\n8 9 -8\n", "a.pts")); }),
                   "line 304: the row has 3 values");
  }

  void pairs_and_matrices_survive_other_encodings() {
    const auto encoded = [&](const QString& text, QStringEncoder::Encoding encoding) {
      const QByteArray bytes = QStringEncoder(encoding, QStringEncoder::Flag::WriteBom)(text);
      return scratch_.write("table.CSV", bytes.toStdString());
    };
    for (const auto encoding :
         {QStringEncoder::Utf8, QStringEncoder::Utf16LE, QStringEncoder::Utf16BE}) {
      QVERIFY(io::read_pairs(encoded("1,5;2;3;4;5;6\r\n", encoding)).source ==
              std::vector{Vector3(1.5, 2, 3)});
      QVERIFY(io::read_matrix(encoded("1\t0\t0\t1,5\r\n0\t1\t0\t2\r\n0\t0\t1\t3\r\n", encoding))
                  .translation == Vector3(1.5, 2, 3));
    }
  }

  void reads_and_writes_a_bound_for_each_pair() {
    for (const char* text : {"sx sy sz tx ty tz noise_bound\n1 2 3 4 5 6 0.5\n7 8 9 1 2 3 2\n",
                             "Noise Bound;sx;sy;sz;tx;ty;tz\n0,5;1;2;3;4;5;6\n2;7;8;9;1;2;3\n"}) {
      const std::filesystem::path path = saved(text);
      const Correspondences pairs = io::read_pairs(path);
      QVERIFY2(
          pairs.noise_bounds == (std::vector{0.5, 2.0}) && pairs.target.at(1) == Vector3(1, 2, 3),
          text);
      io::write_pairs(path, pairs);
      QCOMPARE(io::read_pairs(path).noise_bounds, pairs.noise_bounds);
    }
    CHECK_CONTAINS(message_of<FileError>([&] {
                     io::read_pairs(saved("sx sy sz tx ty tz noise_bound\n1 2 3 4 5 6 0\n"));
                   }),
                   "line 2: the noise bound must be a positive length");
  }

  void reads_points_lines_and_planes() {
    const Correspondences pairs = io::read_pairs(saved(
        "POINT 1 2 3 4 5 6\nline 1 2 3 4 5 6 0 0 2\n7 8 9 1 2 3\nplane 1 2 3 4 5 6 0 -1 0\n"));
    QCOMPARE(pairs.primitives,
             (std::vector{Primitive::point, Primitive::line, Primitive::point, Primitive::plane}));
    QVERIFY(pairs.directions[1] == Vector3::UnitZ() && pairs.source[2] == Vector3(7, 8, 9));
    const auto refusal = [&](const QString& text) {
      return message_of<FileError>([&] { io::read_pairs(saved(text)); });
    };
    CHECK_CONTAINS(refusal("plane 1 2 3 4 5 6 0 0 0\n"), "not zero");
    CHECK_CONTAINS(refusal("line 1 2 3 4 5 6 0 0 1\nplain 1 2 3 4 5 6 0 0 1\n"), "not 'plain'");
    CHECK_CONTAINS(refusal("1 2 3 4 5 6\n1 2 nan 4 5 6\n"), "line 2: 'nan' is not a finite");
    CHECK_CONTAINS(refusal("x,y,z,nx,ny,nz\n1,2,3,0,0,1\n"), "a point cloud, not correspondences");
    CHECK_CONTAINS(refusal(QString("1 2 3 4 5 6\n").repeated(1'000'001)),
                   "limit of 1,000,000 correspondences");
  }

  void six_columns_with_colours_or_normals_are_a_cloud() {
    QCOMPARE(io::kind_of_file(saved("1.5 2 3 255 0 9\n4 5 6 7 8 9\n")), io::FileKind::cloud);
    QCOMPARE(io::kind_of_file(saved("1.5 2 3 0.6 0.8 0\n4 5 6 0 0 1\n")), io::FileKind::cloud);
    QCOMPARE(io::kind_of_file(saved("1.5 2 3 0.6 0.1 0\n4 5 6 0 0 1\n")), io::FileKind::pairs);
    QCOMPARE(io::kind_of_file(scratch_.path("missing.txt")), io::FileKind::cloud);
  }

  void a_german_locale_changes_nothing() {
    if (!std::filesystem::exists("/usr/share/i18n/locales/de_DE")) {
      QSKIP("The system has no definition of the German locale.");
    }
    QCOMPARE(QProcess::execute("localedef",
                               {"-i", "de_DE", "-f", "ISO-8859-1", scratch_.path("de_DE").c_str()}),
             0);
    qputenv("LOCPATH", scratch_.folder().c_str());
    const auto restore = qScopeGuard([] { std::setlocale(LC_ALL, "C.UTF-8"); });
    QVERIFY(std::setlocale(LC_ALL, "de_DE") != nullptr);
    qunsetenv("LOCPATH");
    QCOMPARE(std::strtod("7.75", nullptr), 7.0);
    for (const Sample& sample : text_samples()) {
      QVERIFY2(
          io::read_cloud(scratch_.write(sample.name, sample.bytes)).points == sample.cloud.points,
          sample.name.c_str());
    }
    QCOMPARE(io::read_pairs(saved("7.75 2 3 4 5 6\n")).source.at(0).x(), 7.75);
    QCOMPARE(io::parse_matrix("1 0 0 7.75\n0 1 0 0\n0 0 1 0\n").translation.x(), 7.75);
    io::write_cloud(scratch_.path("out.xyz"), sample_with(""));
    QVERIFY(scratch_.read("out.xyz").starts_with("1.5 -2.25 3\n"));
    QVERIFY(io::matrix_text({.translation = {7.75, 0, 0}}).starts_with("1 0 0 7.75\n"));
  }

  void reads_real_pair_files_and_matrices() {
    REQUIRE_REAL_DATA();
    for (TableRow& row : data_table("matches.tsv")) {
      QCOMPARE(std::to_string(io::read_pairs(data_folder() / row["file"]).size()), row["pairs"]);
      QVERIFY2(io::kind_of_file(data_folder() / row["file"]) == io::FileKind::pairs,
               row["file"].c_str());
      QCOMPARE(message_of<FileError>([&] { io::read_matrix(data_folder() / row["truth"]); }), "");
    }
  }
};

const bool table_registered = registered<TableTest>();

}  // namespace certalign::test

#include "table_test.moc"
