#include "tests/support/stations.hpp"

#include <array>
#include <cmath>

#include "engine/geometry/random.hpp"
#include "engine/synthetic/scene.hpp"
#include "engine/synthetic/scenes.hpp"

namespace certalign::test {

namespace {

synthetic::Scanner station_in(std::uint64_t kind, double bearing, Random& random) {
  const double heading = random.uniform(0.0, 360.0);
  const int columns = 300 + static_cast<int>(random.index(300));
  if (kind == 0) {
    return {.position = {random.uniform(-1.2, 1.2), random.uniform(-1.0, 1.0),
                         random.uniform(1.3, 1.8)},
            .heading = heading,
            .lowest = -60.0,
            .columns = columns,
            .rows = columns / 3};
  }
  if (kind == 1) {
    const double turn = to_radians(bearing + random.uniform(-30.0, 30.0));
    return {.position = {0.7 * std::cos(turn), 0.7 * std::sin(turn), 0.3},
            .heading = to_degrees(turn) + 180.0,
            .sweep = 36.0,
            .lowest = -30.0,
            .highest = 0.0,
            .columns = columns / 2,
            .rows = columns / 2};
  }
  return {.position = {random.uniform(-5.0, 5.0), random.uniform(-1.0, 1.0), 1.8},
          .heading = heading,
          .lowest = -25.0,
          .highest = kind == 2 ? 30.0 : 15.0,
          .columns = (kind == 2 ? 1 : 3) * columns,
          .rows = kind == 2 ? columns / 3 : 32,
          .range = 60.0};
}

}  // namespace

double Stations::error_of(const Pose& pose) const {
  double squares = 0.0;
  for (const Vector3& point : source->points) {
    squares += (pose(point) - truth(point)).squaredNorm();
  }
  return std::sqrt(squares / static_cast<double>(source->size()));
}

Stations simulated_stations(std::uint64_t seed) {
  const std::uint64_t kind = seed % 4;
  Random random(seed);
  const synthetic::Scenery scene = std::array{synthetic::room_scene, synthetic::elephant_scene,
                                              synthetic::street_scene, synthetic::street_scene}
                                       .at(kind)();
  const double noise =
      std::array{0.002, 0.0002, 0.005, 0.015}.at(kind) * std::exp2(random.uniform(-2.0, 1.5));
  const double bearing = random.uniform(0.0, 360.0);
  std::array scanners{station_in(kind, bearing, random), station_in(kind, bearing, random)};
  for (synthetic::Scanner& scanner : scanners) {
    scanner.noise = noise;
    scanner.seed = random.index(1'000'000);
  }
  return {.kind = std::array{"room", "toy", "street", "street, 32 rings"}.at(kind),
          .source = std::make_shared<const Cloud>(synthetic::scan_scene(scene, scanners[0])),
          .target = std::make_shared<const Cloud>(synthetic::scan_scene(scene, scanners[1])),
          .truth = scanners[1].scene_from_scan().inverse() * scanners[0].scene_from_scan(),
          .noise = noise};
}

}  // namespace certalign::test
