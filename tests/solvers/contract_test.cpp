#include <algorithm>
#include <stop_token>

#include "engine/base/errors.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/random.hpp"
#include "engine/solvers/run_solver.hpp"
#include "engine/solvers/solver_table.hpp"
#include "tests/solvers/solving.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/oracle.hpp"

namespace certalign::test {

/// What every row of the solver table owes its callers, for each of its motions.
class ContractTest : public QObject {
  Q_OBJECT

  static std::string solver_under_test() {
    QFETCH_GLOBAL(QString, solver);
    return solver.toStdString();
  }

  static synthetic::Problem make_problem(std::size_t pairs, double outliers, std::uint64_t seed) {
    QFETCH_GLOBAL(int, motion);
    return synthetic::generate_problem({.pairs = pairs,
                                        .outliers = outliers,
                                        .noise = 0.005,
                                        .threshold = 0.05,
                                        .motion = static_cast<Motion>(motion),
                                        .axis = Vector3(2.0, -1.0, 2.0),
                                        .shape = synthetic::SourceShape::cube,
                                        .clutter = synthetic::Clutter::box,
                                        .seed = seed});
  }

  /// The same problem with each cloud in other coordinates.
  static synthetic::Problem moved(synthetic::Problem problem, const Pose& source_move,
                                  const Pose& target_move) {
    std::ranges::transform(problem.pairs.source, problem.pairs.source.begin(), source_move);
    std::ranges::transform(problem.pairs.target, problem.pairs.target.begin(), target_move);
    problem.truth = target_move * problem.truth * source_move.inverse();
    problem.threshold *= target_move.scale;
    return problem;
  }

  static bool is_of_motion(const Pose& pose, const MotionModel& model) {
    const bool keeps_axis = (pose.rotation * model.axis - model.axis).norm() < 1e-9;
    return is_proper(pose) && (model.motion == Motion::similarity || pose.scale == 1.0) &&
           (model.translates() || pose.translation.isZero(0.0)) &&
           (model.rotates() || pose.rotation.isIdentity(0.0)) &&
           (model.motion != Motion::axis || keeps_axis);
  }

  /// What is wrong with a solution, as far as the oracle can tell. Empty if nothing is.
  static std::string fault_in(const synthetic::Problem& problem, const Solution& solution) {
    const bool claims_optimum = solution.status == Status::optimal;
    if (!is_of_motion(solution.pose, problem.model)) {
      return "not a pose of the motion";
    }
    if (!solution.certificate) {
      return claims_optimum ? "optimal with no certificate" : "";
    }
    const auto& [claim, value, bound, bounds_cost] = *solution.certificate;
    const double pair = problem.threshold * problem.threshold;
    if (!(bound <= value + 1e-9 * pair) || claim.empty()) {
      return "a bound above its value";
    }
    if (bounds_cost && !(std::abs(figure_of(solution, "gap") - (value - bound) / pair) < 1e-9)) {
      return "a gap that is not the certificate's";
    }
    if (!bounds_cost && !claims_optimum) {
      return "";
    }
    MotionModel covered = problem.model;
    if (bounds_cost && covered.motion == Motion::similarity) {
      covered.scale_range = {figure_of(solution, "least_scale"), figure_of(solution, "most_scale")};
    }
    const double optimum =
        bounds_cost
            ? exact_tls_cost(problem.pairs, problem.threshold, covered)
            : least_squares_cost(problem.pairs, all_pairs(problem.pairs.size()), problem.model);
    const double reached =
        support_for(problem.pairs, solution.pose, bounds_cost ? problem.threshold : 1e100).cost;
    if (bound > optimum + 1e-9 * pair) {
      return "a bound above the optimum";
    }
    return claims_optimum && reached > optimum + 0.0101 * pair ? "a false optimum" : "";
  }

