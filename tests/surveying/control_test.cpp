#include <QString>

#include "engine/base/errors.hpp"
#include "engine/geometry/random.hpp"
#include "engine/surveying/control/control_files.hpp"
#include "engine/surveying/control/georeference.hpp"
#include "engine/surveying/output/words.hpp"
#include "engine/surveying/pose_graph/pose_graph.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {
namespace {

/// Scans 10 apart along x, each linked to the next with a small error, and their place on a map.
struct Traverse {
  Traverse(std::uint64_t seed, std::size_t count, double link_error) : random(seed) {
    map = {.rotation = rotation_from_vector({0.0, 0.0, random.uniform(0.0, 6.0)}),
           .translation = {465'000.0, 5'247'000.0, 450.0}};
    Pose pose;
    for (std::size_t at = 0; at < count; ++at) {
      Cloud cloud;
      while (cloud.size() < 50) {
        cloud.points.push_back(near_a_scanner());
      }
      if (at > 0) {
        const Pose link{
            .rotation = rotation_from_vector(0.2 * link_error * random.normal_vector()),
            .translation = Vector3(10.0, 0.0, 0.0) + link_error * random.normal_vector()};
        pose = pose * link;
        survey.links.push_back({.source = at,
                                .target = at - 1,
                                .pose = link,
                                .verdict = Verdict::clear,
                                .used = true,
                                .residual = 0.0,
                                .ties = surveying::ties_of(cloud.points, 1.0)});
      }
      survey.scans.push_back({.pose = pose,
                              .graph_pose = pose,
                              .uncertainty = Uncertainty{.distance = 3.0 * link_error},
                              .probability = 1.0});
      scans.push_back({.sample = std::make_shared<const Cloud>(cloud), .voxel = 0.2});
    }
    survey.groups = {{.size = count, .voxel = 0.2}};
    survey.refined = true;
  }

  Vector3 near_a_scanner() { return random.in_box({Vector3(-8, -8, -2), Vector3(8, 8, 6)}); }

  Pose truth_of(std::size_t scan) const {
    return map * Pose{.translation = {10.0 * static_cast<double>(scan), 0.0, 0.0}};
  }

  void add_point(std::size_t scan, const Vector3& seen, double noise = 0.002) {
    const std::string name = "P" + std::to_string(plan.control.points.size());
    plan.control.points.push_back({name, truth_of(scan)(seen) + noise * random.normal_vector()});
    plan.control.marks.push_back({name, scan, seen});
  }

  void add_points(std::size_t count) {
    for (std::size_t at = 0; at < count; ++at) {
      add_point(at * scans.size() / count, near_a_scanner());
    }
  }

  surveying::Survey result() const { return surveying::georeferenced(survey, scans, plan, {}); }

  double error_of(const surveying::Survey& made, std::size_t scan) const {
    double squares = 0.0;
    for (const Vector3& point : scans[scan].sample->points) {
      squares += (made.scans[scan].pose(point) - truth_of(scan)(point)).squaredNorm() / 50.0;
    }
    return std::sqrt(squares);
  }

  double worst_error(const surveying::Survey& made) const {
    double worst = 0.0;
    for (std::size_t scan = 0; scan < scans.size(); ++scan) {
      worst = std::max(worst, error_of(made, scan));
    }
    return worst;
  }

  /// The warnings, if it stays off the map.
  QString refusal() const {
    const surveying::Survey made = result();
    return made.groups[0].map_system ? "" : QString::fromStdString(made.control_warnings.at(0));
  }

  Random random;
  Pose map;
  std::vector<surveying::Scan> scans;
  surveying::Survey survey;
  surveying::Plan plan;
};

}  // namespace

class ControlTest : public QObject {
  Q_OBJECT

  Scratch folder_;

 private slots:
  void control_holds_the_drift_and_the_bars_cover_what_is_left() {
    double drift = 0.0;
    double left = 0.0;
    std::array<int, 2> covered_and_all{};
    for (const std::uint64_t seed : seeds(20)) {
      Traverse site(seed, 30, 0.003);
      site.add_points(15);
      const surveying::Survey made = site.result();
      QVERIFY2(made.control_warnings.empty(),
               at_seed(seed, surveying::summary_of(made, site.scans)));
      left += site.worst_error(made);
      drift += (site.survey.scans.back().pose.translation - Vector3(290.0, 0.0, 0.0)).norm();
      for (std::size_t scan = 0; scan < 30; ++scan) {
        covered_and_all[0] +=
            made.scans[scan].uncertainty->distance > site.error_of(made, scan) ? 1 : 0;
        ++covered_and_all[1];
      }
    }
    // A rigid fit would leave about a quarter of the drift.
    QCOMPARE_LT(left, 0.07 * drift);
    QCOMPARE_GE(10 * covered_and_all[0], 9 * covered_and_all[1]);
  }

  void a_blunder_is_named_and_left_out_and_a_check_point_moves_nothing() {
    for (const std::uint64_t seed : seeds(40)) {
      Traverse site(seed, 5, 0.0005);
      site.add_points(7);
      const std::size_t wrong = site.random.index(6);
      const Vector3 slip = site.random.uniform(0.3, 30.0) * site.random.direction();
      site.plan.control.points[wrong].position += slip;
      site.plan.control.points[6].is_check = true;
      const surveying::Survey before = site.result();
      site.plan.control.points[6].position.x() += 5.0;
      const surveying::Survey made = site.result();
      QVERIFY2(site.worst_error(made) < 0.03 && made.scans[4].pose == before.scans[4].pose,
               at_seed(seed, surveying::summary_of(made, site.scans)));
      QCOMPARE(std::ranges::count(made.control, true, &surveying::ControlResidual::used), 5);
      QVERIFY(!made.control[wrong].used && (*made.control[wrong].residual + slip).norm() < 0.03);
      CHECK_CONTAINS(QString::fromStdString(made.control_warnings.at(0)),
                     QString("'P%1'").arg(wrong));
      CHECK_NEAR(made.control[6].residual->x(), -5.0, 0.03);
    }
  }

