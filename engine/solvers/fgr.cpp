#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/random.hpp"
#include "engine/solvers/robust/reweighting.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

struct FgrParameters {
  Parameter tuple_test = flag_parameter("tuple-test", "Tuple test",
                                        "Keeps only the correspondences of random triples whose "
                                        "sides have like lengths in both clouds.");
  Parameter tuple_ratio{
      .name = "tuple-ratio",
      .title = "Tuple ratio",
      .help = "The least ratio of a side's two lengths that the tuple test accepts.",
      .default_text = "0.9",
      .minimum = 0.5,
      .maximum = 0.999};
  Parameter iterations = iterations_parameter(400);
};

bool has_like_sides(const Correspondences& pairs, const std::array<std::size_t, 3>& triple,
                    double ratio) {
  return std::ranges::all_of(std::array{0, 1, 2}, [&](int corner) {
    const std::size_t one = triple.at(corner);
    const std::size_t other = triple.at((corner + 1) % 3);
    const double from = (pairs.source[one] - pairs.source[other]).norm();
    const double to = (pairs.target[one] - pairs.target[other]).norm();
    return std::min(from, to) > ratio * std::max(from, to);
  });
}

/// For each pair, how many of the accepted triples it is in. Empty if none was accepted.
std::vector<double> tuple_counts(const Correspondences& pairs, double ratio, std::uint64_t seed,
                                 const RunControl& control) {
  constexpr std::size_t draws_per_pair = 100;
  constexpr std::size_t most_tuples = 1000;
  Random random(seed);
  std::vector<double> counts(pairs.size());
  std::size_t tuples = 0;
  for (std::size_t draw = 1; draw <= draws_per_pair * pairs.size() && tuples < most_tuples &&
                             (draw % 4096 != 0 || !control.should_stop());
       ++draw) {
    std::array<std::size_t, 3> triple{};
    std::ranges::generate(triple, [&] { return random.index(pairs.size()); });
    if (has_like_sides(pairs, triple, ratio)) {
      ++tuples;
      for (const std::size_t pair : triple) {
        ++counts[pair];
      }
    }
  }
  return tuples > 0 ? counts : std::vector<double>();
}

/// The line process of the scaled Geman-McClure loss, whose mu halves every fourth iteration.
class LineProcess : public WeightRule {
 public:
  LineProcess(std::vector<double> shares, double diameter)
      : shares_(std::move(shares)), mu_(std::max(1.0, diameter * diameter)) {}

  bool advance(std::span<const double> squared_residuals, std::span<double> weights) override {
    if (++rounds_ % 4 == 0) {
      mu_ = std::max(1.0, mu_ / 2.0);
    }
    double change = 0.0;
    for (std::size_t pair = 0; pair < weights.size(); ++pair) {
      const double root = mu_ / (mu_ + squared_residuals[pair]);
      const double weight = shares_[pair] * root * root;
      change = std::max(change, std::abs(weight - std::exchange(weights[pair], weight)));
    }
    return mu_ > 1.0 || change > 1e-6;
  }

  Loss loss() const override { return Loss::geman_mcclure; }
  double loss_at(double squared_residual) const override {
    return mu_ * squared_residual / (mu_ + squared_residual);
  }

 private:
  std::vector<double> shares_;
  double mu_;
  int rounds_ = 0;
};

Solution solve_fgr(const Correspondences& pairs, const SolveOptions& options,
                   const RunControl& control) {
  const FgrParameters declared;
  const bool tests_tuples = options.parameters.flag(declared.tuple_test);
  std::vector<double> shares;
  if (tests_tuples) {
    control.begin_stage("tuple test");
    shares =
        tuple_counts(pairs, options.parameters.real(declared.tuple_ratio), options.seed, control);
  }
  const bool none_passed = tests_tuples && shares.empty();
  shares.resize(pairs.size(), 1.0);
  const double largest = std::ranges::max(shares);
  for (double& share : shares) {
    share /= largest;
  }

  control.begin_stage("graduated non-convexity");
  LineProcess rule(shares, std::max(bounding_box(pairs.source).diagonal().norm(),
                                    bounding_box(pairs.target).diagonal().norm()));
  Solution solution =
      solution_from(reweight(pairs, closed_form_fit(pairs, options.model), rule,
                             options.parameters.integer(declared.iterations), control, shares));
  solution.figures.push_back(
      {.name = "pairs_kept",
       .help = "How many correspondences were left after the tuple test.",
       .value = static_cast<double>(std::ssize(shares) - std::ranges::count(shares, 0.0))});
  if (none_passed) {
    solution.notes.emplace_back(
        "No triple passed the tuple test, so all the correspondences were kept.");
  }
  return solution;
}

}  // namespace

Solver fgr_solver() {
  const FgrParameters declared;
  return {.id = "fgr",
          .title = "FGR",
          .summary =
              "Filters the correspondences by random triples, then narrows a Geman-McClure cost; "
              "quick, with "
              "no proof.",
          .citation = "Zhou, Park and Koltun, Fast Global Registration",
          .motions = {Motion::rigid},
          .parameters = {declared.tuple_test, declared.tuple_ratio, declared.iterations},
          .solve = solve_fgr};
}

}  // namespace certalign::solvers
