#include <algorithm>
#include <limits>
#include <set>

#include "engine/base/errors.hpp"
#include "engine/geometry/random.hpp"
#include "engine/solvers/teaser/cloning.hpp"
#include "engine/solvers/teaser/invariants.hpp"
#include "tests/solvers/solving.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/oracle.hpp"

namespace certalign::test {

class TeaserTest : public QObject {
  Q_OBJECT

  static double voting_cost(std::span<const solvers::Vote> votes, double estimate) {
    double cost = 0.0;
    for (const solvers::Vote& vote : votes) {
      cost += std::min(std::pow((estimate - vote.value) / vote.radius, 2), 1.0);
    }
    return cost;
  }

  /// The optimum is the weighted mean of some subset.
  static double least_voting_cost(const std::vector<solvers::Vote>& votes) {
    double least = std::numeric_limits<double>::infinity();
    for (unsigned subset = 1; subset < 1U << votes.size(); ++subset) {
      long double weights = 0.0;
      long double values = 0.0;
      for (std::size_t vote = 0; vote < votes.size(); ++vote) {
        const long double weight = ((subset >> vote) & 1U) / std::pow(votes[vote].radius, 2);
        weights += weight;
        values += weight * votes[vote].value;
      }
      least = std::min(least, voting_cost(votes, static_cast<double>(values / weights)));
    }
    return least;
  }

 private slots:
  void voting_prefers_the_least_cost_to_the_largest_consensus() {
    const std::vector<solvers::Vote> votes{
        {0.0, 2.0}, {0.0, 2.0}, {3.0, 2.0}};  // The paper's example A8.
    CHECK_NEAR(solvers::adaptive_vote(votes).value(), 0.0, 1e-15);
    CHECK_NEAR(voting_cost(votes, 0.0), 1.0, 0.0);
  }

  void voting_agrees_with_brute_force() {
    for (const std::uint64_t seed : seeds(1500)) {
      Random random(seed);
      // Far from zero, with radii over nine decades, or on a lattice full of ties.
      const double offset = seed % 4 == 1 ? 1e9 : 0.0;
      std::vector<solvers::Vote> votes(1 + random.index(9));
      for (solvers::Vote& vote : votes) {
        vote = {offset + random.uniform(-3.0, 3.0), seed % 4 == 2
                                                        ? std::pow(10.0, random.uniform(-8.0, 1.0))
                                                        : random.uniform(0.5, 2.0)};
        if (seed % 4 == 3) {
          vote = {std::round(vote.value), std::ceil(vote.radius)};
        }
      }
      QVERIFY2(voting_cost(votes, solvers::adaptive_vote(votes).value()) <=
                   least_voting_cost(votes) + 1e-9,
               at_seed(seed));
    }
  }

