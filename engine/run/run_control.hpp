#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <stop_token>
#include <string_view>

#include "engine/base/stopwatch.hpp"
#include "engine/run/events.hpp"

namespace certalign::inline run {

/// What ended some work early, apart from Stop.
enum class Limit : std::uint8_t { none, time, work };

/// What long work needs from its caller: where to report, and when to end.
/// The default reports nothing and never ends.
class RunControl {
 public:
  RunControl() = default;
  explicit RunControl(Observer observer, std::stop_token stop = {});

  /// Ask before building a costly event.
  bool observed() const { return static_cast<bool>(observer_); }
  void report(const Event& event) const;
  void begin_stage(std::string_view name) const;

  bool cancelled() const { return stop_.stop_requested(); }
  void throw_if_cancelled() const;
  /// Cancelled, out of time or out of work. Any thread may ask.
  bool should_stop() const;
  double seconds_left() const { return time_limit_ - clock_.seconds(); }

  /// Ends `seconds` from now, or sooner if this one does.
  RunControl with_time_limit(double seconds) const;
  /// Each solver that runs under it gets this share of the default amount of work, or less if this
  /// control gives less. A time limit in the settings replaces it.
  RunControl with_effort(double share) const;
  /// For one solver: the user's time limit if there is one, and else a new count of work.
  RunControl with_budget(std::optional<double> time_limit) const;
  /// Ends after this share of the time and the work that are left.
  RunControl with_share_of_rest(double share) const;
  RunControl with_observer(Observer observer) const;
  RunControl silent() const { return with_observer({}); }

  /// Counts work against the budget. A unit is about a nanosecond on two cores. Call it only
  /// between parallel loops, so that `should_stop` does not depend on the order of the threads.
  void spend(double work) const;
  /// Infinite unless `with_budget` began a count.
  double work_left() const;
  /// The limit that made `should_stop` true for any copy since `with_budget`.
  Limit limit_reached() const;

 private:
  struct Budget;

  Observer observer_;
  std::stop_token stop_;
  Stopwatch clock_;
  double time_limit_ = std::numeric_limits<double>::infinity();
  std::optional<double> effort_;
  double work_limit_ = std::numeric_limits<double>::infinity();
  std::shared_ptr<Budget> budget_;
};

/// Runs `work` with its parallel loops limited to `threads`; 0 is every core.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace certalign::inline run
