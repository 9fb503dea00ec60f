#include <cmath>

#include "engine/geometry/random.hpp"
#include "engine/synthetic/scenes.hpp"

namespace certalign::synthetic {
namespace {

constexpr Colour plaster{236, 228, 212};
constexpr Colour oak{196, 150, 98};
constexpr Colour walnut{128, 86, 58};
constexpr Colour teal{62, 138, 146};
constexpr Colour mustard{228, 178, 64};
constexpr Colour terracotta{198, 102, 72};
constexpr Colour leaf{88, 152, 84};
constexpr Colour steel{112, 118, 128};

// Furniture has its back toward y.

void add_shell(Scenery& scene) {
  scene.box({0, 0, -0.1}, {6.2, 5.2, 0.1}, oak);
  for (const double side : {-1.0, 1.0}) {
    scene.box({3.05 * side, 0, 0}, {0.1, 5.2, 2.3}, plaster);
    scene.box({0, 2.55 * side, 0}, {6.2, 0.1, 2.3}, plaster);
  }
}

void add_sofa(Scenery& scene, double width, Colour colour) {
  scene.box({0, 0, 0.08}, {width, 0.85, 0.34}, colour);
  scene.box({0, 0.28, 0.4}, {width, 0.22, 0.48}, colour, -10.0);
  scene.rod({-width / 2, 0.36, 0.87}, {width / 2, 0.36, 0.87}, 0.11, colour);
  for (const double end : {-width / 2, width / 2}) {
    scene.box({end, 0, 0.08}, {0.2, 0.85, 0.48}, colour);
    scene.rod({end, -0.43, 0.56}, {end, 0.42, 0.56}, 0.12, colour);
  }
  scene.ball({0.32 - width / 2, 0.05, 0.6}, {0.22, 0.11, 0.2}, plaster);
}

void add_table(Scenery& scene, const Vector3& sides, Colour colour) {
  scene.box({0, 0, sides.z() - 0.05}, {sides.x(), sides.y(), 0.05}, colour);
  for (const double x : {-0.42, 0.42}) {
    for (const double y : {-0.4, 0.4}) {
      scene.column({x * sides.x(), y * sides.y(), 0}, 0.03, sides.z() - 0.05, colour);
    }
  }
}

void add_chair(Scenery& scene) {
  add_table(scene, {0.46, 0.46, 0.46}, terracotta);
  scene.box({0, 0.21, 0.46}, {0.46, 0.04, 0.48}, terracotta, -8.0);
}

void add_bookcase(Scenery& scene) {
  constexpr std::array covers{teal, mustard, terracotta, plaster, steel};
  Random random(3);
  for (const double side : {-0.6, 0.6}) {
    scene.box({side, 0, 0}, {0.04, 0.38, 1.85}, walnut);
  }
  scene.box({0, 0, 1.85}, {1.24, 0.38, 0.04}, walnut);
  for (int shelf = 0; shelf < 4; ++shelf) {
    const double height = 0.05 + 0.45 * shelf;
    scene.box({0, 0, height}, {1.2, 0.38, 0.04}, walnut);
    const double start = random.uniform(-0.52, -0.05);
    const std::size_t books = 3 + random.index(4);
    for (std::size_t book = 0; book < books; ++book) {
      const double tall = random.uniform(0.22, 0.36);
      scene.box({start + 0.1 * static_cast<double>(book), 0, height + 0.04}, {0.095, 0.28, tall},
                covers[random.index(covers.size())]);
    }
  }
}

void add_plant(Scenery& scene) {
  scene.column({0, 0, 0}, 0.2, 0.4, terracotta);
  scene.column({0, 0, 0.4}, 0.025, 0.6, walnut);
  for (int tuft = 0; tuft < 8; ++tuft) {
    const double reach = 0.26 - 0.025 * tuft;
    scene.ball({reach * std::cos(2.4 * tuft), reach * std::sin(2.4 * tuft), 0.8 + 0.09 * tuft},
               {0.19, 0.19, 0.12}, leaf);
  }
}

void add_lamp(Scenery& scene) {
  scene.column({0, 0, 0}, 0.18, 0.04, steel);
  scene.column({0, 0, 0}, 0.02, 1.4, steel);
  scene.column({0, 0, 1.35}, 0.22, 0.32, mustard);
}

void add_sideboard(Scenery& scene) {
  scene.box({0, 0, 0.1}, {1.4, 0.48, 0.7}, walnut);
  scene.ball({-0.42, 0, 1.02}, Vector3::Constant(0.18), teal);
  scene.column({-0.42, 0, 0.8}, 0.07, 0.08, steel);
  scene.box({0.3, 0.05, 0.8}, {0.45, 0.26, 0.24}, plaster);
  scene.box({0.1, 0.22, 1.3}, {0.9, 0.06, 0.6}, mustard);
}

}  // namespace

Scenery room_scene() {
  Scenery scene;
  add_shell(scene);
  scene.box({-0.3, 0.6, 0}, {2.6, 1.7, 0.012}, {176, 190, 196});
  scene.box({1.15, 2.35, 0}, {0.5, 0.3, 2.3}, plaster);
  scene.box({-0.4, 2.48, 1.25}, {1.2, 0.06, 0.7}, terracotta);
  scene.ball({0.75, -0.15, 0.2}, {0.32, 0.32, 0.22}, terracotta);
  scene.place({-0.4, 2.0, 0});
  add_sofa(scene, 1.9, teal);
  scene.place({-0.3, 0.7, 0}, 6.0);
  add_table(scene, {1.1, 0.6, 0.42}, walnut);
  scene.ball({0.25, 0, 0.53}, {0.11, 0.11, 0.13}, plaster);
  scene.column({0.25, 0, 0.6}, 0.04, 0.18, plaster);
  scene.box({-0.25, 0, 0.42}, {0.3, 0.22, 0.08}, mustard);
  scene.place({1.45, 1.05, 0}, -55.0);
  add_sofa(scene, 0.8, mustard);
  scene.place({-1.85, 2.1, 0});
  add_lamp(scene);
  scene.place({2.45, 2.0, 0});
  add_plant(scene);
  scene.place({-2.8, 1.1, 0}, 90.0);
  add_bookcase(scene);
  scene.place({2.75, 0.1, 0}, -90.0);
  add_sideboard(scene);
  scene.place({-2.55, -0.7, 0}, 90.0);
  add_table(scene, {1.3, 0.75, 0.75}, oak);
  scene.box({0.1, 0.15, 0.8}, {0.55, 0.04, 0.36}, steel, -8.0);
  scene.place({-1.85, -0.55, 0}, -70.0);
  add_chair(scene);
  scene.place({2.5, -1.4, 0}, 20.0);
  scene.box({0, 0, 0}, {0.6, 0.5, 0.45}, oak);
  scene.box({0.05, 0, 0.45}, {0.38, 0.34, 0.3}, oak);
  return scene;
}

Scenery twin_room_scene() {
  Scenery scene;
  add_shell(scene);
  for (const double side : {1.0, -1.0}) {
    const double turn = side > 0.0 ? 0.0 : 180.0;
    scene.place(side * Vector3(-0.8, 2.0, 0), turn);
    add_sofa(scene, 1.9, side > 0.0 ? teal : mustard);
    scene.place(side * Vector3(2.45, 2.0, 0), turn);
    add_plant(scene);
    scene.place(side * Vector3(2.75, 0.3, 0), turn - 90.0);
    add_sideboard(scene);
    scene.place(side * Vector3(1.2, 1.6, 0), turn - 30.0);
    add_chair(scene);
    scene.place(side * Vector3(-2.4, 2.0, 0), turn);
    add_lamp(scene);
  }
  return scene;
}

Scenery corridor_scene() {
  constexpr Colour wall{226, 222, 210};
  constexpr Colour door{140, 96, 62};
  constexpr Colour locker{84, 128, 168};
  Scenery scene;
  scene.box({0, 0, -0.1}, {40, 3.4, 0.1}, {168, 164, 158});
  for (const double side : {-1.0, 1.0}) {
    scene.box({0, 1.55 * side, 0}, {40, 0.1, 2.4}, wall);
  }
  // Every bay is the same.
  for (int bay = -5; bay < 5; ++bay) {
    scene.place({4.0 * bay, 0, 0});
    scene.box({0, 1.35, 0}, {0.5, 0.3, 2.4}, wall);
    scene.box({1.6, 1.47, 0}, {0.9, 0.08, 2.0}, door);
    scene.box({2.4, -1.3, 0}, {1.2, 0.4, 1.7}, locker);
    scene.box({0.9, -1.28, 0.35}, {1.0, 0.4, 0.1}, door);
    scene.ball({3.0, 1.45, 1.7}, Vector3::Constant(0.2), wall);
  }
  // Only these tell one from another.
  scene.place({2.1, 0.5, 0}, 20.0);
  scene.box({0, 0, 0}, {1.1, 0.9, 1.8}, {198, 102, 72});
  scene.place({6.4, -0.2, 0});
  scene.column({0, 0, 0}, 0.4, 1.7, {88, 152, 84});
  return scene;
}

}  // namespace certalign::synthetic
