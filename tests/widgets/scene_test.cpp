#include <QSignalSpy>
#include <QWheelEvent>
#include <set>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/random.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"
#include "tests/widgets/pixels.hpp"
#include "widgets/scene/clouds/cloud_styles.hpp"
#include "widgets/scene/outline.hpp"
#include "widgets/scene/painting/drawing.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::test {

class SceneTest : public QObject {
  Q_OBJECT

  static constexpr int patience = 600'000;

  static std::shared_ptr<Cloud> globe(std::size_t count, const Vector3& centre = Vector3::Zero()) {
    Random random(1);
    auto cloud = std::make_shared<Cloud>();
    while (cloud->size() < count) {
      cloud->points.emplace_back(centre + random.direction());
    }
    return cloud;
  }

  /// Without the overlay, whose colours would be counted too.
  static std::unique_ptr<widgets::SceneView> bare_view() {
    auto view = std::make_unique<widgets::SceneView>();
    view->set_options({.show_legend = false, .show_axes = false, .show_scale_bar = false});
    view->resize(400, 300);
    view->show();
    return QTest::qWaitForWindowExposed(view.get(), patience) ? std::move(view) : nullptr;
  }

  static void show_problem(widgets::SceneView& view, const synthetic::Problem& problem) {
    view.set_pairs(std::make_shared<const Correspondences>(problem.pairs));
    view.set_pose(problem.truth);
    view.set_threshold(problem.threshold);
  }

  static void drag(widgets::SceneView& view, Qt::MouseButton button, QPoint from, QPoint to) {
    QTest::mousePress(&view, button, {}, from);
    QMouseEvent move(QEvent::MouseMove, to, view.mapToGlobal(to), Qt::NoButton, button, {});
    QCoreApplication::sendEvent(&view, &move);
    QTest::mouseRelease(&view, button, {}, to);
  }

  static widgets::Scene scene_of(const synthetic::Problem& problem) {
    return {.theme = widgets::Theme(),
            .pairs = std::make_shared<const Correspondences>(problem.pairs),
            .pose = problem.truth,
            .threshold = problem.threshold};
  }

  static QStringList legend_of(const widgets::Scene& scene) {
    QStringList rows;
    for (const widgets::LegendRow& row : widgets::draw_scene(scene, {{}, {400, 300}}).legend.rows) {
      rows << row.text.simplified();
    }
    return rows.mid(2);
  }

 private slots:
  void an_even_order_visits_everything_once() {
    for (std::size_t count = 1; count < 200; ++count) {
      std::set<std::size_t> seen;
      for (std::size_t i = 0; i < count; ++i) {
        seen.insert(widgets::EvenOrder(count)[i]);
      }
      QCOMPARE(seen.size(), count);
      QCOMPARE(*seen.rbegin(), count - 1);
    }
  }

  void framing_fills_the_view_and_loses_nothing() {
    for (const std::uint64_t seed : seeds(50)) {
      Random random(seed);
      const Vector3 corner = random.in_ball(1e6);
      const Box3 box(corner, corner + Vector3::Ones() + random.in_ball(0.5));
      std::vector<Vector3> points(50);
      std::ranges::generate(points, [&] { return random.in_box(box); });
      const QSizeF size(random.uniform(300, 900), random.uniform(300, 900));
      const widgets::Projection view(
          widgets::framing(points, random.direction(), Vector3::UnitZ(), size), size);
      QPolygonF pixels;
      for (const Vector3& point : points) {
        pixels << view.pixel_of(point).value();
      }
      const QRectF used = pixels.boundingRect();
      QVERIFY2(QRectF({}, size).contains(used), at_seed(seed));
      QVERIFY2(used.width() > 0.8 * size.width() || used.height() > 0.8 * size.height(),
               at_seed(seed));
    }
  }

