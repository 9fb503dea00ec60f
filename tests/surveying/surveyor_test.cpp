#include "engine/surveying/surveyor.hpp"

#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/geometry/random.hpp"
#include "engine/synthetic/scenes.hpp"
#include "engine/synthetic/site.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/simulated_survey.hpp"

namespace certalign::test {

class SurveyorTest : public QObject {
  Q_OBJECT

  using Survey = surveying::Survey;

  const SimulatedSurvey toy_ = round_the_toy(4, 2);
  surveying::Surveyor surveyor_{surveying::read_scans(toy_.inputs)};

  static const surveying::Link* link_between(const Survey& survey, std::size_t one,
                                             std::size_t other) {
    const auto found = std::ranges::find_if(survey.links, [&](const surveying::Link& link) {
      return surveying::UserConstraint{one, other}.is_about(link.source, link.target);
    });
    return found == survey.links.end() ? nullptr : &*found;
  }

  static double worst_error(const Survey& survey, const surveying::Surveyor& surveyor,
                            const SimulatedSurvey& simulated) {
    return std::ranges::max(errors_of(survey, surveyor.scans(), simulated));
  }

 private slots:
  void any_scan_can_be_the_reference_under_either_motion() {
    for (const Motion motion : {Motion::axis, Motion::rigid}) {
      const Survey survey = surveyor_.run({.settings = {.motion = motion}, .reference = 2});
      QVERIFY(survey.groups.size() == 1 && survey.groups[0].status == Status::optimal);
      QVERIFY(survey.scans[2].pose == Pose() && !survey.scans[2].uncertainty &&
              !survey.loops.empty());
      const std::vector<double> errors = errors_of(survey, surveyor_.scans(), toy_);
      for (const std::size_t scan : {0, 1, 3}) {
        const surveying::Placement& placement = survey.scans[scan];
        QCOMPARE_LT(errors[scan], placement.uncertainty.value().distance);
        QCOMPARE_LT(placement.uncertainty->distance, 0.001);
        QCOMPARE(std::abs(placement.pose.rotation(2, 2) - 1.0) < 1e-14, motion == Motion::axis);
      }
    }
  }

  void the_error_bars_hold_on_a_curved_object() {
    int covered = 0;
    int all = 0;
    for (const std::uint64_t seed : seeds(4)) {
      const SimulatedSurvey toy = round_the_toy(4, seed + 20);
      surveying::Surveyor surveyor(surveying::read_scans(toy.inputs));
      const Survey survey = surveyor.run({});
      const std::vector<double> errors = errors_of(survey, surveyor.scans(), toy);
      for (std::size_t scan = 1; scan < 4; ++scan, ++all) {
        covered += errors[scan] <= survey.scans[scan].uncertainty.value().distance ? 1 : 0;
      }
    }
    QCOMPARE_GE(10 * covered, 9 * all);
  }

  void neither_threads_nor_order_nor_earlier_runs_change_the_result() {
    const Survey first = surveyor_.run({});
    const Survey alone = surveying::Surveyor(surveyor_.scans()).run({.settings = {.threads = 1}});
    QVERIFY(std::ranges::equal(first.scans, alone.scans, {}, &surveying::Placement::pose,
                               &surveying::Placement::pose));
    const Survey reversed =
        surveying::Surveyor({surveyor_.scans().rbegin(), surveyor_.scans().rend()})
            .run({.reference = 3});
    for (std::size_t scan = 0; scan < 4; ++scan) {
      QVERIFY(reversed.scans[3 - scan].pose == first.scans[scan].pose);
    }
  }

  void survey_coordinates_in_millimetres_work() {
    SimulatedSurvey far;
    for (std::size_t scan = 0; scan < 3; ++scan) {
      const Pose grid{.translation = Vector3(5e8, 5e9, 1e5) +
                                     Vector3::Constant(1e4 * static_cast<double>(scan)),
                      .scale = 1000.0};
      Cloud cloud{.points = toy_.inputs[scan].cloud->points, .viewpoint = grid.translation};
      std::ranges::transform(cloud.points, cloud.points.begin(), grid);
      far.add(cloud, Pose{.scale = 1000.0} * toy_.truths[scan] * grid.inverse());
    }
    surveying::Surveyor surveyor(surveying::read_scans(far.inputs));
    const Survey survey = surveyor.run({});
    QCOMPARE(survey.groups.size(), 1U);
    QCOMPARE(survey.groups[0].status, Status::optimal);
    QCOMPARE_LT(worst_error(survey, surveyor, far), 0.3);
  }

  void strangers_and_unreadable_scans_stay_out() {
    SimulatedSurvey mixed;
    mixed.inputs.push_back({.name = "gone.ply", .path = "no such folder/gone.ply"});
    mixed.add(synthetic::scan_scene(synthetic::room_scene(),
                                    {.position = {0, 0, 1.5}, .columns = 100, .rows = 50}),
              {});
    mixed.add({.points = std::vector(5, Vector3(1.0, 2.0, 3.0))}, {});
    mixed.add({.points = {{0.0, 0.0, 0.0}, {0.1, 0.0, 0.0}, {0.0, 0.1, 0.0}}}, {});
    mixed.inputs.insert(mixed.inputs.end(), toy_.inputs.begin(), toy_.inputs.begin() + 2);
    surveying::Surveyor surveyor(surveying::read_scans(mixed.inputs));
    const Survey survey = surveyor.run({});
    CHECK_CONTAINS(QString::fromStdString(surveyor.scans()[0].error), "gone.ply");
    CHECK_CONTAINS(QString::fromStdString(surveyor.scans()[2].error), "no two distinct points");
    QVERIFY(survey.groups.size() == 5 && survey.main_group == 4 && survey.scans[5].group == 4);
    QVERIFY(survey.scans[1].pose == Pose() && !survey.scans[1].warning.empty());
    QVERIFY(survey.scans[4].pose == Pose() && survey.scans[5].hangs_on_one_link);
  }

