#include "engine/teach/angle_search.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace certalign::teach {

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
