#include "engine/measure/mesh/mesh_section.hpp"

namespace certalign::measure {

std::vector<std::array<Vector3, 2>> section_lines(const Cloud& mesh, const Pose& pose,
                                                  const Slab& slab) {
  const Vector3 centre = pose.inverse()(slab.centre);
  const Vector3 normal = pose.rotation.transpose() * slab.normal;
  std::vector<std::array<Vector3, 2>> lines;
  for (const Triangle& triangle : mesh.triangles) {
    std::array<Vector3, 2> ends;
    std::size_t found = 0;
    for (std::size_t corner = 0; corner < 3; ++corner) {
      const Vector3& from = mesh.points[triangle.at(corner)];
      const Vector3& to = mesh.points[triangle.at((corner + 1) % 3)];
      const double from_height = normal.dot(from - centre);
      const double to_height = normal.dot(to - centre);
      if ((from_height < 0.0) != (to_height < 0.0)) {
        ends.at(found++) = pose(from + from_height / (from_height - to_height) * (to - from));
      }
    }
    if (found == 2) {
      lines.push_back(ends);
    }
  }
  return lines;
}

}  // namespace certalign::measure
