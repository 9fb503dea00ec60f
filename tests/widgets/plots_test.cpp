#include <QSignalSpy>
#include <set>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/run/recording/recording.hpp"
#include "engine/solvers/run_solver.hpp"
#include "engine/solvers/solver_table.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/support/checks.hpp"
#include "tests/widgets/pixels.hpp"
#include "widgets/plots/bounds_plot.hpp"
#include "widgets/plots/histogram_plot.hpp"
#include "widgets/plots/sweep_plot.hpp"
#include "widgets/teaching/playback.hpp"
#include "widgets/teaching/search/cell_facts.hpp"
#include "widgets/teaching/search/landscape.hpp"
#include "widgets/teaching/search/space_plot.hpp"
#include "widgets/teaching/solver_views.hpp"
#include "widgets/teaching/solvers/compatibility_plot.hpp"
#include "widgets/text.hpp"

namespace certalign::test {

class PlotsTest : public QObject {
  Q_OBJECT

  static std::shared_ptr<Recording> recorded(const synthetic::ProblemOptions& options,
                                             const std::string& solver = "certified") {
    const synthetic::Problem problem = synthetic::generate_problem(options);
    auto recording = std::make_shared<Recording>();
    solvers::run_solver(problem.pairs, problem.threshold,
                        {.solver = solver, .motion = options.motion, .time_limit = 1e6},
                        RunControl([&](const Event& event) { recording->record(event); }));
    return recording;
  }

  /// A bound of `i` at second `i`, up to 10.
  static std::shared_ptr<Recording> steady_recording() {
    auto recording = std::make_shared<Recording>();
    recording->record(ProblemEvent{.pairs = std::make_shared<Correspondences>(
                                       synthetic::generate_problem({}).pairs),
                                   .threshold = 0.5},
                      0.0);
    for (int i = 1; i <= 10; ++i) {
      recording->record(BoundEvent{.lower_bound = 1.0 * i, .cells_visited = 1000U * i}, i);
    }
    return recording;
  }

  static void open(QWidget& plot) {
    plot.resize(600, 260);
    plot.show();
  }

 private slots:
  void axes_have_round_ticks_within_their_range() {
    QCOMPARE((widgets::PlotAxis{.from = -0.3, .to = 2.2}.ticks(5)), (std::vector{0.0, 1.0, 2.0}));
    QCOMPARE((widgets::PlotAxis{.from = 0.5, .to = 2000, .logarithmic = true}.ticks(5)),
             (std::vector{1.0, 10.0, 100.0, 1000.0}));
    QCOMPARE((widgets::PlotAxis{.to = 1.2, .whole_numbers = true}.ticks(9)),
             (std::vector{0.0, 1.0}));
    QVERIFY((widgets::PlotAxis{.from = 1.0, .to = 1.0}.ticks(5).empty()));
    QCOMPARE(widgets::number_label(-12345.6), "-12,346");
    QCOMPARE(widgets::seconds_label(0.0123), "12.3 ms");
  }

  void the_bounds_plot_counts_in_pairs_at_its_cursor() {
    const auto recording = steady_recording();
    recording->record(PoseEvent{.cost = 12.0}, 10.0);
    widgets::BoundsPlot plot;
    open(plot);
    plot.set_history(recording->history());
    QCOMPARE(plot.frame().legend[0].text, "best cost 48.00");
    QCOMPARE(plot.frame().legend[1].text, "lower bound 40.00");
    plot.set_cursor(recording->step_at(3.0));
    QCOMPARE(plot.frame().legend[1].text, "lower bound 12.00");
    CHECK_CONTAINS(plot.frame().note, "3,000 cells");
    const QSignalSpy chosen(&plot, &widgets::BoundsPlot::time_chosen);
    QTest::mouseClick(&plot, Qt::LeftButton, {}, plot.place_of(7.0, 50.0).toPoint());
    CHECK_NEAR(chosen.at(0).at(0).toDouble(), 7.0, 0.05);
  }

