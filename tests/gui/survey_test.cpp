#include <QDir>
#include <QHeaderView>
#include <QJsonDocument>
#include <QJsonObject>
#include <QMenu>
#include <QTabWidget>

#include "app/gui/files/project/project_file.hpp"
#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/surveying/control/control_files.hpp"
#include "engine/synthetic/scenes.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/gui/driver/tables.hpp"
#include "tests/samples/survey_samples.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/simulated_survey.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::test {

class SurveyWindowTest : public QObject {
  Q_OBJECT

  const SimulatedSurvey toy_ = round_the_toy(4, 5);

  QStringList write_folder(const Driver& user, std::size_t count) const {
    QDir().mkpath(user.path("site"));
    QStringList paths;
    for (std::size_t scan = 0; scan < count; ++scan) {
      paths << user.path(QString("site/s%1.ply").arg(scan));
      io::write_cloud(gui::native_path(paths.last()), *toy_.inputs[scan].cloud);
    }
    return paths;
  }

  static const gui::SurveyWork& survey_of(const Driver& user) {
    return user.bench.document.survey().value();
  }

  static std::ptrdiff_t links_in_use(const Driver& user) {
    return std::ranges::count(survey_of(user).result->links, true, &surveying::Link::used);
  }

  static widgets::SceneView& settled_site(const Driver& user) {
    user.wait_for_scene();
    return user.bench.scene;
  }

 private slots:
  void a_link_is_opened_fixed_dropped_and_added() {
    Driver user;
    user.drop(write_folder(user, 3));
    CHECK_CONTAINS(user.text_in("survey-panel"), "3 scans");
    user.click("register");
    widgets::SceneView& site = settled_site(user);
    CHECK_CONTAINS(user.text_in("survey-panel"), "All 3 scans in one frame");
    QCOMPARE(links_in_use(user), 3);

    QTest::mouseClick(&site, Qt::LeftButton, {},
                      (0.5 * (site.node_of(0) + site.node_of(1))).toPoint());
    user.wait();
    QVERIFY(!user.find<QWidget>("survey-panel").isVisible());
    QCOMPARE((QSet{user.work().source.name, user.work().target.name}),
             (QSet<QString>{"s0.ply", "s1.ply"}));
    const surveying::Link opened = survey_of(user).result->links.at(0);
    CHECK_CONTAINS(user.text_in("result"), QString::fromStdString(opened.reason));
    CHECK_CONTAINS(user.text_in("result"), widgets::percent_label(opened.overlap));
    user.choose("swap");
    user.click("register");
    user.wait();
    user.accept_offer("link-prompt", "Fix at This Pose");
    user.wait();
    const surveying::UserConstraint fixed = survey_of(user).plan.user_constraints.at(0);
    QCOMPARE_LT(distance_over(survey_of(user).scans()[fixed.source], fixed.pose.value(),
                              toy_.truth_between(fixed.source, fixed.target)),
                0.001);
    QVERIFY(user.find<QWidget>("survey-panel").isVisible() &&
            survey_of(user).result->links.at(0).from == surveying::LinkOrigin::hand);

    click_row(user.find<QTableView>("survey-links"), 1);
    user.click("drop-link-button");
    user.wait();
    QCOMPARE(links_in_use(user), 2);
    CHECK_CONTAINS(text_at(user.find<QTableView>("survey-scans"), 2, 1), "one link");
    user.choose("undo");
    user.wait();
    QCOMPARE(links_in_use(user), 3);
    user.choose("redo");
    user.wait();

    click_row(user.find<QTableView>("survey-scans"), 0);
    click_row(user.find<QTableView>("survey-scans"), 2, Qt::ControlModifier);
    user.click("add-link-button");
    user.wait();
    QVERIFY(!user.work().start);
    user.choose("fix-link");
    user.wait();
    QVERIFY(links_in_use(user) == 3 && survey_of(user).plan.user_constraints.size() == 2);
  }

  void work_on_a_link_outlasts_a_visit_and_a_project_and_shares_the_undo_stack() {
    Driver user;
    user.drop(write_folder(user, 3));
    user.click("register");
    user.wait();
    const auto open_first_link = [&user] {
      click_row(user.find<QTableView>("survey-links"), 0);
      user.click("open-link-button");
      user.wait();
    };
    open_first_link();
    user.bench.document.edit_pairs("pick", [&user](gui::PairEdits& edits) {
      edits.picked.push_back(
          gui::key_of(user.work().source.cloud->points[0], user.work().target.cloud->points[0]));
    });
    const Pose pose = user.report().final_pose;
    user.choose("back-to-survey");
    QVERIFY(user.work().empty());
    user.choose("undo");
    QVERIFY(user.work().has_clouds() && user.work().edits.picked.empty());
    user.choose("redo");
    user.choose("back-to-survey");

    user.choose("save-as");
    user.answer_with_file(user.path("work.certalign"));
    user.choose("close");
    user.drop({user.path("work.certalign")});
    open_first_link();
    QVERIFY(user.work().edits.picked.size() == 1 && user.report().final_pose == pose);
  }

