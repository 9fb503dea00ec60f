#pragma once

#include <memory>
#include <optional>

#include "engine/measure/surface_distance.hpp"

namespace certalign::measure {

/// Two clouds, made ready to have every point of the source measured under any pose of one scale.
class Comparison {
 public:
  struct Options {
    std::optional<double> voxel;
    std::optional<double> reach;
    double scale = 1.0;
    std::optional<Vector3> up;

    bool operator==(const Options&) const = default;
  };

  /// Stop throws Cancelled.
  Comparison(const std::shared_ptr<const Cloud>& source, const std::shared_ptr<const Cloud>& target,
             const Options& options, const RunControl& control)
      : target_(target),
        scans_(surface::prepare_scans(source, target, options.voxel, options.scale, control)),
        surfaces_(surface::surfaces_of(scans_, control)),
        surface_distance_(scans_, *surfaces_, *target, {.reach = options.reach, .up = options.up},
                          control) {}

  const surface::ScanPair& scans() const { return scans_; }
  const surface::SurfacePair& surfaces() const { return *surfaces_; }
  const SurfaceDistance& surface_distance() const { return surface_distance_; }

 private:
  std::shared_ptr<const Cloud> target_;
  surface::ScanPair scans_;
  std::shared_ptr<const surface::SurfacePair> surfaces_;
  SurfaceDistance surface_distance_;
};

}  // namespace certalign::measure