  void voting_finds_a_faint_peak_among_very_many() {
    Random random(1);
    std::vector<solvers::Vote> votes(150'000);
    for (std::size_t vote = 0; vote < votes.size(); ++vote) {
      votes[vote] = {vote % 1000 == 0 ? 7e5 + random.normal() / 4.0 : random.uniform(0.0, 1e6),
                     1.0};
    }
    CHECK_NEAR(solvers::adaptive_vote(votes).value(), 7e5, 0.1);
    QVERIFY(!solvers::adaptive_vote(votes, RunControl().with_time_limit(0.0)));
  }

  void links_run_from_a_chain_to_the_complete_graph() {
    const auto distinct_links = [](std::size_t most) {
      std::set<std::pair<PairIndex, PairIndex>> links;
      for (const auto [first, second] : solvers::link_pairs(all_pairs(10), most, 1)) {
        links.insert(std::minmax(first, second));
      }
      return links.size();
    };
    QCOMPARE(distinct_links(0), 9U);
    QCOMPARE(distinct_links(25), 24U);
    QCOMPARE(distinct_links(1000), 45U);
  }

  void the_relaxation_never_exceeds_the_oracle() {
    double bounds = 0.0;
    double optima = 0.0;
    for (const std::uint64_t seed : seeds(40)) {
      Random random(seed);
      const synthetic::Problem problem =
          synthetic::generate_problem({.pairs = 3 + random.index(6),
                                       .outliers = random.uniform(),
                                       .noise = random.uniform(0.0, 0.5),
                                       .motion = Motion::rotation,
                                       .shape = synthetic::SourceShape::ball,
                                       .size = std::pow(10.0, random.uniform(0.3, 2.0)),
                                       .clutter = synthetic::Clutter::box,
                                       .seed = seed});
      const solvers::CloningResult result = solvers::relax_by_cloning(problem.pairs, {}).value();
      const double optimum = exact_tls_cost(problem.pairs, 1.0, problem.model);
      QVERIFY2(result.bound <= optimum && is_proper({.rotation = result.rotation}), at_seed(seed));
      bounds += result.bound;
      optima += optimum;
    }
    // Noise opens a gap in the relaxation itself, but the bound is far from trivial.
    QVERIFY(bounds > 0.8 * optima);
  }

  void the_relaxation_is_tight_on_twenty_measurements() {
    const synthetic::Problem problem = synthetic::generate_problem({.pairs = 60});
    std::vector<SpectrumEvent> spectra;
    const Solution solution =
        solve_with(problem, "teaser", {{{"rotation", "sdp"}}}, collecting(spectra));
    const Certificate& certificate = solution.certificate.value();
    QVERIFY(recovers(problem, solution.pose));
    QCOMPARE(solution.status, Status::unproven);
    QVERIFY(!certificate.bounds_cost);
    CHECK_CONTAINS(certificate.claim.c_str(), "rotation sub-problem alone, over 20 measurements");
    QVERIFY(certificate.bound <= certificate.value && certificate.bound > 0.99 * certificate.value);
    CHECK_NEAR(figure_of(solution, "stable_rank"), 3.0, 1e-3);
    QCOMPARE(spectra.at(0).eigenvalues.size(), 66U);
  }

  void a_mirrored_cloud_gets_a_rotation_and_a_warning() {
    synthetic::Problem problem = synthetic::generate_problem({.pairs = 8, .outliers = 0.0});
    for (Vector3& point : problem.pairs.target) {
      point.x() = -point.x();
    }
    const Solution solution = solve_with(problem, "teaser", {{{"rotation", "sdp"}}});
    QVERIFY(is_proper(solution.pose));
    QVERIFY(has_note(solution, "mirror"));
  }

  void solves_the_papers_experiments() {
    for (const std::uint64_t seed : seeds(5)) {
      const synthetic::Problem problem = synthetic::generate_problem(preset_at("teaser", seed));
      QVERIFY2(recovers(problem, solve_with(problem, "teaser").pose), at_seed(seed));
      const synthetic::Problem scaled = synthetic::generate_problem(
          {.outliers = 0.7, .motion = Motion::similarity, .seed = seed});
      QVERIFY2(recovers(scaled, solve_with(scaled, "teaser").pose), at_seed(seed));
    }
  }

  void every_pruning_and_graph_works() {
    const synthetic::Problem problem = synthetic::generate_problem({.pairs = 200});
    for (const char* pruning : {"none", "clique", "core"}) {
      for (const char* graph : {"complete", "chain"}) {
        std::vector<RuledOutEvent> ruled_out;
        const Solution solution = solve_with(
            problem, "teaser", {{{"pruning", pruning}, {"graph", graph}}}, collecting(ruled_out));
        const double dropped =
            ruled_out.empty() ? 0.0 : static_cast<double>(ruled_out[0].pairs.size());
        QVERIFY2(recovers(problem, solution.pose), pruning);
        CHECK_NEAR(dropped, pruning == std::string("none") ? 0.0 : 100.0, 2.0);
        CHECK_NEAR(figure_of(solution, "pairs_kept"), 200.0 - dropped, 0.0);
      }
    }
  }

  void a_pairs_own_noise_bound_replaces_the_threshold() {
    synthetic::Problem problem = synthetic::generate_problem({.pairs = 40, .outliers = 0.0});
    problem.pairs.target[0].x() += 2.0;
    CHECK_NEAR(figure_of(solve_with(problem, "teaser"), "pairs_kept"), 39.0, 0.0);
    problem.pairs.noise_bounds.assign(40, problem.threshold);
    problem.pairs.noise_bounds[0] = 2.5;
    const Solution solution = solve_with(problem, "teaser");
    CHECK_NEAR(figure_of(solution, "pairs_kept"), 40.0, 0.0);
    QVERIFY(recovers(problem, solution.pose));
    problem.pairs.noise_bounds[1] = 0.0;
    CHECK_CONTAINS(message_of<UsageError>([&] { solve_with(problem, "teaser"); }), "noise bound");
  }

  void reports_the_votes_in_file_units() {
    const synthetic::Problem problem =
        synthetic::generate_problem({.motion = Motion::similarity, .scale = 2.0});
    std::vector<VotesEvent> votes;
    const Solution solution = solve_with(problem, "teaser", {}, collecting(votes));
    QCOMPARE(votes.size(), 4U);
    QCOMPARE(votes[0].estimate, solution.pose.scale);
    QCOMPARE(votes[0].values.size(), 4950U);
    QCOMPARE(votes[3].quantity, "z");
    CHECK_NEAR(votes[3].radii.at(0), problem.threshold, 1e-6);
  }
};

const bool teaser_registered = registered<TeaserTest>();

}  // namespace certalign::test

#include "teaser_test.moc"