  void scans_are_added_to_a_pair_and_removed_and_undo_brings_back_each_result() {
    Driver user;
    const QStringList paths = write_folder(user, 4);
    user.drop(paths.mid(0, 2));
    user.click("register");
    user.wait();
    const gui::SharedRun pair = user.bench.document.result();
    for (const QString& path : paths.mid(2)) {
      user.choose("add-scans");
      user.answer_with_file(path);
      user.wait();
    }
    CHECK_CONTAINS(user.text_in("survey-panel"), "All 4 scans in one frame");
    auto& scans = user.find<QTableView>("survey-scans");
    click_row(scans, 2);
    user.choose("make-reference");
    user.wait();
    const auto whole = survey_of(user).result;
    click_row(scans, 1);
    user.click("remove-scans-button");
    user.wait();
    CHECK_CONTAINS(user.text_in("survey-panel"), "All 3 scans in one frame");
    QCOMPARE(survey_of(user).scans().at(survey_of(user).plan.reference.value()).input.name,
             "s2.ply");
    user.choose("undo");
    QVERIFY(survey_of(user).result == whole && survey_of(user).scans().size() == 4);
    for (int step = 0; step < 3; ++step) {
      user.choose("undo");
    }
    user.wait();
    QVERIFY(!user.bench.document.survey() && user.bench.document.result() == pair);
  }

  void the_tools_measure_cut_clip_and_compare_all_the_scans() {
    Driver user;
    user.drop(write_folder(user, 3));
    user.press(Qt::Key_M);
    widgets::SceneView& site = settled_site(user);
    const auto measure = [&] {
      for (const std::size_t scan : {0U, 2U}) {
        const Vector3 point = survey_of(user).read->drawn[scan]->points[scan * 1000];
        user.wait_for_scene();
        QTest::mouseClick(&site, Qt::LeftButton, {}, site.place_of(scan, point).toPoint());
      }
      return user.text_in("measure-prompt").section('\n', 1);
    };
    CHECK_CONTAINS(measure(), "not in one frame");
    user.click("register");
    const double measured = measure().section(' ', 0, 0).toDouble();
    const std::vector<widgets::PickedPoint> pins = user.work().inspection.ruler;
    const auto truly_at = [&](const widgets::PickedPoint& pin) {
      return toy_.truths.at(pin.scan.value())(pin.point);
    };
    CHECK_NEAR(measured, (truly_at(pins.at(0)) - truly_at(pins.at(1))).norm(), 5e-4);

    const QColor colour = widgets::scan_colour(0);
    const int whole = user.pixels_like(colour);
    user.press(Qt::Key_S);
    user.type("section-z", "-0.2");
    CHECK_NEAR(user.work().inspection.section.value().centre.z(), -0.2, 1e-12);
    user.wait_for_scene();
    QVERIFY(user.pixels_like(colour) > 10 && user.pixels_like(colour) < whole / 3);
    user.choose("section");
    user.choose("look-home");
    user.choose("clip");
    user.wait_for_scene();
    const int boxed = user.pixels_like(colour);
    widgets::ClippingBox box = user.work().inspection.clipping_box.value();
    box.high.z() = std::lerp(box.low.z(), box.high.z(), 0.25);
    emit site.clipping_box_dragged(box);
    user.wait_for_scene();
    QCOMPARE_LT(user.pixels_like(colour), boxed * 2 / 3);
    user.choose("clip");

    const QColor near = widgets::ramp_colour(0.55);
    user.wait_for_scene();
    const int before = user.pixels_like(near);
    user.choose("deviation");
    user.wait_for_scene();
    QCOMPARE_GT(user.pixels_like(near), before + 500);
  }