  void the_pose_graph_follows_a_user_constraint() {
    Survey survey = surveyor_.run({.user_constraints = {{1, 0}}});
    QVERIFY(link_between(survey, 0, 1)->is_dropped() && survey.groups.size() == 1);
    QCOMPARE_LT(worst_error(survey, surveyor_, toy_), 0.001);

    survey = surveyor_.run({.user_constraints = {{3, 0}, {3, 1}, {3, 2}}});
    QVERIFY(survey.groups.size() == 2 && survey.scans[3].group == 1);

    // A person's word stands, even against the scans. It is not called clear, and gets no error
    // bar.
    const Pose aside = Pose{.translation = {0.0, 0.0, 0.1}} * toy_.truth_between(3, 0);
    survey = surveyor_.run({.user_constraints = {{3, 0, aside}}});
    QCOMPARE_LT(distance_over(surveyor_.scans()[3], survey.scans[3].pose, aside), 1e-6);
    QVERIFY(link_between(survey, 0, 3)->used &&
            link_between(survey, 0, 3)->verdict != Verdict::clear);
    QVERIFY(!survey.scans[3].uncertainty);

    survey = surveyor_.run({.user_constraints = {{0, 1, toy_.truth_between(0, 1)}}});
    QVERIFY(link_between(survey, 0, 1)->verdict == Verdict::clear && survey.scans[1].uncertainty);
  }

  void stop_keeps_the_links_found_so_far() {
    std::stop_source stop;
    const Survey survey =
        surveyor_.run({}, RunControl({}, stop.get_token()), [&](const Survey& grown) {
          if (!grown.links.empty()) {
            stop.request_stop();
          }
        });
    QVERIFY(survey.stopped && !survey.refined && survey.groups.size() < 4);
    QVERIFY(!survey.groups[survey.main_group].certificate &&
            std::ranges::any_of(survey.links, &surveying::Link::used));
    QCOMPARE_LT(worst_error(survey, surveyor_, toy_), 0.003);
    const Survey unbegun =
        surveying::Surveyor(surveyor_.scans()).run({}, RunControl({}, stop.get_token()));
    QVERIFY(unbegun.stopped && unbegun.groups.size() == 4);
  }

  void a_wrong_plan_is_refused() {
    const auto refusal = [this](const surveying::Plan& plan) {
      return message_of<UsageError>([&] { surveyor_.run(plan); });
    };
    CHECK_CONTAINS(refusal({.settings = {.motion = Motion::similarity}}), "'rigid' or 'axis'");
    CHECK_CONTAINS(refusal({.reference = 4}), "one of the 4 scans");
    CHECK_CONTAINS(refusal({.user_constraints = {{1, 1}}}), "two of the 4 scans");
    CHECK_CONTAINS(refusal({.user_constraints = {{0, 1, Pose{.scale = 2.0}}}}), "rigid");
  }

  void a_large_scan_is_kept_as_a_sample_of_its_own_points() {
    const auto cloud = std::make_shared<const Cloud>(synthetic::scan_scene(
        synthetic::room_scene(), {.position = {0, 0, 1.5}, .columns = 700, .rows = 300}));
    const surveying::Scan scan =
        surveying::read_scans(std::array{surveying::Input{.cloud = cloud}}).front();
    QVERIFY(scan.points == cloud->size() && scan.points > surveying::most_sampled);
    QVERIFY(scan.sample->size() <= surveying::most_sampled &&
            scan.sample->size() > surveying::most_sampled / 2);
    QVERIFY(std::ranges::count(cloud->points, scan.sample->points.back()) == 1);
  }

  void copies_of_a_room_are_told_apart() {
    for (const std::uint64_t seed : seeds(1)) {
      const synthetic::Site site = synthetic::office_floor(2, seed);
      // Neighbours by name are always searched, so each station comes beside its copy.
      std::vector<synthetic::Scanner> stations;
      for (std::size_t at = 0; at < site.stations.size(); ++at) {
        stations.push_back(site.stations[at / 2 + at % 2 * site.stations.size() / 2]);
      }
      const SimulatedSurvey offices(site.scene, stations);
      surveying::Surveyor surveyor(surveying::read_scans(offices.inputs));
      const Survey survey = surveyor.run({});
      QVERIFY2(worst_error(survey, surveyor, offices) < 0.01 && survey.groups.size() <= 3,
               at_seed(seed));
      int look_alikes = 0;
      for (const surveying::Link& link : survey.links) {
        if (distance_over(surveyor.scans()[link.source], link.pose,
                          offices.truth_between(link.source, link.target)) > 0.2) {
          QVERIFY2(!link.used && link.verdict != Verdict::clear, at_seed(seed));
          look_alikes += link.overlap > 0.5 ? 1 : 0;
        }
      }
      QVERIFY2(look_alikes > 0, at_seed(seed, "the site set no trap"));
    }
  }
};

const bool surveyor_registered = registered<SurveyorTest>();

}  // namespace certalign::test

#include "surveyor_test.moc"