  void the_histogram_recounts_during_a_drag() {
    widgets::HistogramPlot plot;
    open(plot);
    plot.set_threshold(0.1);
    plot.set_residuals({0.0, 0.05, 0.3, 2.0, 1e9});
    QCOMPARE(plot.frame().legend[0].text, "2 inliers");
    const QSignalSpy dragged(&plot, &widgets::HistogramPlot::threshold_dragged);
    const QSignalSpy chosen(&plot, &widgets::HistogramPlot::threshold_chosen);
    const QPoint place = plot.place_of(1.0, 1.0).toPoint();
    QTest::mousePress(&plot, Qt::LeftButton, {}, place);
    plot.set_threshold(0.1);
    QCOMPARE(plot.frame().legend[0].text, "3 inliers");
    QVERIFY(dragged.size() == 1 && chosen.empty());
    QTest::mouseRelease(&plot, Qt::LeftButton, {}, place);
    CHECK_NEAR(chosen.at(0).at(0).toDouble(), 1.0, 0.03);
  }

  void a_click_on_the_sweep_adopts_the_nearest_threshold() {
    widgets::SweepPlot plot;
    open(plot);
    const QSignalSpy chosen(&plot, &widgets::SweepPlot::value_chosen);
    QTest::mouseClick(&plot, Qt::LeftButton);
    plot.set_marks({{0.1, 5, 0.3}, {0.2, 9, 0.0}, {0.4, 10, 0.1}});
    plot.set_stable_range(std::pair{0.2, 0.4});
    QCOMPARE(plot.frame().legend.back().text, "stable from 0.2 to 0.4");
    QTest::mouseClick(&plot, Qt::LeftButton, {}, plot.place_of(0.23, 2.0).toPoint());
    QCOMPARE(chosen.size(), 1);
    QCOMPARE(chosen.at(0).at(0).toDouble(), 0.2);
  }

  void playback_keeps_its_pace() {
    widgets::Playback playback;
    playback.set_recording(steady_recording());
    const auto bound = [&] { return playback.now().snapshot.bound.lower_bound; };
    playback.set_pace({.duration = 20.0});
    playback.play();
    playback.advance(9.0);
    CHECK_NEAR(playback.time(), 0.45 * playback.length(), 1e-9);
    playback.go_to_time(4.0);
    playback.play();
    QCOMPARE(bound(), 4.0);
    playback.set_pace({.duration = 0.0, .slowdown = 100.0});
    playback.advance(250.0);
    QCOMPARE(bound(), 6.0);
    playback.step_forward();
    QVERIFY(bound() == 7.0 && !playback.playing());
    playback.play();
    playback.advance(1e4);
    QVERIFY(bound() == 10.0 && playback.at_end() && !playback.playing());
  }

  void a_pause_holds_while_the_run_goes_on() {
    const auto recording = steady_recording();
    widgets::Playback playback;
    playback.set_recording(recording, true);
    playback.pause();
    recording->record(BoundEvent{.lower_bound = 11.0}, 11.0);
    playback.catch_up();
    QCOMPARE(playback.now().snapshot.bound.lower_bound, 10.0);
    playback.go_to_end();
    QCOMPARE(playback.now().snapshot.bound.lower_bound, 11.0);
  }

  void the_space_shrinks_and_a_click_finds_a_cell() {
    for (const Motion motion :
         {Motion::rigid, Motion::axis, Motion::rotation, Motion::translation}) {
      const auto recording =
          recorded({.pairs = 30, .motion = motion, .clutter = synthetic::Clutter::box});
      Moment moment;
      double left = 1.0;
      for (const Step step : recording->steps()) {
        recording->move(moment, step);
        if (!moment.solver.cells.empty() && !moment.solver.cells_downsampled) {
          QVERIFY(widgets::share_left(moment) <= left * (1.0 + 1e-9));
          left = widgets::share_left(moment);
        }
      }
      QCOMPARE(widgets::share_left(moment), 0.0);
      widgets::SpacePlot plot;
      open(plot);
      plot.inspect({.now = &moment});
      QCOMPARE(plot.panes().size(), motion == Motion::rigid || motion == Motion::axis ? 2U : 1U);
      std::optional<std::uint64_t> chosen;
      connect(&plot, &widgets::SpacePlot::cell_chosen,
              [&](std::optional<std::uint64_t> id) { chosen = id; });
      const widgets::SpacePane pane = std::move(plot.panes().back());
      const QPoint place = (pane.square.center() + QPointF(9.0, 13.0)).toPoint();
      QTest::mouseClick(&plot, Qt::LeftButton, {}, place);
      QVERIFY(chosen);
      QVERIFY(pane.outline_of(moment.solver.cell(*chosen)->box).boundingRect().contains(place));
    }
  }

