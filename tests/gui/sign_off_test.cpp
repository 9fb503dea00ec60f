#include <QApplication>
#include <QClipboard>
#include <QLabel>
#include <QSlider>
#include <QTableView>
#include <QXmlStreamReader>

#include "engine/io/matrix_file.hpp"
#include "engine/measure/deviation.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/gui/driver/tables.hpp"
#include "tests/support/checks.hpp"
#include "widgets/plots/deviation_plot.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::test {

/// Seeing the fit, acting on it and handing it over.
class SignOffTest : public QObject {
  Q_OBJECT

  static void draw_around_the_left(Driver& user, double share) {
    user.wait_for_scene();
    const QSizeF size = user.bench.scene.size();
    Driver::drag(user.bench.scene, {{2.0, 2.0},
                                    {share * size.width(), 2.0},
                                    {share * size.width(), size.height() - 2.0},
                                    {2.0, size.height() - 2.0}});
    user.wait();
  }

 private slots:
  void the_map_takes_its_tolerance_from_the_histogram() {
    Driver user;
    user.solve_scans();
    user.select("unit", 1);
    CHECK_CONTAINS(user.text_in("result"), " mm");
    user.press(Qt::Key_D);
    user.wait_for_scene();
    QCOMPARE(user.bench.display.blend(), 1.0);
    QCOMPARE(user.bench.scene.deviations()->size(), user.work().source.cloud->size());
    const int before = user.pixels_like(measure::within_tolerance_colour);
    auto& plot = user.find<widgets::DeviationPlot>("deviation-plot");
    const double size = 0.4 * plot.frame().x.to;
    Driver::drag(plot, {plot.place_of(0.3 * size, 1.0), plot.place_of(size, 1.0)});
    CHECK_NEAR(user.work().inspection.tolerance.value_or(0.0), size, 0.06 * size);
    user.wait_for_scene();
    QCOMPARE_GT(user.pixels_like(measure::within_tolerance_colour), before + 1000);
    QVERIFY(!user.bench.document.outdated());
    user.choose("undo");
    QVERIFY(!user.work().inspection.tolerance);
    user.choose("undo");
    QVERIFY(user.bench.scene.options().cloud_colouring == widgets::CloudColouring::role);
  }

  void a_section_shows_and_picks_its_slab_alone() {
    Driver user;
    user.solve_scans();
    user.wait_for_scene();
    const QColor colour = user.bench.appearance.theme().target;
    const int whole = user.pixels_like(colour);
    user.press(Qt::Key_S);
    user.click("section-front-button");
    const measure::Slab first = user.work().inspection.section.value();
    user.find<QSlider>("section-place").setValue(350);
    const measure::Slab slab = user.work().inspection.section.value();
    QVERIFY(!slab.contains(first.centre));
    user.wait_for_scene();
    QVERIFY(user.pixels_like(colour) > 20 && user.pixels_like(colour) < whole / 3);

    user.press(Qt::Key_M);
    std::vector<Vector3> inside = user.work().target.cloud->points;
    std::erase_if(inside, [&slab](const Vector3& point) { return !slab.contains(point); });
    for (const Vector3& point : {inside.front(), inside.back()}) {
      user.wait_for_scene();
      QTest::mouseClick(&user.bench.scene, Qt::LeftButton, {},
                        user.bench.scene.place_of(widgets::CloudRole::target, point).toPoint());
    }
    std::vector<Vector3> ends;
    for (const widgets::PickedPoint& pin : user.work().inspection.ruler) {
      ends.push_back(pin.role == widgets::CloudRole::source ? user.report().final_pose(pin.point)
                                                            : pin.point);
    }
    QVERIFY(ends.size() == 2 && slab.contains(ends[0]) && slab.contains(ends[1]));
    CHECK_NEAR((ends[0] - inside.front()).norm(), 0.0, 2.0 * slab.thickness);
    CHECK_NEAR(user.text_in("measure-prompt").section('\n', 1).section(' ', 0, 0).toDouble(),
               (ends[0] - ends[1]).norm(), 1e-4);
  }

  void the_window_can_be_as_low_as_a_full_hd_screen_at_double_scale() {
    Driver user;
    QCOMPARE_LE(user.window.minimumSizeHint().height(), 510);
    user.solve_scans();
    user.press(Qt::Key_S);
    user.wait_for_scene();
    // A change of size takes several turns of the event loop to reach the window.
    QTRY_COMPARE_LE(user.window.minimumSizeHint().height(), 510);
  }

