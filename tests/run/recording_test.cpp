#include "engine/run/recording/recording.hpp"

#include <atomic>
#include <thread>

#include "engine/geometry/random.hpp"
#include "engine/solvers/run_solver.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class RecordingTest : public QObject {
  Q_OBJECT

  static ProblemEvent posed() {
    return {.pairs = std::make_shared<const Correspondences>(synthetic::generate_problem({}).pairs),
            .threshold = 1.0};
  }

  /// Costs and bounds that go up and down, so that the best of each is seldom the newest.
  static Event random_event(Random& random) {
    switch (random.index(4)) {
      case 0:
        return PoseEvent{.cost = random.uniform(50.0, 100.0)};
      case 1:
        return BoundEvent{.lower_bound = random.uniform(0.0, 50.0)};
      case 2:
        return WeightsEvent{.weights = std::vector(100, static_cast<float>(random.uniform()))};
      default:
        return FractionEvent{.done = random.uniform()};
    }
  }

  static std::vector<double> digest(const Moment& moment) {
    const Snapshot& state = moment.snapshot;
    std::vector<double> numbers{moment.seconds, state.best ? state.best->cost : -1.0,
                                state.current ? state.current->cost : -1.0, state.bound.lower_bound,
                                static_cast<double>(moment.solver.ruled_out.size())};
    for (const CellRecord& cell : moment.solver.cells) {
      numbers.insert(numbers.end(), {static_cast<double>(cell.id), static_cast<double>(cell.fate)});
    }
    return numbers;
  }

  static Solution solve_into(Recording* recording, const synthetic::Problem& problem) {
    const Observer observer = [recording](const Event& event) { recording->record(event); };
    const Settings settings{.time_limit = 1e6, .solver_parameters = {{{"first-pose", "off"}}}};
    return solvers::run_solver(problem.pairs, problem.threshold, settings,
                               RunControl(recording != nullptr ? observer : Observer()));
  }

 private slots:
  void gives_the_state_at_each_time() {
    Recording recording;
    recording.record(posed(), 1.0);
    recording.record(PoseEvent{.cost = 9.0}, 2.0);
    recording.record(FractionEvent{}, 2.5);
    recording.record(PoseEvent{.cost = 7.0}, 3.0);
    QVERIFY(!recording.at(recording.step_at(0.5)).snapshot.problem.pairs);
    QVERIFY(!recording.at(recording.step_at(1.9)).snapshot.best);
    QCOMPARE(recording.at(recording.step_at(2.9)).snapshot.best->cost, 9.0);
    QCOMPARE(recording.at(recording.step_at(99.0)).snapshot.best->cost, 7.0);
    QCOMPARE(recording.steps(), (std::vector<Step>{1, 2, 4}));
    QCOMPARE(recording.seconds_at(2), 2.0);
    QVERIFY(!recording.downsampled());
  }

  void a_new_solve_forgets_the_one_before() {
    Recording recording;
    for (const Event& event :
         std::vector<Event>{posed(), PoseEvent{.cost = 1.0}, RuledOutEvent{{3, 4}}, posed()}) {
      recording.record(event);
    }
    QCOMPARE(recording.at(3).solver.ruled_out, (PairList{3, 4}));
    QVERIFY(recording.at(4).solver.ruled_out.empty());
    QVERIFY(recording.history().samples.empty());
  }

  void scrubbing_gives_the_same_state_as_playing() {
    Recording recording;
    solve_into(&recording,
               synthetic::generate_problem({.pairs = 30, .clutter = synthetic::Clutter::box}));
    const std::vector<Step> steps = recording.steps();
    QVERIFY(steps.size() > 50);
    std::vector<std::vector<double>> played;
    Moment moment;
    for (const Step step : steps) {
      recording.move(moment, step);
      played.push_back(digest(moment));
    }
    QVERIFY(moment.solver.cells.size() > 100);
    Random random(1);
    for (int jump = 0; jump < 40; ++jump) {
      const std::size_t place = random.index(steps.size());
      recording.move(moment, steps[place]);
      QVERIFY(digest(moment) == played[place]);
    }
  }

  void never_changes_the_answer() {
    for (const std::uint64_t seed : seeds(3)) {
      const synthetic::Problem problem = synthetic::generate_problem(
          {.pairs = 40, .clutter = synthetic::Clutter::box, .seed = seed});
      Recording recording({.bytes = 2000, .cells = 100});
      const Solution recorded = solve_into(&recording, problem);
      const Solution plain = solve_into(nullptr, problem);
      QVERIFY(recording.downsampled());
      QVERIFY2(recorded.pose.matrix() == plain.pose.matrix(), at_seed(seed));
      QVERIFY2(recorded.certificate->bound == plain.certificate->bound, at_seed(seed));
    }
  }

  void downsampling_bounds_memory_and_keeps_the_end_exact() {
    for (const std::uint64_t seed : seeds(5)) {
      Random random(seed);
      Recording recording({.bytes = 50'000});
      Snapshot expected;
      for (int i = 0; i < 20'000; ++i) {
        const Event event = i == 0 ? posed() : random_event(random);
        expected.apply(event);
        recording.record(event, i);
        QVERIFY2(recording.bytes() <= 50'000, at_seed(seed));
      }
      const Snapshot replayed = recording.at(recording.last_step()).snapshot;
      QVERIFY(recording.downsampled());
      QCOMPARE(replayed.best->cost, expected.best->cost);
      QCOMPARE(replayed.current->cost, expected.current->cost);
      QCOMPARE(replayed.bound.lower_bound, expected.bound.lower_bound);
      const History history = recording.history();
      QVERIFY(history.samples.size() <= 2048);
      QCOMPARE(*history.samples.back().cost, expected.best->cost);
    }
  }

  void downsampling_leaves_something_of_every_part_of_the_run() {
    Recording recording({.bytes = 100'000});
    recording.record(posed(), 0.0);
    for (int i = 1; i <= 100'000; ++i) {
      recording.record(BoundEvent{.lower_bound = 1.0 * i}, i);
    }
    for (int time = 5000; time <= 100'000; time += 5000) {
      QVERIFY(recording.at(recording.step_at(time)).snapshot.bound.lower_bound > time - 2000);
    }
  }

  void past_the_cell_limit_no_shown_cell_stays_open() {
    Recording recording({.cells = 10});
    for (const CellFate fate : {CellFate::open, CellFate::pruned_by_interval}) {
      for (std::uint64_t id = 1; id <= 1000; ++id) {
        recording.record(CellsEvent{.cells = {{.id = id, .fate = fate}}});
      }
    }
    const SolverState end = recording.at(recording.last_step()).solver;
    QVERIFY(end.cells_downsampled);
    QCOMPARE(end.cells.size(), 10U);
    QCOMPARE(std::ranges::count(end.cells, CellFate::open, &CellRecord::fate), 0);
  }

  void can_be_read_while_it_grows() {
    Recording recording({.bytes = 20'000});
    std::atomic<bool> done = false;
    const std::jthread writer([&] {
      Random random(1);
      for (int i = 0; i < 20'000; ++i) {
        recording.record(i == 0 ? posed() : random_event(random));
      }
      done = true;
    });
    Moment moment;
    double bound = 0.0;
    for (bool last = false; !last;) {
      last = done;
      QVERIFY(recording.newest().bound.lower_bound >= bound);
      bound = recording.newest().bound.lower_bound;
      recording.move(moment, recording.last_step());
    }
    QCOMPARE(moment.snapshot.bound.lower_bound, bound);
  }
};

const bool recording_registered = registered<RecordingTest>();

}  // namespace certalign::test

#include "recording_test.moc"