  void an_indoor_survey_is_shown_without_its_ceilings_and_its_links_sort() {
    Driver user;
    user.choose("demo-survey");
    widgets::SceneView& site = settled_site(user);
    const auto highest_pick = [&] {
      double highest = 0.0;
      const auto picked = connect(
          &site, &widgets::SceneView::scan_point_picked, this,
          [&](std::size_t, const Vector3& point) { highest = std::max(highest, point.z()); });
      for (const Vector3& point : sample_of(survey_of(user).read->drawn[0]->points, 30)) {
        QTest::mouseClick(&site, Qt::LeftButton, {}, site.place_of(0, point).toPoint());
      }
      disconnect(picked);
      return highest;
    };
    user.press(Qt::Key_M);
    const double cut = highest_pick();
    user.choose("show-ceilings");
    QCOMPARE_GT(highest_pick(), cut + 0.4);

    auto& links = user.find<QTableView>("survey-links");
    links.horizontalHeader()->setSortIndicator(4, Qt::DescendingOrder);
    const auto overlap_in = [&](int row) { return text_at(links, row, 4).remove('%').toDouble(); };
    for (int row = 1; row < links.model()->rowCount(); ++row) {
      QCOMPARE_GE(overlap_in(row - 1), overlap_in(row));
    }
  }

  void one_click_takes_one_of_the_ways_to_join_a_symmetric_room() {
    Driver user;
    QStringList paths = write_folder(user, 1);
    for (const double x : {-0.9, 0.7}) {
      paths << user.path(QString("site/room%1.ply").arg(paths.size()));
      io::write_cloud(
          gui::native_path(paths.last()),
          synthetic::scan_scene(synthetic::twin_room_scene(),
                                {.position = {x, 0.3, 1.5}, .columns = 250, .rows = 90}));
    }
    user.drop(paths);
    user.click("register");
    user.wait();
    QVERIFY(survey_of(user).result->groups.size() == 3 &&
            survey_of(user).result->joins.size() >= 2);
    user.find<QTabWidget>("survey-tabs").setCurrentIndex(2);
    click_row(user.find<QTableView>("survey-joins"), 1);
    user.click("take-join-button");
    user.wait();
    QVERIFY(survey_of(user).result->groups.size() == 2 && survey_of(user).result->joins.empty());
  }

  void a_survey_grows_is_exported_and_comes_back_from_its_project() {
    Driver user;
    const QStringList paths = write_folder(user, 4);
    user.drop(paths.mid(0, 3));
    user.drop({paths.last()});
    QCOMPARE(survey_of(user).scans().size(), 4U);
    auto& scans = user.find<QTableView>("survey-scans");
    click_row(scans, 3);
    user.choose("make-reference");
    user.click("register");
    const QImage all = settled_site(user).picture();
    scans.model()->setData(scans.model()->index(0, 0), Qt::Unchecked, Qt::CheckStateRole);
    QVERIFY(survey_of(user).hidden[0] && settled_site(user).picture() != all);

    QDir().mkpath(user.path("out"));
    user.choose("export-survey-matrices");
    user.answer_with_file(user.path("out"));
    QCOMPARE_LT(distance_over(survey_of(user).scans()[1],
                              io::read_matrix(gui::native_path(user.path("out/s1.matrix.txt"))),
                              toy_.truth_between(1, 3)),
                0.001);
    const QByteArray input = user.read("site/s0.ply");
    user.choose("export-survey-merged");
    user.answer_with_file(paths.first());
    CHECK_CONTAINS(user.message(), "is one of the inputs");
    QCOMPARE(user.read("site/s0.ply"), input);
    user.choose("export-survey-report");
    user.answer_with_file(user.path("r.html"));
    CHECK_CONTAINS(QString(user.read("r.html")), "--reference 4");
    user.choose("export-survey-json");
    user.answer_with_file(user.path("before.json"));
    user.choose("export-picture");
    user.answer_with_file(user.path("site.png"));
    QCOMPARE(QImage(user.path("site.png")).size(), all.size());

    user.choose("save-as");
    user.answer_with_file(user.path("work.certalign"));
    user.choose("close");
    QVERIFY(user.bench.document.empty() &&
            !user.find<QMenu>("survey-menu").menuAction()->isVisible());
    QVERIFY(QDir().rename(user.path("site"), user.path("moved")));
    user.drop({user.path("work.certalign")});
    user.answer("Locate");
    user.answer_with_file(user.path("moved/s0.ply"));
    QVERIFY(survey_of(user).hidden[0] && survey_of(user).plan.reference == 3U);
    user.choose("export-survey-json");
    user.answer_with_file(user.path("after.json"));
    QCOMPARE(user.read("after.json").replace("/moved/", "/site/"), user.read("before.json"));
  }

