#include "engine/teach/turntable.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace certalign::teach {

double Turntable::Residual::at(double angle) const {
  return std::max(0.0, mean - swing * std::cos(angle - best_angle));
}

Turntable::Turntable(const Correspondences& pairs, double threshold, const Vector3& axis)
    : axis_(axis.normalized()) {
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    const Vector3 from = pairs.source[pair] / threshold;
    const Vector3 to = pairs.target[pair] / threshold;
    const double fixed = from.dot(axis_) * to.dot(axis_);
    const double along = from.dot(to) - fixed;
    const double across = from.cross(to).dot(axis_);
    residuals_.push_back({.mean = from.squaredNorm() + to.squaredNorm() - 2.0 * fixed,
                          .swing = 2.0 * std::hypot(along, across),
                          .best_angle = std::atan2(across, along)});
  }
}

Pose Turntable::pose_at(double angle) const {
  return {.rotation = rotation_from_vector(angle * axis_)};
}

double Turntable::angle_of(const Pose& pose) const {
  return vector_from_rotation(pose.rotation).dot(axis_);
}

std::vector<double> Turntable::squared_residuals(double angle) const {
  std::vector<double> squared(residuals_.size());
  std::ranges::transform(residuals_, squared.begin(),
                         [=](const Residual& residual) { return residual.at(angle); });
  return squared;
}

double Turntable::cost(double angle) const { return lower_bound(angle, angle); }

double Turntable::lower_bound(double from, double to) const {
  const double middle = 0.5 * (from + to);
  const double half = 0.5 * (to - from);
  double sum = 0.0;
  for (const Residual& residual : residuals_) {
    const double wanted = std::remainder(residual.best_angle - middle, 2.0 * std::numbers::pi);
    sum += std::min(1.0, residual.at(middle + std::clamp(wanted, -half, half)));
  }
  return sum;
}

double Turntable::fit(std::span<const double> weights) const {
  double along = 0.0;
  double across = 0.0;
  for (std::size_t pair = 0; pair < residuals_.size(); ++pair) {
    along += weights[pair] * residuals_[pair].swing * std::cos(residuals_[pair].best_angle);
    across += weights[pair] * residuals_[pair].swing * std::sin(residuals_[pair].best_angle);
  }
  return std::atan2(across, along);
}

AngleSearch::AngleSearch(Turntable table) : table_(std::move(table)) {
  add_interval(-std::numbers::pi, std::numbers::pi, 0);
  end_round({});
}

void AngleSearch::add_interval(double from, double to, std::size_t parent) {
  intervals_.push_back({.from = from,
                        .to = to,
                        .lower_bound = table_.lower_bound(from, to),
                        .middle_cost = table_.cost(0.5 * (from + to)),
                        .parent = parent,
                        .depth = intervals_.empty() ? 0 : intervals_[parent].depth + 1,
                        .born = rounds_.size()});
}

void AngleSearch::end_round(AngleRound round) {
  const std::size_t now = rounds_.size();
  const auto best = std::ranges::min_element(intervals_, {}, &AngleInterval::middle_cost);
  round.best = best - intervals_.begin();
  round.improved = now > 0 && best->born == now;
  round.lowest_lower_bound = best->middle_cost;
  for (AngleInterval& interval : intervals_) {
    if (interval.is_open_after(now) && interval.lower_bound >= best->middle_cost - tolerance) {
      interval.dropped = now;
      ++round.dropped;
    }
    round.open += interval.is_open_after(now) ? 1 : 0;
    if (interval.split == AngleInterval::not_yet) {
      round.lowest_lower_bound = std::min(round.lowest_lower_bound, interval.lower_bound);
    }
  }
  rounds_.push_back(round);
}

void AngleSearch::split(std::size_t interval) {
  intervals_.at(interval).split = rounds_.size();
  const AngleInterval whole = intervals_[interval];
  add_interval(whole.from, whole.middle(), interval);
  add_interval(whole.middle(), whole.to, interval);
  end_round({.split = interval});
}

void AngleSearch::finish() {
  while (!is_done()) {
    const auto lowest = std::ranges::min_element(intervals_, {}, [this](const AngleInterval& one) {
      return std::pair(!one.is_open_after(rounds_.size() - 1), one.lower_bound);
    });
    split(lowest - intervals_.begin());
  }
}

AngleSearch AngleSearch::until(std::size_t round) const {
  AngleSearch earlier(table_);
  for (std::size_t next = 1; next <= round && next < rounds_.size(); ++next) {
    earlier.split(rounds_[next].split);
  }
  return earlier;
}

}  // namespace certalign::teach
