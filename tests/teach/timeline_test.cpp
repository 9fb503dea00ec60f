#include <set>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/run/recording/recording.hpp"
#include "engine/solvers/run_solver.hpp"
#include "engine/teach/cell_bound.hpp"
#include "engine/teach/run_timeline.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {

/// What the animation view draws of a search must be true of it.
class TimelineTest : public QObject {
  Q_OBJECT

  struct Told {
    synthetic::Problem problem;
    std::string solver;
    Recording recording;
    std::set<PairIndex> ruled_out;
    Solution solution;
    teach::RunTimeline timeline;

    explicit Told(std::uint64_t seed, RecordingLimits limits = {})
        : problem(synthetic::generate_problem(
              {.pairs = 24,
               .threshold = 0.08,
               .motion =
                   std::array{Motion::axis, Motion::rigid, Motion::axis, Motion::similarity}.at(
                       seed % 4),
               .clutter = synthetic::Clutter::box,
               .seed = seed})),
          solver(seed % 4 == 0 ? "optipose" : "certified"),
          recording(limits) {
      Settings settings = settings_for(problem, solver);
      settings.solver_parameters = {{{solver == "optipose" ? "first-guess" : "first-pose", "off"}}};
      solution = solvers::run_solver(problem.pairs, problem.threshold, settings,
                                     RunControl([this](const Event& event) {
                                       recording.record(event);
                                       if (const auto* gone = std::get_if<RuledOutEvent>(&event)) {
                                         ruled_out.insert(gone->pairs.begin(), gone->pairs.end());
                                       }
                                     }));
      teach::Schedule schedule;
      schedule.catch_up(recording);
      schedule.close();
      timeline = teach::timeline_of(recording, schedule);
    }

    const SearchSpace& space() const { return timeline.space.value().value; }

    /// Often on its faces, where bounds are tightest.
    Pose pose_in(PoseBox box, Random& random) const {
      const auto within = [&random](const Vector3& half) {
        return Vector3(half.unaryExpr([&random](double reach) {
          return reach * std::clamp(random.uniform(-2.0, 2.0), -1.0, 1.0);
        }));
      };
      box.rotation += within(box.rotation_half);
      box.translation += within(box.translation_half);
      box.log_scale += within(Vector3::Constant(box.log_scale_half)).x();
      return space().pose_at(box);
    }
  };

  static bool holds_place(const PoseBox& box, const PoseBox& place) {
    return ((place.rotation - box.rotation).cwiseAbs() - box.rotation_half).maxCoeff() <= 1e-9 &&
           ((place.translation - box.translation).cwiseAbs() - box.translation_half).maxCoeff() <=
               1e-9;
  }

 private slots:
  void regions_fades_and_relaxations_hold_for_every_pose_of_a_cell() {
    for (const std::uint64_t seed : seeds(4)) {
      const Told told(seed);
      const Correspondences& pairs = told.problem.pairs;
      const double threshold = told.problem.threshold;
      Random random(seed);
      for (int trial = 0; trial < 300; ++trial) {
        const teach::CellLife& cell =
            told.timeline.cells.at(random.index(told.timeline.cells.size()));
        const Pose pose = told.pose_in(cell.record.box, random);
        const Support support = support_for(pairs, pose, threshold);
        const teach::CellBound bound(told.solver, pairs, threshold, told.space(), cell.record.box);
        QVERIFY2(bound.relaxed_cost(pose) <= support.cost + 1e-6, at_seed(seed));
        QVERIFY2(std::ranges::includes(bound.candidates(), support.inliers), at_seed(seed));
        for (const PairIndex pair : support.inliers) {
          QVERIFY2(told.timeline.fades.at(pair) >= cell.ended || told.ruled_out.contains(pair),
                   at_seed(seed));
        }
        for (const Vector3& point : pairs.source) {
          const teach::Reach reach = told.timeline.reach_of(cell, point);
          QVERIFY2((pose(point) - reach.centre).norm() <= reach.radius + 1e-9, at_seed(seed));
        }
      }
    }
  }

  void the_optimum_lies_in_an_open_cell_until_it_is_found() {
    for (const std::uint64_t seed : seeds(4)) {
      for (const std::size_t most_cells : {60'000, 20}) {
        const Told told(seed, {.cells = most_cells});
        const teach::RunTimeline& timeline = told.timeline;
        const PoseBox optimum = told.space().coordinates_of(told.solution.pose);
        const double margin = 0.1 * told.problem.threshold * told.problem.threshold;
        const double found = std::ranges::find_if(timeline.best, [&](const auto& best) {
                               return best.value.cost < timeline.best.back().value.cost + margin;
                             })->from;
        for (const teach::CellLife& born : timeline.cells) {
          QVERIFY2(born.ended <= timeline.closing, at_seed(seed));
          const double time = born.born;
          QVERIFY2(time >= found || std::ranges::any_of(timeline.cells,
                                                        [&](const teach::CellLife& cell) {
                                                          return cell.is_open_at(time) &&
                                                                 holds_place(cell.record.box,
                                                                             optimum);
                                                        }),
                   at_seed(seed));
        }
      }
    }
  }

  void a_stand_in_stays_open_until_its_last_part_is_pruned() {
    StandIns stand_ins(std::vector<CellRecord>{{.id = 1}, {.id = 2}});
    QVERIFY(
        stand_ins
            .closed_by(std::vector<CellRecord>{
                {.id = 1, .fate = CellFate::split}, {.id = 3, .parent = 1}, {.id = 4, .parent = 1}})
            .empty());
    const auto prune = [&](std::uint64_t id) {
      return stand_ins.closed_by(
          std::vector<CellRecord>{{.id = id, .parent = 1, .fate = CellFate::pruned_by_interval}});
    };
    QVERIFY(prune(3).empty());
    QCOMPARE(prune(4).at(0).id, 1U);
  }

  void a_schedule_made_live_is_that_of_the_replay() {
    const Told told(1);
    Recording growing;
    teach::Schedule live;
    for (const RecordedEvent& recorded : told.recording.events_after(0)) {
      growing.record(*recorded.event);
      live.catch_up(growing);
    }
    live.close();
    QVERIFY(std::ranges::is_sorted(live.ends()));
    QCOMPARE(live.length(), told.timeline.length);
  }
};

const bool timeline_registered = registered<TimelineTest>();

}  // namespace certalign::test

#include "timeline_test.moc"