  void a_source_moved_by_hand_follows_the_pointer_and_is_refined_back() {
    Driver user;
    user.solve_scans();
    const Pose found = user.report().final_pose;
    user.press(Qt::Key_G);
    user.wait_for_scene();
    const Vector3 centre = user.work().source_centre();
    const QPointF from = user.bench.scene.place_of(widgets::CloudRole::source, centre);
    Driver::drag(user.bench.scene, {from, from + QPointF(5.0, 0.0), from + QPointF(12.0, 0.0)});
    CHECK_NEAR(user.bench.scene.place_of(widgets::CloudRole::source, centre).x(), from.x() + 12.0,
               1.5);
    user.press(Qt::Key_T);
    Driver::drag(user.bench.scene, {from + QPointF(100.0, 0.0), from + QPointF(100.0, -12.0)});
    CHECK_NEAR(to_degrees(angle_between(user.work().start->rotation, found.rotation)), 7.0, 3.0);
    user.accept_offer("move-prompt", "Refine");
    user.wait();
    QVERIFY(user.report().pose_from == PoseOrigin::start &&
            user.report().assessment.verdict == Verdict::clear);
    QCOMPARE_LT(to_degrees(angle_between(user.report().final_pose.rotation, found.rotation)), 0.2);
  }

  void a_selection_is_cut_or_refined_on_and_all_of_it_is_saved() {
    Driver user;
    user.solve_scans();
    const std::size_t whole = user.work().source.cloud->size();
    user.press(Qt::Key_A);
    user.press(Qt::Key_L);
    draw_around_the_left(user, 0.45);
    user.accept_offer("select-prompt", "Leave out");
    user.wait_for_scene();
    const std::size_t left = user.work().source.cloud->size();
    QVERIFY(left < whole && left > whole / 3);
    user.choose("undo");
    QCOMPARE(user.work().source.cloud->size(), whole);
    user.choose("redo");

    user.press(Qt::Key_B);
    user.wait_for_scene();
    QWidget& scene = user.bench.scene;
    Driver::drag(scene,
                 {{20.0, 0.1 * scene.height()}, {scene.width() - 20.0, 0.2 * scene.height()}});
    QTest::mouseClick(&scene, Qt::LeftButton, {}, {scene.width() / 2, 3 * scene.height() / 5});
    user.wait();
    user.accept_offer("select-prompt", "Refine");
    user.wait();
    CHECK_CONTAINS(user.text_in("result"), "stable points alone");
    for (const Qt::Key key : {Qt::Key_D, Qt::Key_S, Qt::Key_O}) {
      user.press(key);
    }
    const gui::Work saved = user.work();
    const Report report = user.report();
    user.choose("save-as");
    user.answer_with_file(user.path("work.certalign"));
    user.drop({user.path("b.ply")});
    wait_until([&] { return user.message().contains("closed the project work.certalign"); });
    user.window.messages().setObjectName("messages");
    user.accept_offer("messages", "Reopen");
    user.wait();
    QVERIFY(user.work().inspection == saved.inspection && user.work().stable == saved.stable);
    QVERIFY(user.work().source.cloud->points == saved.source.cloud->points);
    QVERIFY(user.bench.scene.options().orthographic && user.bench.scene.deviations());
    QVERIFY(!user.bench.document.outdated());
    QCOMPARE(user.report().deviation->p95, report.deviation->p95);
  }

