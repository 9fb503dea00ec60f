#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "engine/run/recording/recording.hpp"

namespace certalign::teach {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// How long a viewer needs for an event. The first of a kind gets time to be understood, and later
/// ones ever less. It looks only at the past, so a run can be watched while it goes on.
class Pacer {
 public:
  double seconds_for(const Event& event);

 private:
  double for_pose(const PoseEvent& pose);
  double for_bound(const BoundEvent& bound);
  double for_cells(const CellsEvent& cells);
  double descent_in(const CellsEvent& cells);

  double pairs_ = 1.0;
  double threshold_ = 1.0;
  double best_ = std::numeric_limits<double>::infinity();  ///< In pairs, as is the gap.
  double gap_ = 1.0;
  double poses_ = 0.0;
  double cliques_ = 0.0;
  double user_constraints_ = 0.0;
  double weighings_ = 0.0;
  double samples_ = 0.0;
  double records_ = 0.0;
  double slow_splits_ = 0.0;
  PoseBox root_;
  double halvings_ = 0.0;
  bool is_proved_ = false;
};

/// A recording's steps on a viewer's clock, which runs only while something can be seen to happen.
/// It begins with the newest solve.
class Schedule {
 public:
  /// What `close` adds, for the result to be taken in.
  static constexpr double closing_seconds = 3.0;

  /// Takes in what has been recorded since the last call.
  void catch_up(const Recording& recording);
  /// Adds a last stop, at the same step as the one before. Once is enough.
  void close();
  bool is_closed() const { return is_closed_; }

  const std::vector<Step>& steps() const { return steps_; }
  /// When each step has been shown in full. They never fall.
  const std::vector<double>& ends() const { return ends_; }
  double length() const { return ends_.empty() ? 0.0 : ends_.back(); }

 private:
  Pacer pacer_;
  std::vector<Step> steps_;
  std::vector<double> ends_;
  bool is_closed_ = false;
};

}  // namespace certalign::teach
