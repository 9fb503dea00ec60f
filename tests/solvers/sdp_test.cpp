#include "engine/solvers/sdp/sdp.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <QScopeGuard>
#include <fstream>
#include <future>
#include <stdexcept>

#include "engine/geometry/random.hpp"
#include "engine/solvers/iron/sos_fit.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/oracle.hpp"

namespace certalign::test {

class SdpTest : public QObject {
  Q_OBJECT

  /// Minimise 3 x + 4 y over a disc about the origin: the least is -5 radius.
  static solvers::Sdp disc_program(double radius = 1.0, double cost_unit = 1.0) {
    return {.block_sizes = {2},
            .constant = {{0, 0, 0, radius}, {0, 1, 1, radius}},
            .terms = {{{0, 0, 0, 1.0}, {0, 1, 1, -1.0}}, {{0, 1, 0, 1.0}}},
            .costs = {3.0 * cost_unit, 4.0 * cost_unit}};
  }

  static bool solves_disc(double radius = 1.0, double cost_unit = 1.0) {
    const std::vector<double> y = solvers::solve_sdp(disc_program(radius, cost_unit), {}).value().y;
    return std::hypot(y[0] / radius + 0.6, y[1] / radius + 0.8) < 1e-5;
  }

 private slots:
  void the_answer_does_not_depend_on_units() {
    for (const double radius : {1e-9, 1.0, 1e9}) {
      for (const double cost_unit : {1e-9, 1.0, 1e9}) {
        QVERIFY(solves_disc(radius, cost_unit));
      }
    }
  }

  void the_verified_bound_holds_for_any_multipliers() {
    const solvers::Sdp program = disc_program();
    const Eigen::MatrixXd best = solvers::solve_sdp(program, {}).value().multipliers.at(0);
    CHECK_NEAR(solvers::verified_lower_bound(program, {best}), -5.0, 1e-6);
    for (const std::uint64_t seed : seeds(300)) {
      Random random(seed);
      Eigen::MatrixXd spoilt = best;
      const double size = std::pow(10.0, random.uniform(-12.0, 1.0));
      for (int entry = 0; entry < 4; ++entry) {
        spoilt(entry) += size * random.normal();
      }
      QVERIFY2(solvers::verified_lower_bound(program, {spoilt}) <= -5.0, at_seed(seed));
    }
  }

  void malformed_programs_are_refused() {
    std::vector<solvers::Sdp> programs(4, disc_program());
    programs[0].constant[0].value = std::nan("");
    programs[1].terms[1] = {{0, 0, 1, 1.0}, {0, 1, 0, -1.0}};
    programs[2].terms[0][0].row = 2;
    programs[3].costs.pop_back();
    for (const solvers::Sdp& program : programs) {
      QVERIFY_THROWS_EXCEPTION(std::invalid_argument, solvers::solve_sdp(program, {}));
    }
  }

  void running_out_of_memory_throws_and_the_next_program_is_solved() {
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
    QSKIP("The sanitizer's allocator ends the process itself.");
#endif
#endif
    // The Schur complement is a square of the terms, which is 3.2 GB.
    solvers::Sdp program = disc_program();
    program.terms.resize(20'000, program.terms.front());
    program.costs.resize(20'000, program.costs.front());
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    rlimit before{};
    getrlimit(RLIMIT_AS, &before);
    const auto restore = qScopeGuard([&] { setrlimit(RLIMIT_AS, &before); });
    const rlimit tight{pages * getpagesize() + (rlim_t{1} << 30U), before.rlim_max};
    QCOMPARE(setrlimit(RLIMIT_AS, &tight), 0);
    QVERIFY(!message_of<std::bad_alloc>([&] { solvers::solve_sdp(program, {}); }).isEmpty());
    QVERIFY(solves_disc());
  }

  void threads_solve_side_by_side() {
    const auto work = [] {
      int solved = 0;
      for (int round = 1; round <= 100; ++round) {
        solved += solves_disc(round) ? 1 : 0;
      }
      return solved;
    };
    std::future<int> other = std::async(std::launch::async, work);
    QCOMPARE(work(), 100);
    QCOMPARE(other.get(), 100);
  }

  void irons_eigenvalue_is_its_sos_relaxation() {
    for (const std::uint64_t seed : seeds(50)) {
      const synthetic::Problem problem =
          synthetic::generate_problem({.pairs = 10, .outliers = 0.3, .seed = seed});
      const std::vector<double> weights(10, 1.0);
      const Matrix4 cost = solvers::quaternion_cost(problem.pairs, weights, 1.0);
      solvers::Sdp program{.block_sizes = {4}, .terms = {{}}, .costs = {-1.0}};
      for (int column = 0; column < 4; ++column) {
        program.terms[0].push_back({0, column, column, -1.0});
        for (int row = 0; row <= column; ++row) {
          program.constant.push_back({0, row, column, cost(row, column)});
        }
      }
      const double bound = solvers::sos_fit(problem.pairs, weights, 1.0).bound;
      const double least = least_squares_cost(problem.pairs, all_pairs(10), {});
      CHECK_NEAR(bound, solvers::solve_sdp(program, {}).value().y[0], 1e-6 * least);
      QVERIFY2(bound <= least && bound > least * (1.0 - 1e-10), at_seed(seed));
    }
  }
};

const bool sdp_registered = registered<SdpTest>();

}  // namespace certalign::test

#include "sdp_test.moc"