  void a_model_of_few_vertices_is_drawn_and_measured_by_its_faces() {
    Driver user;
    const QString model = user.write(
        "model.obj", "v 0 0 0\nv 4 0 0\nv 0 3 0\nv 0 0 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
    user.drop({model, model});
    user.wait_for_scene();
    QCOMPARE_GT(user.pixels_like(user.bench.appearance.theme().target), 3000);
    user.choose("deviation");
    user.wait();
    QCOMPARE_GT(std::ranges::count_if(*user.bench.scene.deviations(),
                                      [](float size) { return std::abs(size) < 1e-6F; }),
                150'000);
  }

  void a_patch_fails_an_asymmetric_tolerance_and_has_its_volume() {
    Driver user;
    QByteArray rows;
    for (int at = 0; at < 10'000; ++at) {
      const int x = at % 100;
      rows += QString("%1 %2 %3\n").arg(x + 0.5).arg(at / 100).arg(x < 20 ? 0.5 : 0.0).toUtf8();
    }
    user.drop(
        {user.write("scan.xyz", rows),
         user.write("model.obj", "v 0 -1 0\nv 200 -1 0\nv 200 100 0\nv 0 100 0\nf 1 2 3 4\n")});
    user.choose("deviation");
    user.type("deviation-tolerance", "0.1");
    user.wait();
    CHECK_CONTAINS(user.text_in("deviation-facts"), "Failed\n80% within");
    CHECK_CONTAINS(user.text_in("deviation-facts"), QRegularExpression("Model covered\n5[01]%"));
    user.wait_for_scene();
    const Vector3 point(50.0, 50.0, 0.0);
    QCOMPARE(user.bench.scene.place_of(widgets::CloudRole::source, point),
             user.bench.scene.place_of(widgets::CloudRole::target, point));
    user.type("deviation-tolerance", "0.6");
    CHECK_CONTAINS(user.text_in("deviation-facts"), "Passed");
    user.type("deviation-lower-tolerance", "0.1");
    CHECK_CONTAINS(user.text_in("deviation-facts"), "Failed\n20% within");
    user.choose("measure-volume");
    user.wait();
    CHECK_CONTAINS(user.message(), QRegularExpression("fill (9[6-9]|10[0-3])\\d[,.]"));
  }

  void an_audit_is_measured_from_the_matrix_shown_and_can_be_adopted() {
    Driver user;
    user.solve_scans();
    user.choose("copy-matrix");
    user.choose("paste-matrix");
    user.wait();
    const Report report = user.bench.document.report();
    QVERIFY(report.audited->opinion->verdict == Verdict::clear);
    CHECK_NEAR(report.audited->opinion->overlap, *report.overlap, 1e-3);
    CHECK_CONTAINS(user.text_in("result"), QRegularExpression("Differs by\n(0|\\S+e-\\d+)°"));
    user.click("adopt-audited-button");
    user.wait();
    QVERIFY(user.report().pose_from == PoseOrigin::start && !user.work().audited);
  }

  void the_panel_and_copy_follow_the_pose_on_show() {
    Driver user;
    user.solve_pairs();
    user.press(Qt::Key_R);
    user.choose("copy-matrix");
    QCOMPARE(QApplication::clipboard()->text().toStdString(),
             io::matrix_text(user.report().assessment.rival->pose));
    QVERIFY(!user.text_in("result").contains("Proved"));
    user.press(Qt::Key_R);
    CHECK_CONTAINS(user.text_in("result"), "fits these correspondences better");
    user.bench.display.show_moment({});
    QVERIFY(!user.text_in("result").contains("Proved"));
    user.bench.runs.run();
    QVERIFY(!user.text_in("result").contains("fits these correspondences better"));
  }

  void voxels_are_swept_and_two_runs_flipped_or_seen_side_by_side() {
    Driver user;
    user.solve_scans();
    const gui::SharedRun first = user.bench.document.result();
    user.choose("tab-sweep");
    user.select("sweep-of", 1);
    user.type("sweep-from", widgets::number_text(1.1 * *first->report.voxel));
    user.type("sweep-to", widgets::number_text(1.4 * *first->report.voxel));
    user.type("sweep-steps", "3");
    user.click("sweep-button");
    user.wait();
    user.click("adopt-button");
    user.wait_for_scene();
    QCOMPARE_GT(user.report().voxel.value(), 1.05 * *first->report.voxel);
    const QImage whole = user.bench.scene.picture();
    user.choose("thinned");
    user.wait_for_scene();
    QVERIFY(user.bench.scene.picture() != whole);

    user.choose("tab-runs");
    auto& table = user.find<QTableView>("runs");
    click_row(table, 1);
    click_row(table, 0, Qt::ControlModifier);
    user.click("flip-runs-button");
    QVERIFY(user.bench.display.shown().cloud_pose == first->report.final_pose);
    user.click("runs-beside-button");
    Driver::drag(user.bench.scene, {{50.0, 50.0}, {90.0, 60.0}});
    CHECK_NEAR((user.find<widgets::SceneView>("second-scene").camera().position -
                user.bench.scene.camera().position)
                   .norm(),
               0.0, 1e-12);
    click_row(table, 1);
    QVERIFY(user.window.findChild<QWidget*>("second-scene") == nullptr);
  }

  void reports_pictures_and_plots_are_exported() {
    Driver user;
    user.solve_scans();
    user.choose("export-handover");
    user.answer_with_file(user.path("report.html"));
    CHECK_CONTAINS(QString(user.read("report.html")), "certalign-cli register a.ply b.ply");

    user.choose("export-sized-picture");
    user.type("picture-width", "1501");
    user.type("picture-height", "900");
    user.answer("Export");
    user.answer_with_file(user.path("view.png"));
    const QImage picture(user.path("view.png"));
    QCOMPARE(picture.size(), QSize(1501, 900));
    QCOMPARE_GT(picture.pixelColor(750, 450).saturation(), 60);

    emit user.find<QMenu>("exports").aboutToShow();
    user.find<QMenu>("export-plots").actions().at(0)->trigger();
    user.answer_with_file(user.path("plot.svg"));
    QXmlStreamReader svg(user.read("plot.svg"));
    int texts = 0;
    while (!svg.atEnd()) {
      texts += svg.readNext() == QXmlStreamReader::StartElement && svg.name() == u"text" ? 1 : 0;
    }
    QVERIFY(!svg.hasError() && texts > 5);
  }
};

const bool sign_off_registered = registered<SignOffTest>();

}  // namespace certalign::test

#include "sign_off_test.moc"
