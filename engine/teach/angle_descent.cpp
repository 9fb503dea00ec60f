#include "engine/teach/angle_descent.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "engine/solvers/robust/graduated.hpp"

namespace certalign::teach {
namespace {

constexpr int curve_intervals = 720;
constexpr std::size_t most_descent_rounds = 60;

using LossAt = std::function<double(double)>;

std::vector<double> curve_over_angles(const std::function<double(double)>& height) {
  std::vector<double> curve;
  for (int sample = 0; sample <= curve_intervals; ++sample) {
    curve.push_back(height(std::numbers::pi * (2.0 * sample / curve_intervals - 1.0)));
  }
  return curve;
}

DescentRound fitted_round(const Turntable& table, const std::vector<double>& weights,
                          const LossAt& loss, double last_angle) {
  const auto losses = [&](double angle) {
    const std::vector<double> squared = table.squared_residuals(angle);
    return std::transform_reduce(squared.begin(), squared.end(), 0.0, std::plus(), loss);
  };
  const auto squares = [&](double angle) {
    return std::inner_product(weights.begin(), weights.end(),
                              table.squared_residuals(angle).begin(), 0.0);
  };
  const double lift = losses(last_angle) - squares(last_angle);
  const bool has_weight = std::ranges::any_of(weights, [](double weight) { return weight > 0.0; });
  DescentRound round{
      .weights = weights,
      .landscape = curve_over_angles(losses),
      .surrogate = curve_over_angles([&](double angle) { return lift + squares(angle); }),
      .angle = has_weight ? table.fit(weights) : last_angle};
  constexpr int loss_intervals = 90;
  for (int sample = 0; sample <= loss_intervals; ++sample) {
    round.loss.push_back(loss(std::pow(descent_loss_reach * sample / loss_intervals, 2)));
  }
  return round;
}

void graduate(const Turntable& table, std::vector<DescentRound>& rounds) {
  solvers::GraduatedTruncation rule;
  std::vector<double> weights = rounds.back().weights;
  while (rounds.size() < most_descent_rounds &&
         rule.advance(table.squared_residuals(rounds.back().angle), weights)) {
    rounds.push_back(fitted_round(
        table, weights, [&rule](double squared) { return rule.loss_at(squared); },
        rounds.back().angle));
  }
}

/// `slope` is the loss's, by the squared miss.
void roll(const Turntable& table, const LossAt& loss, const LossAt& slope,
          std::vector<DescentRound>& rounds) {
  double moved = 1.0;
  while (rounds.size() < most_descent_rounds && moved > to_radians(0.05)) {
    const double angle = rounds.back().angle;
    std::vector<double> weights = table.squared_residuals(angle);
    std::ranges::transform(weights, weights.begin(), slope);
    rounds.push_back(fitted_round(table, weights, loss, angle));
    moved = std::abs(rounds.back().angle - angle);
  }
}

/// To the bottom of its own valley, which a weighted fit could leap out of.
void roll_downhill(const Turntable& table, const LossAt& loss, const LossAt& slope,
                   std::vector<DescentRound>& rounds) {
  const auto height = [&](double angle) {
    const std::vector<double> squared = table.squared_residuals(angle);
    return std::transform_reduce(squared.begin(), squared.end(), 0.0, std::plus(), loss);
  };
  const double start = rounds.back().angle;
  const double right = to_radians(0.1);
  const double step = height(start + right) < height(start) ? right : -right;
  double rest = start;
  while (height(rest + step) < height(rest)) {
    rest += step;
  }
  for (const double share : {0.5, 0.85, 1.0}) {
    const double angle = std::remainder(std::lerp(start, rest, share), 2.0 * std::numbers::pi);
    std::vector<double> weights = table.squared_residuals(angle);
    std::ranges::transform(weights, weights.begin(), slope);
    rounds.push_back(fitted_round(table, weights, loss, angle));
    rounds.back().angle = angle;
  }
}

}  // namespace

std::vector<DescentRound> descend(const Turntable& table, DescentMethod method,
                                  std::optional<double> start) {
  const bool is_gnc = method == DescentMethod::gnc;
  const LossAt loss = [=](double s) { return is_gnc ? std::min(s, 1.0) : s / (1.0 + s); };
  const LossAt slope = [=](double s) {
    return is_gnc ? static_cast<double>(s <= 1.0) : 1.0 / ((1.0 + s) * (1.0 + s));
  };
  const std::vector<double> equal(table.size(), 1.0);
  std::vector rounds{fitted_round(table, equal, start ? loss : LossAt(std::identity()), 0.0)};
  rounds[0].angle = start.value_or(rounds[0].angle);
  if (start) {
    roll_downhill(table, loss, slope, rounds);
  } else if (is_gnc) {
    graduate(table, rounds);
  } else {
    roll(table, loss, slope, rounds);
  }
  return rounds;
}

std::vector<float> relative_weights(std::span<const float> weights) {
  std::vector<float> relative(weights.begin(), weights.end());
  std::ranges::sort(relative);
  double below = 0.5 * std::accumulate(relative.begin(), relative.end(), 0.0);
  float typical = 0.0F;
  for (auto weight = relative.begin(); weight != relative.end() && below > 0.0; ++weight) {
    typical = *weight;
    below -= typical;
  }
  std::ranges::transform(weights, relative.begin(), [typical](float weight) {
    return typical > 0.0F ? std::min(1.0F, weight / typical) : 0.0F;
  });
  return relative;
}

}  // namespace certalign::teach
