#pragma once

#include <memory>

#include "widgets/scene/clouds/display_cloud.hpp"

namespace certalign::widgets {

/// A mesh made ready to draw as a surface.
struct DisplayMesh {
  std::shared_ptr<const Cloud> mesh;
  Vector3 centre = Vector3::Zero();
  /// Three for each face, about the centre, with the face's normal.
  std::shared_ptr<const SplatBatch> corners;
};

/// Empty for a cloud, and for a mesh so fine that its points look like a surface already.
DisplayMesh display_mesh_of(const std::shared_ptr<const Cloud>& mesh);

}  // namespace certalign::widgets
