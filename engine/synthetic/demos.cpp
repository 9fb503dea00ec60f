#include "engine/synthetic/demos.hpp"

#include <utility>
#include <vector>

#include "engine/base/lookup.hpp"
#include "engine/synthetic/problem.hpp"
#include "engine/synthetic/scene.hpp"
#include "engine/synthetic/scenes.hpp"

namespace certalign::synthetic {
namespace {

/// The source is scanned by the same instrument, set up somewhere else.
Demo scanned_twice(const Scenery& scene, const Scanner& target, const Vector3& position,
                   double heading) {
  Scanner source = target;
  source.position = position;
  source.heading = heading;
  source.seed = target.seed + 1;
  return {.source = std::make_shared<const Cloud>(scan_scene(scene, source)),
          .target = std::make_shared<const Cloud>(scan_scene(scene, target)),
          .truth = target.scene_from_scan().inverse() * source.scene_from_scan()};
}

Demo generated(const ProblemOptions& options) {
  Problem problem = generate_problem(options);
  return {.pairs = std::make_shared<const Correspondences>(std::move(problem.pairs)),
          .truth = problem.truth,
          .settings = {.motion = options.motion, .threshold = problem.threshold}};
}

Demo room_demo() {
  const Scanner scanner{.position = {0.5, -1.3, 1.75},
                        .heading = 112.0,
                        .sweep = 135.0,
                        .lowest = -52.0,
                        .highest = 8.0,
                        .columns = 380,
                        .rows = 180,
                        .noise = 0.004};
  return scanned_twice(room_scene(), scanner, {-0.6, -1.1, 1.65}, 52.0);
}

Demo object_demo() {
  const Scanner scanner{.position = {0.15, -0.78, 0.3},
                        .heading = 98.5,
                        .sweep = 28.0,
                        .lowest = -23.0,
                        .highest = -6.0,
                        .columns = 380,
                        .rows = 240,
                        .noise = 0.0002};
  return scanned_twice(elephant_scene(), scanner, {0.58, -0.57, 0.3}, 134.0);
}

Demo street_demo() {
  const Scanner scanner{.position = {-4.0, -1.0, 2.2},
                        .lowest = -22.0,
                        .highest = 22.0,
                        .columns = 800,
                        .rows = 96,
                        .range = 42.0,
                        .noise = 0.015};
  return scanned_twice(street_scene(), scanner, {6.0, 1.2, 2.2}, 35.0);
}

Demo twins_demo() {
  const Scanner scanner{.position = {0.15, -0.1, 1.7},
                        .lowest = -60.0,
                        .highest = 8.0,
                        .columns = 560,
                        .rows = 130,
                        .noise = 0.004};
  return scanned_twice(twin_room_scene(), scanner, {0.1, 0.2, 1.65}, 65.0);
}

Demo corridor_demo() {
  const Scanner scanner{.position = {0.0, -0.2, 1.2},
                        .lowest = -50.0,
                        .highest = 35.0,
                        .columns = 700,
                        .rows = 120,
                        .range = 8.0,
                        .noise = 0.004};
  return scanned_twice(corridor_scene(), scanner, {4.1, -0.25, 1.2}, 8.0);
}

Demo few_pairs_demo() { return generated({.pairs = 40, .outliers = 0.5, .clutter = Clutter::box}); }

Demo clutter_demo() {
  return generated({.pairs = 1000, .outliers = 0.95, .noise = 0.005, .clutter = Clutter::box});
}

Demo turntable_demo() {
  return generated(
      {.pairs = 200, .outliers = 0.8, .motion = Motion::axis, .clutter = Clutter::box});
}

}  // namespace

std::span<const DemoEntry> demo_table() {
  static const std::vector<DemoEntry> table{
      {"room", "Living room",
       "Two scans that share part of a furnished room; most matches are wrong.", room_demo},
      {"object", "Toy elephant", "A small object scanned from two sides.", object_demo},
      {"street", "Street", "Two lidar sweeps, ten metres apart.", street_demo},
      {"twins", "Symmetric room",
       "A room that looks the same after half a turn: the best pose has a true rival.", twins_demo},
      {"pairs", "Forty correspondences", "Half of them are wrong, and few enough to follow by eye.",
       few_pairs_demo},
      {"clutter", "Correspondences in clutter",
       "Fifty true correspondences hide among 950 false ones.", clutter_demo},
      {"turntable", "Rotation about an axis",
       "Correspondences under a rotation about z, which leaves four unknowns.", turntable_demo},
      {"corridor", "Corridor",
       "Every bay looks alike, so the pose that the correspondences prove is wrong.",
       corridor_demo},
  };
  return table;
}

Demo make_demo(std::string_view name) {
  return entry_named(demo_table(), &DemoEntry::name, name, "demo").make();
}

}  // namespace certalign::synthetic
