#include "engine/search/bounds/set_sums.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/geometry/geometry.hpp"

namespace certalign::search {
namespace {

/// Whether the top eigenvalue of Horn's matrix is below a level. Cholesky's steps tell, without
/// finding it.
bool agrees_less_than(const Matrix3& m, double level) {
  const double corner = level - m.trace();
  if (corner <= 0.0) {
    return false;
  }
  const Vector3 skew = skew_part(m);
  const Matrix3 rest = (level + m.trace()) * Matrix3::Identity() - m - m.transpose() -
                       skew * (skew / corner).transpose();
  if (rest(0, 0) <= 0.0) {
    return false;
  }
  const double second = rest(1, 1) - rest(0, 1) * rest(0, 1) / rest(0, 0);
  const double mixed = rest(1, 2) - rest(0, 1) * rest(0, 2) / rest(0, 0);
  const double third = rest(2, 2) - rest(0, 2) * rest(0, 2) / rest(0, 0);
  return second > 0.0 && third * second > mixed * mixed;
}

}  // namespace

// At the scale s, the cost is s^2 (the sources' spread) + (the targets') - 2 s (that eigenvalue).
bool SetSums::surely_costs(double least, const MotionModel& model) const {
  const double centring = model.translates() ? 1.0 / weight : 0.0;
  const double kept = 1.0 - 512.0 * count * std::numeric_limits<double>::epsilon();
  const double from = kept * source_squares - centring * source.squaredNorm();
  const double to = kept * target_squares - centring * target.squaredNorm() - least;
  double level = (from + to) / 2.0;
  if (model.motion == Motion::similarity) {
    const auto level_at = [&](double scale) { return (scale * from + to / scale) / 2.0; };
    const ScaleRange scales = model.scales();
    level = from > 0.0 && to > 0.0 ? level_at(scales.nearest(std::sqrt(to / from)))
                                   : std::min(level_at(scales.least), level_at(scales.most));
  }
  return agrees_less_than(products - source * (centring * target).transpose(), level);
}

bool SubsetTest::none_beats(const SetSums& set, std::span<const PairIndex> undecided) {
  const double room = set.count + static_cast<double>(undecided.size()) - cutoff;
  if (room <= 0.0 || (set.count > 0.0 && set.surely_costs(room, model))) {
    return true;
  }
  if (undecided.empty() || --sets_left <= 0 || !none_beats(set, undecided.subspan(1))) {
    return false;
  }
  const PairIndex pair = undecided.front();
  const double bound = pairs.bound(pair, 1.0);
  if (none_beats(set.with(pairs.source[pair], pairs.target[pair], 1.0 / (bound * bound)),
                 undecided.subspan(1))) {
    return true;
  }
  beating.push_back(pair);
  return false;
}

}  // namespace certalign::search
