#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::teach {

/// The smallest registration: one unknown, the turn about an axis through the origin.
/// Angles are in radians, misses in thresholds, and costs in pairs.
class Turntable {
 public:
  Turntable(const Correspondences& pairs, double threshold, const Vector3& axis);

  std::size_t size() const { return residuals_.size(); }
  Pose pose_at(double angle) const;
  double angle_of(const Pose& pose) const;

  std::vector<double> squared_residuals(double angle) const;
  /// The truncated cost.
  double cost(double angle) const;
  /// That cost if each pair could take its own best angle in the interval. None in it costs less.
  double lower_bound(double from, double to) const;
  /// The angle of the least weighted sum of squared misses.
  double fit(std::span<const double> weights) const;

 private:
  /// A pair's squared miss is a sinusoid in the angle.
  struct Residual {
    double mean = 0.0;
    double swing = 0.0;
    double best_angle = 0.0;

    double at(double angle) const;
  };

  Vector3 axis_;
  std::vector<Residual> residuals_;
};

struct AngleInterval {
  static constexpr std::size_t not_yet = std::numeric_limits<std::size_t>::max();

  double from = 0.0;
  double to = 0.0;
  double lower_bound = 0.0;
  double middle_cost = 0.0;
  std::size_t parent = 0;
  int depth = 0;
  std::size_t born = 0;  ///< In this round, as are the next two.
  std::size_t split = not_yet;
  std::size_t dropped = not_yet;

  double middle() const { return 0.5 * (from + to); }
  bool is_open_after(std::size_t round) const {
    return born <= round && round < split && round < dropped;
  }
};

/// Round 0 tries the middle of all angles. Each later one splits an interval.
struct AngleRound {
  std::size_t split = 0;
  std::size_t best = 0;  ///< The interval whose middle is the best angle so far.
  bool improved = false;
  std::size_t dropped = 0;
  std::size_t open = 0;
  double lowest_lower_bound = 0.0;  ///< No angle costs less.
};

/// Branch and bound over a turntable's angle, a split at a time and in any order.
class AngleSearch {
 public:
  /// In pairs. It is coarse, so that the whole tree fits in a picture.
  static constexpr double tolerance = 0.5;

  explicit AngleSearch(Turntable table);

  const Turntable& table() const { return table_; }
  /// The parts of the interval that round r split are 2r - 1 and 2r.
  const std::vector<AngleInterval>& intervals() const { return intervals_; }
  const std::vector<AngleRound>& rounds() const { return rounds_; }
  bool is_done() const { return rounds_.back().open == 0; }

  /// The interval must be open.
  void split(std::size_t interval);
  /// Always splits the interval of the lowest lower bound.
  void finish();
  /// The search as it stood after a round.
  AngleSearch until(std::size_t round) const;

 private:
  void add_interval(double from, double to, std::size_t parent);
  void end_round(AngleRound round);

  Turntable table_;
  std::vector<AngleInterval> intervals_;
  std::vector<AngleRound> rounds_;
};

}  // namespace certalign::teach
