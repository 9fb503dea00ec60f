#include "widgets/scene/clouds/surface_estimate.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <span>

#include "engine/geometry/statistics.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"
#include "engine/surface/point_tree.hpp"

namespace certalign::widgets {

class SurfaceEstimate::Tree {
 public:
  explicit Tree(std::span<const Vector3> points) : points_(points), index_(points) {}

  std::uint32_t nearest(const Vector3& point) const { return index_.nearest(point).value_or(0); }

  struct Fit {
    SurfacePatch patch;
    bool is_a_line = false;
  };

  Fit fit(const Vector3& point) const {
    std::array<std::uint32_t, 14> found{};
    const std::size_t count = index_.nearest_few(point, found);
    if (count == 0) {
      return {};
    }
    Vector3 sum = Vector3::Zero();
    Matrix3 scatter = Matrix3::Zero();
    for (const std::uint32_t neighbour : std::span(found).first(count)) {
      const Vector3 offset = points_[neighbour] - point;
      sum += offset;
      scatter += offset * offset.transpose();
    }
    const auto size = static_cast<double>(count);
    const Vector3 mean = sum / size;
    scatter -= sum * mean.transpose();
    const PrincipalAxes shape = rough_principal_axes(scatter);
    return {.patch = {.normal = shape.axes.col(0),
                      .spacing =
                          std::sqrt(std::numbers::pi *
                                    (points_[found.at(count - 1)] - point).squaredNorm() / size)},
            .is_a_line = shape.values[1] < 0.1 * shape.values[2]};
  }

 private:
  std::span<const Vector3> points_;
  surface::PointTree index_;
};

SurfaceEstimate::SurfaceEstimate(std::vector<Vector3> sample, const std::stop_token& stop)
    : sample_(std::move(sample)), tree_(std::make_unique<Tree>(sample_)) {
  // Neighbours on one lidar ring fix no plane. A sparser sample reaches the next ring.
  const Tree sparse{std::span(sample_).first(sample_.size() / 12 + 1)};
  std::vector<double> spacings;
  for (const Vector3& point : sample_) {
    if (stop.stop_requested()) {
      return;
    }
    Tree::Fit fit = tree_->fit(point);
    if (fit.is_a_line) {
      fit.patch.normal = sparse.fit(point).patch.normal;
    }
    patches_.push_back(fit.patch);
    spacings.push_back(fit.patch.spacing);
  }
  // A stray point must not be drawn as large as the emptiness around it.
  widest_spacing_ = 2.0 * quantile(spacings, 0.6);
  per_cube_ = 1.0 / std::max(quantile(std::move(spacings), 0.3), 1e-100);
  for (SurfacePatch& patch : patches_) {
    patch.spacing = std::min(patch.spacing, widest_spacing_);
  }
}

SurfaceEstimate::~SurfaceEstimate() = default;

const SurfacePatch& SurfaceEstimate::near(const Vector3& point) {
  constexpr unsigned place_bits = 19;
  searched_.resize(std::size_t{1} << place_bits);
  const std::uint64_t hash = surface::hash_of(surface::key_at(per_cube_ * point));
  Searched& searched = searched_[hash >> (64 - place_bits)];
  if (const auto tag = static_cast<std::uint32_t>(hash >> 12U) | 1U; searched.tag != tag) {
    searched = {tag, tree_->nearest(point)};
  }
  return patches_[searched.patch];
}

}  // namespace certalign::widgets
