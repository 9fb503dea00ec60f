#include "engine/synthetic/site.hpp"

#include <cmath>

#include "engine/geometry/random.hpp"

namespace certalign::synthetic {
namespace {

constexpr double bay_length = 6.0;
constexpr double half_corridor = 1.7;
constexpr double storey = 2.8;
constexpr Colour office_wall{226, 222, 212};
constexpr Colour office_wood{176, 136, 92};
constexpr Colour office_things{96, 128, 150};

void add_loose_thing(Scenery& scene, const Vector3& base, Random& random) {
  const std::size_t kind = random.index(3);
  const double width = random.uniform(0.45, 0.9);
  const double height = random.uniform(0.7, 1.9);
  if (kind == 0) {
    scene.box(base, {width + 0.2, random.uniform(0.4, 0.7), height}, office_things);
  } else if (kind == 1) {
    scene.column(base, 0.45 * width, height, office_things);
  } else {
    scene.column(base, 0.15, height, office_wood);
    scene.ball(base + height * Vector3::UnitZ(), Vector3::Constant(0.55 * width), office_things);
  }
}

/// About the middle of the corridor, with the office toward y and its door at x = -1.
void add_office(Scenery& scene, Random& random) {
  const double front = half_corridor + 0.1;
  scene.box({-2.35, front, 0}, {1.3, 0.2, storey}, office_wall);
  scene.box({1.35, front, 0}, {3.3, 0.2, storey}, office_wall);
  scene.box({-1.0, front, 2.2}, {1.4, 0.2, storey - 2.2}, office_wall);
  scene.box({0, 6.6, 0}, {bay_length, 0.2, storey}, office_wall);
  for (const double side : {-2.95, 2.95}) {
    scene.box({side, 4.2, 0}, {0.1, 4.8, storey}, office_wall);
  }
  scene.box({1.6, 6.0, 0}, {2.0, 0.9, 0.75}, office_wood);
  scene.box({2.65, 3.0, 0}, {0.5, 1.4, 2.0}, office_wood);
  scene.box({-2.5, 6.1, 0}, {0.8, 0.8, storey}, office_wall);
  scene.rod({-2.9, 5.0, 2.5}, {2.9, 5.0, 2.5}, 0.18, office_things);
  add_loose_thing(scene, {random.uniform(-1.6, 0.0), random.uniform(5.3, 6.0), 0}, random);
  add_loose_thing(scene, {random.uniform(-2.4, -2.0), random.uniform(2.6, 5.0), 0}, random);
  add_loose_thing(scene, {random.uniform(1.1, 1.8), random.uniform(2.5, 4.9), 0}, random);
  add_loose_thing(scene, {random.uniform(1.8, 2.6), half_corridor - 0.35, 0}, random);
  add_loose_thing(scene, {random.uniform(0.3, 1.0), half_corridor - 0.35, 0}, random);
  const Vector3 place{random.uniform(-2.5, 2.5), 0.8, 2.3};
  scene.box(place, {random.uniform(0.4, 1.2), 1.6, 0.5}, office_wall);
}

}  // namespace

Site office_floor(std::size_t bays, std::uint64_t seed) {
  Random random(seed);
  Site site;
  const auto add_station = [&](double along, double side, double x, double y, double freedom) {
    site.stations.push_back(
        {.position = {along + side * x + random.uniform(-freedom, freedom),
                      side * y + random.uniform(-freedom, freedom), random.uniform(1.4, 1.7)},
         .heading = random.uniform(0.0, 360.0),
         .lowest = -60.0,
         .highest = 70.0,
         .columns = 300,
         .rows = 110,
         .range = 12.0,
         .noise = 0.003,
         .seed = random.index(1'000'000)});
  };
  const double length = bay_length * static_cast<double>(bays);
  const double middle = 0.5 * (length - bay_length);
  for (const double level : {-0.2, storey}) {
    site.scene.box({middle, 0, level}, {length + 0.4, 13.6, 0.2}, office_wall);
  }
  for (const double end : {-0.5, 0.5}) {
    site.scene.box({middle + end * (length + 0.2), 0, 0}, {0.2, 13.6, storey}, office_wall);
  }
  for (std::size_t bay = 0; bay < bays; ++bay) {
    const double along = bay_length * static_cast<double>(bay);
    add_station(along, 1.0, 0.0, 0.0, 0.4);
    for (const double side : {1.0, -1.0}) {
      site.scene.place({along, 0, 0}, side > 0.0 ? 0.0 : 180.0);
      add_office(site.scene, random);
      add_station(along, side, -1.0, half_corridor + 0.1, 0.15);
      add_station(along, side, -0.4, 3.9, 0.5);
    }
  }
  return site;
}

}  // namespace certalign::synthetic
