#include "widgets/teaching/search/landscape.hpp"

#include <algorithm>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "widgets/scene/outline.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

std::optional<Landscape> Landscape::of(const Inspection& inspection, std::size_t most_pairs) {
  if (inspection.now == nullptr) {
    return std::nullopt;
  }
  const Snapshot& snapshot = inspection.now->snapshot;
  const bool in_cell = inspection.cell && inspection.now->solver.space;
  if (!snapshot.problem.pairs || (!in_cell && !snapshot.current)) {
    return std::nullopt;
  }
  const Correspondences& all = *snapshot.problem.pairs;
  const EvenOrder order(all.size());
  PairList sample(std::min(all.size(), most_pairs));
  for (std::size_t i = 0; i < sample.size(); ++i) {
    sample[i] = static_cast<PairIndex>(order[i]);
  }
  Landscape made;
  made.pairs_ = all.subset(sample);
  made.threshold_ = snapshot.problem.threshold;
  made.pairs_each_ = static_cast<double>(all.size()) / static_cast<double>(sample.size());
  if (in_cell) {
    made.space_ = *inspection.now->solver.space;
    made.centre_ = inspection.cell->box;
    made.scale_ = made.space_.pose_at(made.centre_).scale;
    made.relaxation_.emplace(inspection.solver, made.pairs_, made.threshold_, made.space_,
                             made.centre_);
  } else {
    const MotionModel& model = snapshot.problem.model;
    const Pose& pose = snapshot.current->pose;
    const Vector3 pivot = model.translates() ? centroid(made.pairs_.source) : Vector3::Zero();
    made.scale_ = pose.scale;
    made.space_ = {.model = model,
                   .reference = pose.rotation,
                   .basis = model.motion == Motion::axis ? basis_about(model.axis)
                                                         : Matrix3(Matrix3::Identity()),
                   .source_pivot = pivot,
                   .target_pivot = pose(pivot)};
  }
  double spread = 0.0;
  for (const Vector3& point : made.pairs_.source) {
    spread += (point - made.space_.source_pivot).norm();
  }
  made.lever_ =
      std::max(made.scale_ * spread / static_cast<double>(sample.size()), made.threshold_);
  return made;
}

std::vector<int> Landscape::free_sides() const {
  std::vector<int> sides;
  for (int side = 0; side < 6; ++side) {
    const bool turns = space_.model.rotates() && (space_.model.motion != Motion::axis || side == 2);
    if (side < 3 ? turns : space_.model.translates()) {
      sides.push_back(side);
    }
  }
  return sides;
}

int Landscape::main_side() const {
  if (!relaxation_) {
    return space_.model.rotates() ? 2 : 3;
  }
  return std::ranges::max(free_sides(), {}, [this](int side) {
    return side < 3 ? lever_ * centre_.rotation_half[side] : centre_.translation_half[side - 3];
  });
}

SliceLine Landscape::along(int side, double thresholds) const {
  const QString axis = space_.basis.isIdentity(1e-9) ? QString(QChar('x' + side % 3))
                                                     : QObject::tr("axis %1").arg(side % 3 + 1);
  SliceLine line;
  if (side < 3) {
    line.title = QObject::tr("rotation about %1, in degrees").arg(axis);
    line.rotation[side] = to_radians(1.0);
    line.cell_half = to_degrees(centre_.rotation_half[side]);
    line.to = to_degrees(thresholds * threshold_ / lever_);
  } else {
    line.title = QObject::tr("translation along %1").arg(axis);
    line.translation[side - 3] = 1.0;
    line.cell_half = centre_.translation_half[side - 3];
    line.to = thresholds * threshold_;
  }
  line.to = line.cell_half > 0.0 ? 3.0 * line.cell_half : line.to;
  line.to = side < 3 ? std::min(line.to, 180.0) : line.to;
  line.from = -line.to;
  return line;
}

std::optional<SliceLine> Landscape::toward(const NamedPose& other) const {
  const PoseBox there = space_.coordinates_of(other.pose);
  if (relaxation_ || lever_ * there.rotation.norm() + there.translation.norm() < threshold_) {
    return std::nullopt;
  }
  return SliceLine{.title = QObject::tr("the way from the pose found to the %1").arg(other.name),
                   .rotation = there.rotation,
                   .translation = there.translation,
                   .from = -0.5,
                   .to = 1.5};
}

Pose Landscape::pose_at(const SliceLine& line, double place, const SliceLine& second,
                        double second_place) const {
  Pose pose = space_.pose_at(
      centre_.rotation + place * line.rotation + second_place * second.rotation,
      centre_.translation + place * line.translation + second_place * second.translation);
  pose.translation += (1.0 - scale_) * (pose.rotation * space_.source_pivot);
  pose.scale = scale_;
  return pose;
}

LandscapeCosts Landscape::costs(const Pose& pose) const {
  LandscapeCosts sums;
  const double per_squared_threshold = 1.0 / (threshold_ * threshold_);
  for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
    const double squared =
        rescaled_squared_residual(pairs_, pair, pose, threshold_) * per_squared_threshold;
    sums.least_squares += pairs_each_ * squared;
    sums.geman_mcclure += pairs_each_ * squared / (1.0 + squared);
    sums.truncated += pairs_each_ * std::min(squared, 1.0);
  }
  return sums;
}

double Landscape::relaxed_cost(const Pose& pose) const {
  return pairs_each_ * relaxation_->relaxed_cost(pose) / (threshold_ * threshold_);
}

QString Landscape::note() const {
  return pairs_each_ > 1.0
             ? QObject::tr("from %1 sampled correspondences").arg(count_label(pairs_.size()))
             : QString();
}

}  // namespace certalign::widgets