  void real_scans_stand_upright() {
    REQUIRE_REAL_DATA();
    const std::map<std::string, Vector3> up_of_kind{
        {"indoor", -Vector3::UnitY()}, {"lidar", Vector3::UnitZ()}, {"object", Vector3::UnitY()}};
    std::set<std::string> seen;
    QStringList toppled;
    for (const TableRow& row : data_table("scans.tsv")) {
      if (seen.insert(row.at("target")).second) {
        widgets::CloudPreparer preparer(
            std::make_shared<const Cloud>(io::read_cloud(data_folder() / row.at("target"))), [] {});
        preparer.wait();
        if (preparer.newest().viewpoint.up != up_of_kind.at(row.at("kind"))) {
          toppled << row.at("target").c_str();
        }
      }
    }
    QVERIFY2(toppled.empty(), qPrintable(toppled.join(" ")));
  }

  void the_legend_counts_each_kind_of_pair() {
    const synthetic::Problem problem = synthetic::generate_problem({.pairs = 50, .outliers = 0.4});
    widgets::Scene scene = scene_of(problem);
    QCOMPARE(legend_of(scene), (QStringList{"Inliers 30", "Outliers 20"}));
    scene.switched_off = {problem.inliers.front()};
    scene.options.pair_filter = widgets::PairFilter::outliers;
    QCOMPARE(legend_of(scene), (QStringList{"Outliers 20", "Switched off 1"}));
    scene = scene_of(problem);
    scene.true_pose = std::exchange(scene.pose, Pose{.translation = {99, 0, 0}});
    scene.options.pair_colouring = widgets::PairColouring::truth;
    QCOMPARE(legend_of(scene), (QStringList{"Right, left out 30", "Wrong, left out 20"}));
    scene.true_inliers = {0, 1};
    QCOMPARE(legend_of(scene), (QStringList{"Right, left out 2", "Wrong, left out 48"}));
  }

