#pragma once

#include <cstdint>
#include <memory>
#include <stop_token>
#include <vector>

#include "engine/geometry/geometry.hpp"

namespace certalign::widgets {

struct SurfacePatch {
  Vector3 normal = Vector3::UnitZ();  ///< With any sign.
  double spacing = 0.0;               ///< Between the sample's points here.
};

/// Normals and point spacing, for shading only. They are fitted on a sample and looked up for the
/// rest, so a cloud of any size costs few searches.
class SurfaceEstimate {
 public:
  /// Every beginning of `sample` must be spread evenly. If stopped, the patches are incomplete.
  SurfaceEstimate(std::vector<Vector3> sample, const std::stop_token& stop);
  ~SurfaceEstimate();

  /// One for each point of the sample.
  const std::vector<SurfacePatch>& patches() const { return patches_; }
  /// No patch has a wider one.
  double widest_spacing() const { return widest_spacing_; }
  /// The patch that is nearest to the point, or to an earlier one within about the spacing.
  const SurfacePatch& near(const Vector3& point);

 private:
  class Tree;

  std::vector<Vector3> sample_;
  std::unique_ptr<Tree> tree_;
  std::vector<SurfacePatch> patches_;
  double widest_spacing_ = 0.0;

  /// The last search in each of some cubes, by their hash.
  struct Searched {
    std::uint32_t tag = 0;
    std::uint32_t patch = 0;
  };
  std::vector<Searched> searched_;
  double per_cube_ = 0.0;
};

}  // namespace certalign::widgets