  void the_landscape_is_the_cost_and_the_relaxation_lies_under_it() {
    const auto recording = recorded({.pairs = 30, .clutter = synthetic::Clutter::box});
    const Moment moment = recording->at(recording->last_step());
    const ProblemEvent& problem = moment.snapshot.problem;
    QVERIFY(moment.solver.cells.size() > 200);
    for (std::size_t i = 0; i < moment.solver.cells.size(); i += 17) {
      const auto landscape =
          widgets::Landscape::of({.now = &moment, .cell = moment.solver.cells[i]}, 100);
      const widgets::SliceLine line = landscape->along(static_cast<int>(i % 6), 1.0);
      for (const double share : {-1.0, -0.3, 0.0, 1.0}) {
        const Pose pose = landscape->pose_at(line, share * line.cell_half);
        const double cost = 30.0 - support_for(*problem.pairs, pose, problem.threshold).score;
        CHECK_NEAR(landscape->costs(pose).truncated, cost, 1e-9);
        QVERIFY(landscape->relaxed_cost(pose) <= cost + 1e-9);
      }
    }
  }

  void the_way_to_another_pose_ends_there() {
    const auto recording = recorded({.outliers = 0.1}, "least-squares");
    const Moment moment = recording->at(recording->last_step());
    const Pose truth = synthetic::generate_problem({.outliers = 0.1}).truth;
    const auto landscape = widgets::Landscape::of({.now = &moment}, 100);
    QVERIFY(landscape->pose_at(landscape->toward({"", truth}).value(), 1.0)
                .matrix()
                .isApprox(truth.matrix()));
    QVERIFY(!landscape->toward({"", moment.snapshot.current->pose}));
  }

  void the_clique_is_the_first_block_of_the_matrix() {
    const synthetic::ProblemOptions options{.pairs = 500, .outliers = 0.97};
    const auto recording = recorded(options, "teaser");
    const Moment moment = recording->at(recording->last_step());
    widgets::CompatibilityPlot plot;
    open(plot);
    plot.inspect({.now = &moment});
    PairList block(plot.rows().begin(), plot.rows().begin() + std::ptrdiff_t(plot.block_rows()));
    std::ranges::sort(block);
    QCOMPARE(block, synthetic::generate_problem(options).inliers);
    QVERIFY(pixels_of_hue(plot.grab().toImage(), widgets::Theme().inlier) > 1500);
  }

  void every_view_draws_every_solver_from_start_to_end() {
    widgets::SolverViews views;
    views.choose(widgets::SolverViews::names());
    views.resize(1800, 200);
    views.show();
    std::set<QString> had_data;
    for (const solvers::Solver& solver : solvers::solver_table()) {
      const auto recording =
          recorded({.pairs = 30, .outliers = 0.3, .motion = solver.motions.front()}, solver.id);
      for (const Step quarter : {0, 1, 2, 4}) {
        const Moment moment = recording->at(recording->last_step() * quarter / 4);
        views.inspect({.now = &moment,
                       .cell = widgets::example_cell(moment, widgets::CellKind::divided),
                       .solver = solver.id});
        QVERIFY(!views.grab().isNull());
        for (const widgets::Plot* plot : views.findChildren<widgets::Plot*>()) {
          QVERIFY(quarter > 0 || !plot->frame().placeholder.isEmpty());
          if (plot->frame().placeholder.isEmpty()) {
            had_data.insert(plot->objectName());
          }
        }
        views.inspect({});
      }
    }
    QCOMPARE(std::ssize(had_data), widgets::SolverViews::names().size());
  }
};

const bool plots_registered = registered<PlotsTest>();

}  // namespace certalign::test

#include "plots_test.moc"
