#include "engine/surface/downsampling/mesh_sampling.hpp"

#include <algorithm>
#include <cmath>

#include "engine/geometry/random.hpp"

namespace certalign::surface {
namespace {

/// Several for each voxel of the finest grid that refinement uses.
constexpr double face_samples = 200'000.0;

struct Face {
  Face(const Cloud& mesh, const Triangle& corners)
      : corner(mesh.points[corners[0]]),
        first_side(mesh.points[corners[1]] - corner),
        second_side(mesh.points[corners[2]] - corner) {}

  double area() const { return 0.5 * first_side.cross(second_side).norm(); }
  double longest_squared() const {
    return std::max({first_side.squaredNorm(), second_side.squaredNorm(),
                     (first_side - second_side).squaredNorm()});
  }
  Vector3 draw(Random& random) const {
    const double reach = std::sqrt(random.uniform());
    const double share = random.uniform();
    return corner + reach * (share * first_side + (1.0 - share) * second_side);
  }

  Vector3 corner;
  Vector3 first_side;
  Vector3 second_side;
};

template <typename Visit>
void for_each_face(const Cloud& mesh, const RunControl& control, Visit visit) {
  for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
    if (index % 65'536 == 0) {
      control.throw_if_cancelled();
    }
    visit(Face(mesh, mesh.triangles[index]));
  }
}

}  // namespace

std::shared_ptr<const Cloud> with_sampled_faces(std::shared_ptr<const Cloud> cloud,
                                                const RunControl& control) {
  double area = 0.0;
  for_each_face(*cloud, control, [&](const Face& face) { area += face.area(); });
  // A face leaves a hole if it is longer than the voxel that would thin the surface for matching.
  const double voxel_squared = area / 6000.0;
  double holes = 0.0;
  for_each_face(*cloud, control, [&](const Face& face) {
    holes += face.longest_squared() > voxel_squared ? face.area() : 0.0;
  });
  if (!std::isnormal(area) || holes < 0.05 * area) {
    return cloud;
  }

  auto sampled = std::make_shared<Cloud>();
  Random random(1);
  double owed = 0.5;
  for_each_face(*cloud, control, [&](const Face& face) {
    owed += face_samples * (face.area() / area);
    while (owed >= 1.0) {
      sampled->points.push_back(face.draw(random));
      owed -= 1.0;
    }
  });
  return sampled;
}

}  // namespace certalign::surface