  void no_outlier_is_drawn_over_an_inlier() {
    const synthetic::Problem problem =
        synthetic::generate_problem({.pairs = 20'000, .outliers = 0.999});
    const widgets::Scene scene = scene_of(problem);
    const PairList inliers = support_for(problem.pairs, problem.truth, problem.threshold).inliers;
    PairList on_top;
    const widgets::Drawing drawing = widgets::draw_scene(scene, {{}, {400, 300}});
    for (const widgets::DrawnPair& drawn : std::span(drawing.pairs).last(inliers.size())) {
      on_top.push_back(drawn.style.pair);
    }
    std::ranges::sort(on_top);
    QCOMPARE(on_top, inliers);
    CHECK_CONTAINS(legend_of(scene).back(), "(1,200 drawn)");
  }

  void a_point_is_joined_to_its_foot_on_a_line_or_plane() {
    const synthetic::Problem problem =
        synthetic::generate_problem(synthetic::problem_preset("dual").options);
    for (const widgets::DrawnPair& drawn :
         widgets::draw_scene(scene_of(problem), {{}, {400, 300}}).pairs) {
      CHECK_NEAR((problem.truth(problem.pairs.source[drawn.style.pair]) - drawn.to).squaredNorm(),
                 squared_residual(problem.pairs, drawn.style.pair, problem.truth), 1e-9);
    }
  }

  void draws_green_and_red_and_follows_the_threshold() {
    const auto view = bare_view();
    show_problem(*view,
                 synthetic::generate_problem({.pairs = 30, .clutter = synthetic::Clutter::box}));
    const widgets::Theme theme;
    QVERIFY(pixels_of_hue(view->picture(), theme.inlier) > 500);
    QVERIFY(pixels_of_hue(view->picture(), theme.outlier) > 500);
    view->set_threshold(1e-9);
    QCOMPARE(pixels_of_hue(view->picture(), theme.inlier), 0);
  }

  void the_keys_orbit_pan_zoom_and_pick() {
    const auto view = bare_view();
    view->set_cloud(widgets::CloudRole::target, globe(3000));
    view->picture();
    const widgets::Camera first = view->camera();
    const auto distance = [](const widgets::Camera& camera) {
      return (camera.position - camera.pivot).norm();
    };
    QTest::keyClick(view.get(), Qt::Key_Left);
    QVERIFY(view->camera().pivot == first.pivot &&
            !view->camera().position.isApprox(first.position));
    QTest::keyClick(view.get(), Qt::Key_Up, Qt::ControlModifier);
    QVERIFY(distance(view->camera()) < 0.9 * distance(first));
    QTest::keyClick(view.get(), Qt::Key_Right, Qt::ShiftModifier);
    CHECK_NEAR(view->place_of(widgets::CloudRole::target, first.pivot).x(), 188.0, 1e-6);

    std::optional<Vector3> picked;
    connect(view.get(), &widgets::SceneView::point_picked, this,
            [&](widgets::CloudRole, const Vector3& point) { picked = point; });
    view->set_pick_mode(widgets::PickMode::points);
    QTest::keyClick(view.get(), Qt::Key_Return);
    QVERIFY(picked);
    QVERIFY(QLineF(view->place_of(widgets::CloudRole::target, *picked), {200.0, 150.0}).length() <
            8.0);
  }

  void a_new_crop_box_is_brought_into_view() {
    const auto view = bare_view();
    view->set_cloud(widgets::CloudRole::target, globe(3000));
    view->picture();
    const Vector3 far_face(9.0, 0.0, 0.0);
    QVERIFY(!view->rect().contains(view->place_of(widgets::CloudRole::target, far_face).toPoint()));
    view->set_crop_box(widgets::CloudRole::target, Box3(-Vector3::Ones(), Vector3(9.0, 1.0, 1.0)));
    QVERIFY(view->rect().contains(view->place_of(widgets::CloudRole::target, far_face).toPoint()));
  }

  void the_blend_ends_at_the_pose() {
    const auto view = bare_view();
    const synthetic::Problem problem = synthetic::generate_problem({.motion = Motion::similarity});
    show_problem(*view, problem);
    const Vector3 point = problem.pairs.source[0];
    const auto miss = [&] {
      return (view->place_of(widgets::CloudRole::source, point) -
              view->place_of(widgets::CloudRole::target, problem.truth(point)))
          .manhattanLength();
    };
    QVERIFY(miss() > 20.0);
    view->set_blend(1.0);
    QVERIFY(miss() < 1e-6);
  }

  void survey_coordinates_draw_the_same_picture() {
    std::vector<QImage> pictures;
    for (const double shift : {0.0, 6.4e6}) {
      const auto view = bare_view();
      view->set_cloud(widgets::CloudRole::target, globe(3000, Vector3::Constant(shift)));
      pictures.push_back(view->picture());
    }
    QVERIFY(pixels_of_hue(pictures[0], widgets::Theme().target) > 20'000);
    int different = 0;
    for (int i = 0; i < 400 * 300; ++i) {
      different +=
          pictures[0].pixel(i % 400, i / 400) == pictures[1].pixel(i % 400, i / 400) ? 0 : 1;
    }
    QVERIFY2(different < 200, qPrintable(QString::number(different)));
  }

  void a_large_cloud_is_built_up_to_the_whole_picture() {
    const auto view = bare_view();

    view->set_cloud(widgets::CloudRole::target, globe(300'000));
    QVERIFY(!view->is_settled());
    QTRY_VERIFY_WITH_TIMEOUT(view->is_settled(), patience);
    const QImage built_up = view->grab().toImage().convertToFormat(QImage::Format_RGB32);
    view->set_theme(widgets::Theme({.dark = true}));
    QVERIFY(view->picture() != built_up);
    view->set_theme(widgets::Theme());
    QCOMPARE(view->picture(), built_up);
  }

  void from_afar_fewer_points_leave_no_gap() {
    widgets::CloudPreparer preparer(globe(700'000), [] {});
    preparer.wait();
    widgets::Scene scene{.theme = widgets::Theme()};
    scene.side(widgets::CloudRole::source).display = preparer.newest();
    const auto drawn_from = [&](double distance) {
      widgets::Legend legend;
      const widgets::Projection view({.position = {distance, 0.0, 0.0}}, {800, 600});
      const std::size_t count = widgets::style_clouds(scene, view, legend).front().count;
      return std::pair(count, legend.rows.front().text);
    };
    QCOMPARE(drawn_from(20.0).second, "Source, 524,288 of 700,000 points drawn");
    QCOMPARE(drawn_from(2.0), std::pair(std::size_t{700'000}, QString("Source")));
    scene.options.cloud_colouring = widgets::CloudColouring::deviation;
    scene.side(widgets::CloudRole::source).deviations =
        std::make_shared<const std::vector<float>>(700'000);
    QCOMPARE(drawn_from(20.0).first, std::size_t{700'000});
  }

  void colours_clouds_by_their_values() {
    const auto view = bare_view();
    const auto cloud = globe(3000);
    cloud->colours.assign(cloud->size(), {255, 0, 255});
    cloud->intensities.assign(cloud->size(), 7.0F);
    view->set_cloud(widgets::CloudRole::target, cloud);
    view->set_field(widgets::CloudRole::target,
                    {"time", std::make_shared<std::vector<float>>(cloud->size(), 0.5F)});
    const auto pixels = [&](widgets::CloudColouring colouring, const QColor& colour) {
      view->set_options({.cloud_colouring = colouring, .show_legend = false});
      return pixels_of_hue(view->picture(), colour);
    };
    QVERIFY(pixels(widgets::CloudColouring::own_colours, Qt::magenta) > 20'000);
    QVERIFY(pixels(widgets::CloudColouring::intensity, widgets::ramp_colour(0.0)) > 20'000);
    QVERIFY(pixels(widgets::CloudColouring::field, widgets::ramp_colour(0.5)) > 20'000);
    QVERIFY(pixels(widgets::CloudColouring::height, widgets::ramp_colour(1.0)) > 500);
    QVERIFY(pixels(widgets::CloudColouring::height, widgets::ramp_colour(0.25)) > 500);
  }

  void a_viewpoint_is_squared_to_the_walls() {
    const Matrix3 turn = rotation_from_vector({0.0, 0.0, to_radians(27.0)});
    std::vector<Vector3> walls;
    for (int step = 0; step < 400; ++step) {
      walls.emplace_back(turn * Vector3(0.02 * step, 0.0, step % 3));
      walls.emplace_back(turn * Vector3(0.0, 0.01 * step, step % 3));
    }
    CHECK_NEAR((widgets::squared_to_walls({}, walls).front + turn.col(1)).norm(), 0.0, 0.02);
  }

  void odd_clouds_leave_a_usable_camera() {
    const auto view = bare_view();
    for (const std::size_t count : {0, 1, 2, 50}) {
      view->set_cloud(
          widgets::CloudRole::source,
          std::make_shared<Cloud>(Cloud{.points = std::vector(count, Vector3(1, 2, 3))}));
      QCOMPARE(pixels_of_hue(view->picture(), widgets::Theme().source) > 0, count > 0);
      QVERIFY((view->camera().position - view->camera().pivot).norm() > 0.0);
    }
  }

  void a_click_picks_a_line_and_a_drag_does_not() {
    const auto view = bare_view();
    const synthetic::Problem problem = synthetic::generate_problem({.pairs = 4, .outliers = 0.0});
    show_problem(*view, problem);
    PairList clicked;
    connect(view.get(), &widgets::SceneView::pair_clicked,
            [&](PairIndex pair) { clicked.push_back(pair); });
    const QSignalSpy missed(view.get(), &widgets::SceneView::nothing_clicked);
    const QPoint end =
        view->place_of(widgets::CloudRole::target, problem.pairs.target[2]).toPoint();
    QTest::mouseClick(view.get(), Qt::LeftButton, {}, end);
    QTest::mouseClick(view.get(), Qt::LeftButton, {}, {2, 2});
    drag(*view, Qt::LeftButton, end, end + QPoint(30, 0));
    QCOMPARE(clicked, PairList{2});
    QCOMPARE(missed.size(), 1);
  }

  void picks_the_near_side_of_a_cloud_in_its_own_coordinates() {
    const auto view = bare_view();
    const Vector3 centre(100.0, 0.0, 0.0);
    view->set_cloud(widgets::CloudRole::source, globe(5000, centre));
    view->set_cloud(widgets::CloudRole::target, globe(5000));
    view->picture();
    view->set_pick_mode(widgets::PickMode::points);
    std::optional<Vector3> picked;
    connect(view.get(), &widgets::SceneView::point_picked,
            [&](widgets::CloudRole role, const Vector3& point) {
              picked = role == widgets::CloudRole::source ? std::optional(point) : std::nullopt;
            });
    QTest::mouseClick(view.get(), Qt::LeftButton, {},
                      view->place_of(widgets::CloudRole::source, centre).toPoint());
    const Vector3 toward = (view->camera().position - view->camera().pivot).normalized();
    QVERIFY(picked && (*picked - centre).dot(toward) > 0.9);
  }

  void the_mouse_orbits_pans_zooms_and_sets_the_pivot() {
    const auto view = bare_view();
    view->set_cloud(widgets::CloudRole::target, globe(5000));
    view->picture();
    const widgets::Camera first = view->camera();
    const auto distance = [&] { return (view->camera().position - view->camera().pivot).norm(); };
    const double first_distance = distance();
    drag(*view, Qt::LeftButton, {100, 100}, {160, 120});
    QVERIFY(view->camera().pivot == first.pivot);
    QVERIFY((view->camera().position - first.position).norm() > 0.2 * first_distance);
    CHECK_NEAR(distance(), first_distance, 1e-9);

    drag(*view, Qt::RightButton, {100, 100}, {130, 90});
    const QPointF grabbed = view->place_of(widgets::CloudRole::target, first.pivot);
    QVERIFY((grabbed - QPointF(230, 140)).manhattanLength() < 1e-6);
    QWheelEvent wheel(grabbed, {}, {}, {0, 120}, {}, {}, Qt::NoScrollPhase, false);
    QCoreApplication::sendEvent(view.get(), &wheel);
    QVERIFY(distance() < 0.9 * first_distance);
    QVERIFY((view->place_of(widgets::CloudRole::target, first.pivot) - grabbed).manhattanLength() <
            1e-6);

    QTest::mouseDClick(view.get(), Qt::LeftButton, {}, {250, 150});
    QTRY_VERIFY_WITH_TIMEOUT(std::abs(view->camera().pivot.norm() - 1.0) < 1e-9, patience);
    view->set_camera(first);
    QVERIFY(view->camera() == first);
  }

  void a_crop_handle_moves_one_face_and_fades_the_rest() {
    const auto view = bare_view();
    view->set_cloud(widgets::CloudRole::target, globe(5000));
    const int whole = pixels_of_hue(view->picture(), widgets::Theme().target);
    view->look_from(widgets::StandardView::front);
    Box3 box(Vector3::Constant(-1.0), Vector3::Constant(1.0));
    view->set_crop_box(widgets::CloudRole::target, box);
    connect(view.get(), &widgets::SceneView::crop_box_changed,
            [&box](const Box3& moved) { box = moved; });
    drag(*view, Qt::LeftButton,
         view->place_of(widgets::CloudRole::target, Vector3::UnitX()).toPoint(),
         view->place_of(widgets::CloudRole::target, Vector3::Zero()).toPoint());
    QVERIFY((box.max() - Vector3(0.0, 1.0, 1.0)).norm() < 0.02);
    QVERIFY(box.min() == Vector3::Constant(-1.0));
    CHECK_NEAR(pixels_of_hue(view->picture(), widgets::Theme().target), 0.5 * whole, 0.1 * whole);
  }

  void survives_a_move_to_another_window() {
    QWidget other;
    const auto view = bare_view();
    view->set_cloud(widgets::CloudRole::target, globe(3000));
    const QImage before = view->picture();
    view->setParent(&other);
    other.show();
    QVERIFY(QTest::qWaitForWindowExposed(&other, patience));
    QCOMPARE(view->picture(), before);
  }
};

const bool scene_registered = registered<SceneTest>();

}  // namespace certalign::test

#include "scene_test.moc"
