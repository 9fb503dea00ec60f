#include <array>
#include <cmath>

#include "engine/geometry/statistics.hpp"
#include "engine/synthetic/scenes.hpp"
#include "engine/synthetic/site.hpp"
#include "tests/fit/generated_examples.hpp"

namespace certalign::test {
namespace {

using synthetic::Scanner;
using synthetic::Scenery;

LabelledPair pair_of(Cloud source, Cloud target, const Pose& truth) {
  const Extent extent = extent_of(source.points);
  return {.source = std::make_shared<const Cloud>(std::move(source)),
          .target = std::make_shared<const Cloud>(std::move(target)),
          .truth = truth,
          .right_within = {5.0, 0.1 * extent.radius},
          .anchor = extent.centre};
}

/// One pair in four loses its viewpoints.
LabelledPair scanned(const Scenery& scene, const Scanner& from, const Scanner& to, Random& random) {
  LabelledPair pair = pair_of(synthetic::scan_scene(scene, from), synthetic::scan_scene(scene, to),
                              to.scene_from_scan().inverse() * from.scene_from_scan());
  const double away = random.index(4) == 0 ? 1e4 : 0.0;
  pair.move_source({.rotation = random.rotation(), .translation = away * random.direction()});
  pair.move_target({.translation = away * random.direction()});
  return pair;
}

/// From a surveying scanner's noise to a mobile lidar's.
Scanner noisy(Scanner scanner, double noise, Random& random) {
  scanner.noise = noise;
  scanner.heading = random.uniform(0.0, 360.0);
  scanner.seed = random.index(1'000'000);
  return scanner;
}

double noise_for(Random& random) { return 0.002 * std::exp2(random.uniform(0.0, 3.5)); }

LabelledPair offices(Random& random) {
  const synthetic::Site site = synthetic::office_floor(2, random.index(1'000'000) + 1000);
  const std::size_t count = site.stations.size();
  const std::size_t from = random.index(count);
  const std::size_t to = (from + 1 + random.index(random.index(2) == 0 ? 2 : count - 1)) % count;
  const double noise = noise_for(random);
  const Scanner first = noisy(site.stations[from], noise, random);
  return scanned(site.scene, first, noisy(site.stations[to], noise, random), random);
}

LabelledPair two_stations(const Scenery& scene, Scanner scanner, const Box3& places,
                          Random& random) {
  const double noise = noise_for(random);
  std::array<Scanner, 2> scanners;
  for (Scanner& one : scanners) {
    scanner.position = random.in_box(places);
    one = noisy(scanner, noise, random);
  }
  return scanned(scene, scanners[0], scanners[1], random);
}

/// Bare, or with up to four crates.
LabelledPair corridor(Random& random) {
  Scenery scene;
  const double width = random.uniform(2.0, 6.0);
  const double height = random.uniform(2.5, 4.0);
  scene.box({0, 0, -0.1}, {900, 8, 0.1}, {});
  scene.box({0, 0, height}, {900, 8, 0.1}, {});
  scene.box({0, -0.5 * width, 0}, {900, 0.1, height}, {});
  scene.box({0, 0.5 * width, 0}, {900, 0.1, height}, {});
  scene.box({random.index(3) == 0 ? 15.0 : 400.0, 0, 0}, {0.1, 8, height}, {});
  for (std::size_t crates = random.index(5); crates > 0; --crates) {
    const double side = random.index(2) == 0 ? -0.4 : 0.4;
    scene.box({random.uniform(-8.0, 8.0), side * width, 0},
              random.in_box({Vector3(0.3, 0.3, 0.4), Vector3(1.2, 0.7, 2.0)}), {});
  }
  const Scanner lidar{.lowest = -15.0,
                      .highest = 15.0,
                      .columns = 900,
                      .rows = random.index(2) == 0 ? 16 : 32,
                      .range = 80.0};
  const Scanner tripod{
      .lowest = -60.0, .highest = 60.0, .columns = 300, .rows = 120, .range = 12.0};
  const double rise = random.index(2) == 0 ? 0.0 : 0.3;
  return two_stations(scene, random.index(2) == 0 ? lidar : tripod,
                      {Vector3(-3.0, -rise, 1.5), Vector3(3.0, rise, 1.5 + rise)}, random);
}

LabelledPair room(Random& random) {
  const Scenery scene = std::array{synthetic::room_scene, synthetic::twin_room_scene,
                                   synthetic::corridor_scene}[random.index(3)]();
  const Scanner scanner{.sweep = random.index(2) == 0 ? 360.0 : 200.0,
                        .lowest = -60.0,
                        .columns = 330,
                        .rows = 110,
                        .range = 12.0};
  return two_stations(scene, scanner, {Vector3(-1.2, -0.6, 1.3), Vector3(1.2, 0.6, 1.8)}, random);
}

LabelledPair yard(Random& random) {
  Scenery scene;
  scene.box({0, 0, -0.1}, {300, 300, 0.1}, {});
  for (int count = 0; count < 70; ++count) {
    const Vector3 place = random.in_box({Vector3(-45, -30, 0), Vector3(45, 30, 0)});
    scene.place(place, random.uniform(0.0, 90.0));
    if (std::abs(place.y()) > 4.0) {
      scene.box(Vector3::Zero(), random.in_box({Vector3(1, 1, 1), Vector3(5, 3, 5)}), {});
    }
  }
  const Scanner scanner{
      .lowest = -40.0, .highest = 25.0, .columns = 400, .rows = 100, .range = 20.0};
  return two_stations(scene, scanner, {Vector3(-25, -1, 1.5), Vector3(25, 1, 1.9)}, random);
}

/// A plate with up to five blocks and pins on it, so that some parts are symmetric or nearly so.
Scenery machined_part(Random& random) {
  Scenery part;
  const Vector3 plate = random.in_box({Vector3(0.12, 0.08, 0.02), Vector3(0.3, 0.2, 0.08)});
  part.box({0, 0, -plate.z()}, plate, {});
  for (std::size_t count = random.index(6); count > 0; --count) {
    const Vector3 base(random.uniform(-0.35, 0.35) * plate.x(),
                       random.uniform(-0.35, 0.35) * plate.y(), 0.0);
    if (random.index(2) == 0) {
      part.column(base, random.uniform(0.008, 0.035), random.uniform(0.015, 0.08), {});
    } else {
      part.box(base, random.in_box({Vector3::Constant(0.015), Vector3::Constant(0.09)}), {});
    }
  }
  return part;
}

Scanner camera_at(double bearing, double elevation, double noise, int columns) {
  const double level = std::cos(to_radians(elevation));
  return {.position =
              0.8 * Vector3(level * std::cos(to_radians(bearing)),
                            level * std::sin(to_radians(bearing)), std::sin(to_radians(elevation))),
          .heading = bearing + 180.0,
          .sweep = 44.0,
          .lowest = -elevation - 16.0,
          .highest = -elevation + 16.0,
          .columns = columns,
          .rows = columns,
          .noise = noise};
}

Cloud model_of(const Scenery& part) {
  Cloud model;
  for (int view = 0; view < 8; ++view) {
    const Scanner camera = camera_at(45.0 * view + 20.0, view % 2 == 0 ? 45.0 : -35.0, 0.0, 200);
    for (const Vector3& point : synthetic::scan_scene(part, camera).points) {
      model.points.push_back(camera.scene_from_scan()(point));
    }
  }
  return model;
}

/// A view of a part, on another view or on its whole model. One in four meets another part.
LabelledPair parts(Random& random) {
  const Scenery part = machined_part(random);
  const bool is_related = random.index(4) != 0;
  const Scenery other = is_related ? part : machined_part(random);
  const double noise = 0.05 * noise_for(random);
  const double bearing = random.uniform(0.0, 360.0);
  const Scanner first = camera_at(bearing, random.uniform(20.0, 55.0), noise, 300);
  Scanner second = camera_at(bearing + random.uniform(20.0, 120.0), 40.0, noise, 300);
  second.seed = 2;
  const Cloud view = synthetic::scan_scene(part, first);
  LabelledPair pair = random.index(2) == 0
                          ? pair_of(view, model_of(other), first.scene_from_scan())
                          : pair_of(view, synthetic::scan_scene(other, second),
                                    second.scene_from_scan().inverse() * first.scene_from_scan());
  pair.move_source({.rotation = random.rotation()});
  if (!is_related) {
    pair.truth.reset();
  }
  return pair;
}

}  // namespace

std::vector<Example> simulated_examples(std::uint64_t seed) {
  struct Kind {
    std::string site;
    LabelledPair (*make)(Random&);
    int count;
  };
  std::vector<Example> examples;
  for (const Kind& kind :
       {Kind{"offices", offices, 100}, Kind{"corridors", corridor, 50}, Kind{"rooms", room, 45},
        Kind{"yards", yard, 30}, Kind{"parts", parts, 80}}) {
    for (int number = 0; number < kind.count; ++number) {
      const std::string name =
          kind.site + " " + std::to_string(seed) + "." + std::to_string(number);
      // Each is drawn afresh, so any share of them can be left out as a site.
      examples.push_back({"simulated " + kind.site, kind.site + " " + std::to_string(number % 4),
                          name, [make = kind.make, name] {
                            Random random = random_for(name);
                            return make(random);
                          }});
    }
  }
  return examples;
}

}  // namespace certalign::test