  /// A refusal is as good as a pose here, and so is a proof that ran out of time.
  static std::string fault_when_awkward(const synthetic::Problem& problem) {
    Settings settings = settings_with(problem, solver_under_test());
    settings.time_limit = 0.25;
    try {
      std::string fault =
          fault_in(problem, solvers::run_solver(problem.pairs, problem.threshold, settings));
      settings.threshold.reset();
      settings.time_limit = 0.02;
      return fault +
             fault_in(problem, solvers::run_solver(problem.pairs, problem.threshold, settings));
    } catch (const NoPoseError& refusal) {
      return std::string_view(refusal.what()).ends_with('.') ? "" : "an unclear refusal";
    }
  }

  static bool is_well_formed(const Event& event, std::size_t count) {
    const auto in_range = [count](const PairList& pairs) {
      return std::ranges::all_of(pairs, [count](PairIndex pair) { return pair < count; });
    };
    return std::visit(
        Overloaded{
            [](const PoseEvent& found) { return is_proper(found.pose); },
            [count](const WeightsEvent& weighed) {
              return weighed.weights.size() == count && weighed.loss_curve.size() > 1 &&
                     std::ranges::all_of(weighed.weights, [](float weight) {
                       return weight >= 0.0F && weight <= 1.0F;
                     });
            },
            [&](const CliqueEvent& clique) { return in_range(clique.pairs); },
            [&](const RuledOutEvent& ruled_out) { return in_range(ruled_out.pairs); },
            [&](const SampleEvent& sample) { return in_range(sample.pairs); },
            [](const VotesEvent& votes) { return votes.values.size() == votes.radii.size(); },
            [](const SpectrumEvent& spectrum) {
              return std::ranges::is_sorted(spectrum.eigenvalues);
            },
            [](const auto&) { return true; }},
        event);
  }

 private slots:
  void initTestCase_data() {
    QTest::addColumn<QString>("solver");
    QTest::addColumn<int>("motion");
    for (const solvers::Solver& solver : solvers::solver_table()) {
      for (const Motion motion : solver.motions) {
        QTest::addRow("%s %s", solver.id.c_str(), name_of(motion).data())
            << solver.id.c_str() << static_cast<int>(motion);
      }
    }
  }

  void its_defaults_are_valid() {
    for (const Parameter& parameter : solvers::solver_named(solver_under_test()).parameters) {
      QCOMPARE(message_of<UsageError>([&] { parameter.check(parameter.default_text); }), "");
      QVERIFY2(!parameter.title.empty() && parameter.help.ends_with('.'), parameter.name.c_str());
    }
  }

  void solves_a_clean_problem_forward_inverted_shifted_and_rescaled() {
    for (const std::uint64_t seed : seeds(2)) {
      const synthetic::Problem clean = make_problem(30, 0.0, seed);
      synthetic::Problem inverted = clean;
      std::swap(inverted.pairs.source, inverted.pairs.target);
      inverted.truth = clean.truth.inverse();
      const double far = clean.model.translates() ? 1e6 : 0.0;
      for (const synthetic::Problem& problem :
           {clean, inverted,
            moved(clean, {.translation = far * Vector3(0.5, 4.0, 0.1)},
                  {.translation = far * Vector3(-3.0, 0.2, 5.0)}),
            moved(clean, {.scale = 1e-6}, {.scale = 1e-6}),
            moved(clean, {.scale = 1e6}, {.scale = 1e6})}) {
        const Pose pose = solve_with(problem, solver_under_test()).pose;
        QVERIFY2(recovers(problem, pose) && is_of_motion(pose, problem.model), at_seed(seed));
      }
    }
  }

  void refuses_too_few_pairs() {
    synthetic::Problem problem = make_problem(3, 0.0, 1);
    problem.pairs = problem.pairs.subset(all_pairs(minimum_pairs(problem.model.motion) - 1));
    CHECK_CONTAINS(message_of<NoPoseError>([&] { solve_with(problem, solver_under_test()); }),
                   "Too few correspondences");
  }

