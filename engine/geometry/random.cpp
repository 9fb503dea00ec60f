#include "engine/geometry/random.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace certalign::inline geometry {

std::vector<Triangle> triangles_among(std::vector<Triangle> triangles,
                                      const std::vector<bool>& kept) {
  std::erase_if(triangles, [&](const Triangle& triangle) {
    return !kept[triangle[0]] || !kept[triangle[1]] || !kept[triangle[2]];
  });
  if (!triangles.empty()) {
    std::vector<std::uint32_t> new_index(kept.size());
    std::exclusive_scan(kept.begin(), kept.end(), new_index.begin(), std::uint32_t{0});
    for (Triangle& triangle : triangles) {
      triangle = {new_index[triangle[0]], new_index[triangle[1]], new_index[triangle[2]]};
    }
  }
  return triangles;
}

double Random::uniform(double low, double high) {
  return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
}

double Random::normal() {
  const double radius = std::sqrt(-2.0 * std::log(1.0 - uniform()));
  return radius * std::cos(uniform(0.0, 2.0 * std::numbers::pi));
}

std::size_t Random::index(std::size_t count) { return engine_() % count; }

// Braces fix the order of the draws; a call's arguments would not.
Vector3 Random::normal_vector() { return {normal(), normal(), normal()}; }

Vector3 Random::direction() { return normal_vector().normalized(); }

Vector3 Random::in_ball(double radius) {
  const double distance = radius * std::cbrt(uniform());
  return distance * direction();
}

Vector3 Random::in_box(const Box3& box) {
  const Vector3 share{uniform(), uniform(), uniform()};
  return box.min() + share.cwiseProduct(box.sizes());
}

Matrix3 Random::rotation() {
  return Eigen::Quaterniond{normal(), normal(), normal(), normal()}.normalized().toRotationMatrix();
}

}  // namespace certalign::inline geometry