  void points_that_are_clicked_put_the_survey_on_the_map() {
    Driver user;
    user.drop(write_folder(user, 3));
    user.click("register");
    widgets::SceneView& site = settled_site(user);
    user.choose("open-control");
    user.answer_with_file(
        user.write("c.csv", "name,E,N,H\n01,0,0,0\n02,1,0,0\n03,0,1,0\n04,0,0,1\n"));
    user.wait();
    CHECK_CONTAINS(user.message(), "Click 01 in a scan");
    for (const Vector3& point : sample_of(survey_of(user).scans()[0].sample->points, 4)) {
      QTest::mouseClick(&site, Qt::LeftButton, {}, site.place_of(0, point).toPoint());
      user.wait();
    }
    CHECK_CONTAINS(user.text_in("survey-panel"), "is not in the map frame");

    // The true places of the points that the clicks hit.
    const Pose map{.translation = {465'000.0, 5'247'000.0, 450.0}};
    std::vector<surveying::ControlPoint> points;
    for (const surveying::Mark& mark : survey_of(user).plan.control.marks) {
      points.push_back({mark.name, (map * toy_.truths[mark.scan])(mark.position)});
    }
    QCOMPARE(points.size(), 4U);
    user.choose("open-control");
    user.answer_with_file(user.write("c.csv", surveying::control_points_csv(points).c_str()));
    user.wait();
    CHECK_CONTAINS(user.text_in("survey-panel"), "All 3 scans in the map frame");
    CHECK_CONTAINS(user.text_in("survey-panel"), "RMS of 4 control points");
    user.choose("export-survey-merged");
    user.answer_with_file(user.path("site.e57"));
    user.wait();
    const Cloud last = io::read_cloud(gui::native_path(user.path("site.e57")), {}, {.scan = 3});
    CHECK_NEAR((last.points[0] - (map * toy_.truths[2])(toy_.inputs[2].cloud->points[0])).norm(),
               0.0, 0.002);
    user.choose("save-as");
    user.answer_with_file(user.path("site.certalign"));
    user.wait();
    const surveying::Control control = survey_of(user).plan.control;
    user.drop({user.path("site.certalign")});
    QVERIFY(survey_of(user).plan.control == control);
    CHECK_CONTAINS(user.text_in("survey-panel"), "RMS of 4 control points");
  }

  void a_folder_of_two_is_a_pair_and_a_file_of_two_a_survey() {
    Driver user;
    write_folder(user, 2);
    user.drop({user.path("site")});
    QVERIFY(user.work().has_clouds() && !user.bench.document.survey());
    user.write("site/broken.ply", "nonsense");
    user.drop({user.path("site")});
    QCOMPARE(survey_of(user).scans().size(), 3U);
    CHECK_CONTAINS(user.message(), "broken.ply");
    user.drop({user.write("two.e57", QByteArray::fromStdString(e57_sample().bytes))});
    QCOMPARE(survey_of(user).scans().at(1).input.options.scan, 2U);
    user.click("register");
    user.choose("stop");
    user.wait();
    QVERIFY(user.find<QAction>("register").isEnabled() && !user.find<QAction>("stop").isEnabled());
  }

  void the_sample_of_format_3_keeps_its_probabilities_and_its_control() {
    Driver user;
    user.drop({QFileInfo(__FILE__).dir().filePath("samples/format-3-survey.certalign")});
    QVERIFY2(user.bench.document.shows_survey(), qPrintable(user.message()));
    QCOMPARE(survey_of(user).result->scans.at(1).probability, 0.5);
    CHECK_CONTAINS(user.text_in("survey-panel"), "in doubt");
    QCOMPARE(survey_of(user).plan.control.points.at(4).name, "005");
    CHECK_CONTAINS(user.text_in("survey-panel"), "RMS of 1 check point");
  }

  void the_sample_of_a_survey_opens_and_a_damaged_one_is_refused() {
    Driver user;
    const QString path = QFileInfo(__FILE__).dir().filePath("samples/format-2-survey.certalign");
    user.drop({path});
    QVERIFY2(user.bench.document.shows_survey(), qPrintable(user.message()));
    QVERIFY(survey_of(user).unit == "m" && links_in_use(user) == 1 &&
            survey_of(user).plan.user_constraints.size() == 1);
    CHECK_CONTAINS(user.text_in("survey-panel"), "2 of 3 scans in one frame");
    QFile file(path);
    QVERIFY(file.open(QIODevice::ReadOnly));
    const QByteArray text = file.readAll();
    for (const QByteArray key : {"\"frame\":", "\"group\":", "\"main_group\":"}) {
      CHECK_CONTAINS(message_of<FileError>([&] {
                       gui::parse_project(QByteArray(text).replace(key + "0", key + "7"), path);
                     }),
                     "damaged at survey");
    }
  }
};

const bool survey_registered = registered<SurveyWindowTest>();

}  // namespace certalign::test

#include "survey_test.moc"
