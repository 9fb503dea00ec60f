#include "tests/frames/animation_view_frames.hpp"

#include <QTextStream>

#include "engine/base/stopwatch.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/synthetic/demos.hpp"
#include "widgets/animation/search/search_animation.hpp"

namespace certalign::bench {
namespace {

widgets::SharedAnimation watched_search(const synthetic::Demo& demo) {
  Recording recording;
  const RunControl control([&recording](const Event& event) { recording.record(event); });
  const Report report =
      pipeline::register_clouds(demo.source, demo.target, demo.settings, control).report;
  teach::Schedule schedule;
  schedule.catch_up(recording);
  schedule.close();
  const widgets::Models models{.source = widgets::Model::of(demo.source->points),
                               .target = widgets::Model::of(demo.target->points)};
  return widgets::search_animation(teach::timeline_of(recording, schedule),
                                   std::make_shared<const widgets::Models>(models), &report);
}

}  // namespace

void time_animation_view() {
  constexpr int frames = 100;
  const widgets::Theme theme;
  QTextStream out(stdout);
  out << "| Watching | Replay | Median frame | Slowest |\n|---|---|---|---|\n";
  for (const char* name : {"room", "object", "street"}) {
    const widgets::SharedAnimation animation = watched_search(synthetic::make_demo(name));
    std::vector<double> times;
    for (int frame = 0; frame < frames; ++frame) {
      const Stopwatch clock;
      widgets::picture_of(*animation, {1280, 720}, theme,
                          {.time = animation->length() * frame / frames});
      times.push_back(clock.seconds());
    }
    out << "| " << name << " | " << qRound(animation->length()) << " s | "
        << qRound(1e3 * quantile(times, 0.5)) << " ms | " << qRound(1e3 * quantile(times, 1.0))
        << " ms |\n";
  }
  out << Qt::endl;
}

}  // namespace certalign::bench
