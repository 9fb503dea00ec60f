#include "app/gui/document/scan.hpp"

#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/surface/downsampling/mesh_sampling.hpp"

namespace certalign::gui {
namespace {

/// Samples have no colours, so a mesh that has some is drawn by its vertices.
std::shared_ptr<const Cloud> points_to_draw(const std::shared_ptr<const Cloud>& cloud) {
  return cloud && cloud->colours.empty() && cloud->intensities.empty()
             ? surface::with_sampled_faces(cloud)
             : cloud;
}

}  // namespace

Scan Scan::of(const QString& name, const std::shared_ptr<const Cloud>& cloud,
              const ScanOrigin& origin) {
  return {.name = name,
          .origin = origin,
          .whole = cloud,
          .cloud = cloud,
          .drawn = points_to_draw(cloud)};
}

bool Scan::keeps(const Vector3& point) const {
  return (!crop || crop->contains(point)) &&
         std::ranges::all_of(cuts, [&](const measure::Region& cut) { return cut.contains(point); });
}

Scan Scan::trimmed(const std::optional<Box3>& box, const std::vector<measure::Region>& regions,
                   const RunControl& control) const {
  Scan scan = untrimmed();
  scan.crop = box;
  scan.cuts = regions;
  scan.cleaning = cleaning;
  if (!scan.is_trimmed()) {
    return scan;
  }
  std::vector<bool> kept = pipeline::points_kept(*whole, cleaning, control);
  for (std::size_t index = 0; index < whole->size(); ++index) {
    kept[index] = kept[index] && scan.keeps(whole->points[index]);
  }
  scan.cloud = std::make_shared<Cloud>(pipeline::part_of(*whole, kept));
  if (scan.cloud->points.empty()) {
    throw UsageError(box && regions.empty()
                         ? "The box holds no point of " + name.toStdString() + ". Make it larger."
                         : "That would leave no point of " + name.toStdString() + ".");
  }
  scan.drawn = points_to_draw(scan.cloud);
  return scan;
}

}  // namespace certalign::gui