  void control_joins_groups_that_no_link_joins() {
    Traverse site(seeds(1).front(), 2, 0.0);
    site.survey.links.clear();
    site.survey.scans = {{.probability = 0.0}, {.group = 1, .probability = 0.0}};
    site.survey.groups = {{.size = 1, .voxel = 0.2}, {.frame = 1, .size = 1, .voxel = 0.2}};
    site.add_points(10);
    const surveying::Survey made = site.result();
    QVERIFY(made.groups.size() == 1 && made.groups[0].size == 2 && site.worst_error(made) < 0.02);
    QCOMPARE(surveying::headline_of(made, site.scans), "All 2 scans in the map frame");
  }

  void points_that_cannot_serve_get_their_cause() {
    for (const std::uint64_t seed : seeds(20)) {
      const auto refusal_after = [seed](const std::function<void(Traverse&)>& change) {
        Traverse site(seed, 4, 0.0005);
        change(site);
        return site.refusal();
      };
      const auto swap_axes = [](Traverse& site) {
        for (surveying::ControlPoint& point : site.plan.control.points) {
          std::swap(point.position.x(), point.position.y());
        }
      };
      const auto add_level_square = [](Traverse& site) {
        for (const std::size_t scan : {0U, 3U}) {
          site.add_point(scan, {0.0, 7.0, -2.0});
          site.add_point(scan, {0.0, -7.0, -2.0});
        }
      };
      CHECK_CONTAINS(refusal_after([](Traverse& site) { site.add_points(2); }), "Too few");
      CHECK_CONTAINS(refusal_after([](Traverse& site) {
                       for (std::size_t scan = 0; scan < 4; ++scan) {
                         site.add_point(scan, {1.0, 2.0, 3.0});
                       }
                     }),
                     "on one line");
      CHECK_CONTAINS(refusal_after([&](Traverse& site) {
                       site.add_points(6);
                       swap_axes(site);
                     }),
                     "swapped");
      CHECK_CONTAINS(refusal_after([&](Traverse& site) {
                       add_level_square(site);
                       swap_axes(site);
                     }),
                     "upside down");
      CHECK_CONTAINS(refusal_after([](Traverse& site) {
                       site.add_points(5);
                       for (surveying::ControlPoint& point : site.plan.control.points) {
                         point.position /= 0.3048;
                       }
                     }),
                     " 3.28");
      CHECK_CONTAINS(refusal_after([&](Traverse& site) {
                       add_level_square(site);
                       site.plan.control.points[1].position.z() += 0.3;
                     }),
                     "One control point is wrong");
    }
  }

  void tables_are_read_as_people_save_them_and_names_stay_text() {
    std::vector<std::string> notes;
    const std::vector<surveying::ControlPoint> expected{{"0012", {465000.5, 5247000.25, 450.0}},
                                                        {"12", {1.5, 2.0, 3.0}, true, 0.01}};
    for (const std::string& text :
         {surveying::control_points_csv(expected),
          std::string("Site 7\r\nN;E;H (m);Point;Sigma;Role\r\n5247000,25;465000,5;450;0012;;\r\n"
                      "2;1,5;3;12;0,01;Check\r\n"),
          std::string(
              "# no header\n0012 465000.5 5247000.25 450 control\n12 1.5 2 3 check 0.01")}) {
      QVERIFY2(surveying::read_control_points(folder_.write("c.csv", text), notes) == expected,
               text.c_str());
    }
    QVERIFY(notes.empty());
    const auto complaint = [&](const std::string& text) {
      return message_of<FileError>(
          [&] { surveying::read_control_points(folder_.write("c.csv", text), notes); });
    };
    CHECK_CONTAINS(complaint("a,1,2,3\na,4,5,6\n"), "c.csv, line 2: 'a' is on line 1 too");
    CHECK_CONTAINS(complaint("name,x,y,z\na,1,2,3\nb,4,,6\n"), "line 3: expected a number");
    CHECK_CONTAINS(complaint("name,x,y,z,role\na,1,2,3,chek\n"), "not 'chek'");
    const std::vector<surveying::Input> inputs{{.name = "a.ply"}, {.name = "b.ply"}};
    const std::vector<surveying::Mark> marks{{"0012", 1, {1.0, 2.0, 3.0}},
                                             {"a\"b", 0, {4.0, 5.0, 6.0}}};
    QVERIFY(surveying::read_marks(folder_.write("m.csv", surveying::marks_csv(marks)), inputs,
                                  notes) == marks);
    CHECK_CONTAINS(message_of<FileError>([&] {
                     surveying::read_marks(folder_.write("m.csv", "p,c.ply,1,2,3\n"), inputs,
                                           notes);
                   }),
                   "line 1: it names 'c.ply', which is none of the scans");
  }
};

const bool control_registered = registered<ControlTest>();

}  // namespace certalign::test

#include "control_test.moc"
