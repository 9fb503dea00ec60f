#include "tests/benchmarks/large_scans.hpp"

#include <cmath>
#include <future>
#include <utility>

#include "engine/synthetic/scene.hpp"
#include "engine/synthetic/scenes.hpp"

namespace certalign::bench {

synthetic::Demo large_room(std::size_t points) {
  const synthetic::Scenery room = synthetic::room_scene();
  const auto rows = static_cast<int>(std::sqrt(0.5 * static_cast<double>(points)));
  const synthetic::Scanner target{.position = {0.5, -1.3, 1.75},
                                  .heading = 110.0,
                                  .sweep = 140.0,
                                  .lowest = -55.0,
                                  .highest = 5.0,
                                  .columns = 2 * rows,
                                  .rows = rows,
                                  .noise = 0.003};
  synthetic::Scanner source = target;
  source.position = {-0.6, -1.1, 1.65};
  source.heading = 50.0;
  auto source_scan =
      std::async(std::launch::async, [&] { return synthetic::scan_scene(room, source); });
  Cloud target_scan = synthetic::scan_scene(room, target);
  return {.source = std::make_shared<const Cloud>(source_scan.get()),
          .target = std::make_shared<const Cloud>(std::move(target_scan)),
          .truth = target.scene_from_scan().inverse() * source.scene_from_scan()};
}

}  // namespace certalign::bench
