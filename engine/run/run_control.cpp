#include "engine/run/run_control.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "engine/base/errors.hpp"

namespace certalign::inline run {
namespace {

/// About ten seconds on two cores.
constexpr double default_work = 1e10;

}  // namespace

struct RunControl::Budget {
  std::atomic<double> spent = 0.0;
  std::atomic<Limit> reached = Limit::none;
};

RunControl::RunControl(Observer observer, std::stop_token stop)
    : observer_(std::move(observer)), stop_(std::move(stop)) {}

void RunControl::report(const Event& event) const {
  if (observer_) {
    observer_(event);
  }
}

void RunControl::begin_stage(std::string_view name) const {
  if (observer_) {
    observer_(StageEvent{.name = std::string(name)});
  }
}

void RunControl::throw_if_cancelled() const {
  if (cancelled()) {
    throw Cancelled();
  }
}

bool RunControl::should_stop() const {
  if (cancelled()) {
    return true;
  }
  const bool is_late = seconds_left() <= 0.0;
  if (!is_late && work_left() > 0.0) {
    return false;
  }
  if (budget_) {
    budget_->reached = is_late ? Limit::time : Limit::work;
  }
  return true;
}

void RunControl::spend(double work) const {
  if (budget_) {
    budget_->spent.store(budget_->spent + work, std::memory_order_relaxed);
  }
}

double RunControl::work_left() const {
  return budget_ ? work_limit_ - budget_->spent : work_limit_;
}

Limit RunControl::limit_reached() const { return budget_ ? budget_->reached.load() : Limit::none; }

RunControl RunControl::with_time_limit(double seconds) const {
  RunControl limited = *this;
  limited.time_limit_ = std::min(time_limit_, clock_.seconds() + seconds);
  return limited;
}

RunControl RunControl::with_effort(double share) const {
  RunControl limited = *this;
  limited.effort_ = std::min(effort_.value_or(share), share);
  return limited;
}

RunControl RunControl::with_budget(std::optional<double> time_limit) const {
  RunControl limited = time_limit ? with_time_limit(*time_limit) : *this;
  limited.budget_ = std::make_shared<Budget>();
  limited.work_limit_ =
      time_limit ? std::numeric_limits<double>::infinity() : effort_.value_or(1.0) * default_work;
  return limited;
}

RunControl RunControl::with_share_of_rest(double share) const {
  RunControl limited = with_time_limit(share * seconds_left());
  if (budget_) {
    limited.work_limit_ = budget_->spent + share * work_left();
  }
  return limited;
}

RunControl RunControl::with_observer(Observer observer) const {
  RunControl redirected = *this;
  redirected.observer_ = std::move(observer);
  return redirected;
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads <= 0) {
    work();
    return;
  }
  // TBB prints a warning when asked for more threads than it has.
  tbb::task_arena(std::min(threads, tbb::info::default_concurrency())).execute(work);
}

}  // namespace certalign::inline run
