#include "app/gui/document/scan.hpp"

#include <algorithm>

#include "engine/core/errors.hpp"

namespace certalign {

namespace {

template <typename Value>
std::vector<Value> entries_at(const std::vector<Value>& values,
                              const std::vector<std::size_t>& kept) {
  std::vector<Value> chosen;
  if (!values.empty()) {
    chosen.reserve(kept.size());
    for (const std::size_t index : kept) {
      chosen.push_back(values[index]);
    }
  }
  return chosen;
}

/// Those whose corners are all kept, renumbered. `kept` is ascending.
std::vector<Triangle> triangles_among(const std::vector<Triangle>& triangles,
                                      const std::vector<std::size_t>& kept) {
  std::vector<Triangle> left;
  for (Triangle triangle : triangles) {
    bool whole = true;
    for (std::uint32_t& corner : triangle) {
      const auto place = std::ranges::lower_bound(kept, corner);
      whole = whole && place != kept.end() && *place == corner;
      corner = static_cast<std::uint32_t>(place - kept.begin());
    }
    if (whole) {
      left.push_back(triangle);
    }
  }
  return left;
}

}  // namespace

Scan Scan::of(const QString& name, const std::shared_ptr<const Cloud>& cloud,
              const ScanOrigin& origin) {
  return {.name = name, .origin = origin, .whole = cloud, .cloud = cloud};
}

Scan Scan::cropped(const std::optional<Box3>& box) const {
  Scan scan = of(name, whole, origin);
  if (!box) {
    return scan;
  }
  std::vector<std::size_t> kept;
  for (std::size_t index = 0; index < whole->size(); ++index) {
    if (box->contains(whole->points[index])) {
      kept.push_back(index);
    }
  }
  if (kept.empty()) {
    throw UsageError("The box holds no point of " + name.toStdString() + ". Make it larger.");
  }
  scan.crop = box;
  scan.cloud = std::make_shared<Cloud>(Cloud{.points = entries_at(whole->points, kept),
                                             .colours = entries_at(whole->colours, kept),
                                             .intensities = entries_at(whole->intensities, kept),
                                             .normals = entries_at(whole->normals, kept),
                                             .triangles = triangles_among(whole->triangles, kept)});
  return scan;
}

}  // namespace certalign
