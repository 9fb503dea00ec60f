#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <span>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/geometry.hpp"

namespace certalign::inline geometry {

/// The values at these places. An attribute that is absent, and so empty, stays empty.
template <typename Value>
std::vector<Value> entries_at(const std::vector<Value>& values,
                              std::span<const std::uint32_t> places) {
  std::vector<Value> chosen;
  if (!values.empty()) {
    chosen.reserve(places.size());
    for (const std::uint32_t place : places) {
      chosen.push_back(values[place]);
    }
  }
  return chosen;
}

/// Those whose corners are all kept, renumbered for the kept points alone.
std::vector<Triangle> triangles_among(std::vector<Triangle> triangles,
                                      const std::vector<bool>& kept);

/// Seeded draws that repeat on every standard library, which std's distributions do not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low = 0.0, double high = 1.0);
  double normal();
  /// One of 0 .. count - 1.
  std::size_t index(std::size_t count);

  Vector3 normal_vector();
  Vector3 direction();
  Vector3 in_ball(double radius);
  Vector3 in_box(const Box3& box);
  Matrix3 rotation();

 private:
  std::mt19937_64 engine_;
};

}  // namespace certalign::inline geometry