  void solves_the_fewest_pairs() {
    synthetic::Problem problem = make_problem(3, 0.0, 1);
    problem.inliers = all_pairs(minimum_pairs(problem.model.motion));
    problem.pairs = problem.pairs.subset(problem.inliers);
    const Solution solution = solve_with(problem, solver_under_test());
    QVERIFY(recovers(problem, solution.pose));
    QCOMPARE(fault_in(problem, solution).c_str(), "");
  }

  void survives_identical_collinear_and_coplanar_pairs() {
    for (const std::uint64_t seed : seeds(1)) {
      for (int dimensions = 0; dimensions < 3; ++dimensions) {
        synthetic::Problem problem = make_problem(8, 0.0, seed);
        const Matrix3 tilt = Random(seed).rotation();
        for (std::size_t pair = 0; pair < problem.pairs.size(); ++pair) {
          Vector3& point = problem.pairs.source[pair];
          std::fill(point.begin() + dimensions, point.end(), 0.25);
          point = tilt * point;
          problem.pairs.target[pair] = problem.truth(point);
        }
        QCOMPARE(fault_when_awkward(problem).c_str(), "");
        QVERIFY2(dimensions < 2 || recovers(problem, solve_with(problem, solver_under_test()).pose),
                 at_seed(seed));
      }
    }
  }

  void survives_a_cloud_that_is_one_point_or_a_mirror_image() {
    const synthetic::Problem clean = make_problem(8, 0.0, 1);
    std::vector<synthetic::Problem> problems(4, clean);
    std::ranges::fill(problems[0].pairs.source, Vector3::Zero());
    std::ranges::fill(problems[1].pairs.target, Vector3::Zero());
    problems[2].pairs.source = problems[2].pairs.target = problems[0].pairs.source;
    problems[3] = moved(clean, {}, {.rotation = -Matrix3::Identity()});
    for (const synthetic::Problem& problem : problems) {
      QCOMPARE(fault_when_awkward(problem).c_str(), "");
    }
  }

  void claims_nothing_false_among_outliers() {
    for (const std::uint64_t seed : seeds(3)) {
      for (const double outliers : {0.5, 1.0}) {
        const std::string fault = fault_when_awkward(make_problem(8, outliers, seed));
        QVERIFY2(fault.empty(), at_seed(seed, fault));
      }
    }
  }

  void observing_changes_nothing() {
    const synthetic::Problem problem = make_problem(40, 0.3, 1);
    int stages = 0;
    int malformed = 0;
    const RunControl control([&](const Event& event) {
      stages += std::holds_alternative<StageEvent>(event) ? 1 : 0;
      malformed += is_well_formed(event, problem.pairs.size()) ? 0 : 1;
    });
    const Solution observed = solve_with(problem, solver_under_test(), {}, control);
    const Solution alone = solve_with(problem, solver_under_test());
    QVERIFY(observed.pose.matrix() == alone.pose.matrix());
    QVERIFY(observed.status == alone.status && observed.weights == alone.weights);
    QVERIFY(stages > 0);
    QCOMPARE(malformed, 0);
  }

  void stop_at_any_event_leaves_a_true_answer_or_none() {
    const synthetic::Problem problem = make_problem(9, 0.3, 2);
    for (int last_event = 1; last_event <= 12; ++last_event) {
      std::stop_source stop;
      int events = 0;
      const Observer stop_later = [&](const Event&) {
        if (++events == last_event) {
          stop.request_stop();
        }
      };
      try {
        const Solution solution =
            solve_with(problem, solver_under_test(), {}, RunControl(stop_later, stop.get_token()));
        QCOMPARE(fault_in(problem, solution).c_str(), "");
      } catch (const Cancelled&) {
        QVERIFY(stop.stop_requested());
      }
    }
  }
};

const bool contract_registered = registered<ContractTest>();

}  // namespace certalign::test

#include "contract_test.moc"
