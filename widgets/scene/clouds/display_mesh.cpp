#include "widgets/scene/clouds/display_mesh.hpp"

#include <cmath>

namespace certalign::widgets {

DisplayMesh display_mesh_of(const std::shared_ptr<const Cloud>& mesh) {
  constexpr std::size_t most_faces = 200'000;
  if (!mesh || mesh->triangles.empty() || mesh->triangles.size() > most_faces) {
    return {};
  }
  const Vector3& centre = mesh->points[mesh->triangles.front().front()];
  SplatBatch corners;
  for (const Triangle& face : mesh->triangles) {
    const Vector3& first = mesh->points[face[0]];
    const Vector3 normal =
        (mesh->points[face[1]] - first).cross(mesh->points[face[2]] - first).normalized();
    for (const std::uint32_t corner : face) {
      Splat& splat = corners.emplace_back();
      for (int axis = 0; axis < 3; ++axis) {
        splat.position[axis] = static_cast<float>(mesh->points[corner][axis] - centre[axis]);
        splat.normal[axis] = static_cast<std::int8_t>(std::lround(127.0 * normal[axis]));
      }
    }
  }
  return {mesh, centre, std::make_shared<const SplatBatch>(std::move(corners))};
}

}  // namespace certalign::widgets
