// Times the animation view's frames, and the 3D view's on ten million points. It needs a display:
// see docs/performance.md.

#include <QApplication>
#include <QTest>

#include "engine/base/stopwatch.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/measure/comparison.hpp"
#include "engine/measure/deviation.hpp"
#include "tests/benchmarks/large_scans.hpp"
#include "tests/frames/animation_view_frames.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::bench {
namespace {

/// In seconds, from each change until it has been painted.
std::vector<double> frame_times(widgets::SceneView& view,
                                const std::function<void(double)>& change) {
  change(0.0);
  while (!view.is_settled()) {
    QTest::qWait(20);
  }
  std::vector<double> times;
  for (int step = 1; step <= 60; ++step) {
    const Stopwatch clock;
    change(step / 60.0);
    view.repaint();
    QApplication::processEvents();
    times.push_back(clock.seconds());
  }
  return times;
}

void time_frames() {
  const synthetic::Demo room = large_room(10'000'000);
  const Pose pose = room.truth;
  widgets::SceneView view;
  view.resize(900, 600);
  view.show();
  view.set_cloud(widgets::CloudRole::source, room.source);
  view.set_cloud(widgets::CloudRole::target, room.target);
  view.set_pose(pose);
  view.set_blend(1.0);
  view.picture();

  QTextStream out(stdout);
  double usual = 0.0;
  const auto row = [&](const char* name, const std::function<void(double)>& change) {
    const std::vector<double> times = frame_times(view, change);
    usual = usual > 0.0 ? usual : quantile(times, 0.5);
    out << "| " << name << " | " << qRound(1e3 * quantile(times, 0.5)) << " ms | "
        << qRound(1e3 * quantile(times, 1.0)) << " ms | "
        << rounded_text(quantile(times, 0.5) / usual, 2).c_str() << " |" << Qt::endl;
  };
  out << "| Change | Median frame | Slowest | Over an orbit's |\n|---|---|---|---|\n";
  row("Orbit", [&](double) { view.set_camera(widgets::orbited(view.camera(), {2.0, 0.0})); });
  const Vector3 middle = extent_of(view.outline()).centre;
  const auto slide = [&](double share) {
    view.set_slab(measure::Slab{middle + share * Vector3::UnitX(), Vector3::UnitX(), 0.05});
  };
  row("Drag a section", slide);
  view.set_slab(std::nullopt);

  const Stopwatch clock;
  const measure::Comparison comparison(room.source, room.target, {}, {});
  view.set_deviations(std::make_shared<std::vector<float>>(
      measure::deviations_of(room.source->points, comparison.surface_distance(), pose, {}).values));
  const double measuring = clock.seconds();
  view.set_options({.cloud_colouring = widgets::CloudColouring::deviation});
  row("Drag the map's tolerance",
      [&](double share) { view.set_deviation_scale({0.01, ToleranceBand::of(0.005 * share)}); });
  row("Drag a section of the map", slide);
  out << "\nMeasuring " << count_text(room.source->size()).c_str() << " points took "
      << rounded_text(measuring).c_str() << " s.\n";
}

}  // namespace
}  // namespace certalign::bench

int main(int argc, char** argv) {
  const QApplication application(argc, argv);
  certalign::bench::time_animation_view();
  certalign::bench::time_frames();
}
