#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/surveying/output/files.hpp"
#include "engine/surveying/starting_poses.hpp"
#include "engine/surveying/surveyor.hpp"
#include "engine/synthetic/scenes.hpp"
#include "tests/io/scratch.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/simulated_survey.hpp"

namespace certalign::test {

/// What a survey makes of the poses, the faults and the old outputs that come with its scans.
class StatedPosesTest : public QObject {
  Q_OBJECT

  const SimulatedSurvey toy_ = round_the_toy(4, 2);
  surveying::Surveyor surveyor_{surveying::read_scans(toy_.inputs)};

  std::vector<std::optional<Pose>> true_starts() const {
    return {toy_.truths.begin(), toy_.truths.end()};
  }

 private slots:
  void exact_copies_of_a_room_stay_where_their_map_coordinates_put_them() {
    SimulatedSurvey site;
    for (const double x : {0.0, 30.0}) {
      for (const double aside : {-0.8, 0.8}) {
        const synthetic::Scanner scanner{
            .position = {aside, 0.3, 1.5}, .columns = 160, .rows = 70, .seed = site.inputs.size()};
        site.add(*moved_cloud(synthetic::scan_scene(synthetic::room_scene(), scanner),
                              Pose{.translation = {4e5 + x, 5e6, 0.0}} * scanner.scene_from_scan()),
                 {});
      }
    }
    surveying::Surveyor surveyor(surveying::read_scans(site.inputs));
    const surveying::Survey kept = surveyor.run({});
    QCOMPARE(kept.groups.size(), 1U);
    QCOMPARE_LT(std::ranges::max(errors_of(kept, surveyor.scans(), site)), 0.02);
    QVERIFY(kept.scans[1].uncertainty && !kept.scans[2].uncertainty);
    CHECK_CONTAINS(QString::fromStdString(kept.scans[2].warning), "in doubt");
    const surveying::Survey afresh = surveyor.run({.ignores_poses = true});
    QCOMPARE_GT(std::ranges::max(errors_of(afresh, surveyor.scans(), site)), 29.0);
  }

  void rough_starts_are_refined_with_no_search() {
    std::vector<std::optional<Pose>> starts = true_starts();
    starts[2]->translation.x() += 0.004;
    const surveying::Survey survey = surveyor_.run({.starts = starts});
    QVERIFY(survey.groups.size() == 1 && survey.searches == 0 && survey.scans[2].warning.empty());
    QCOMPARE_LT(std::ranges::max(errors_of(survey, surveyor_.scans(), toy_)), 0.001);
    CHECK_NEAR(survey.scans[2].moved.value(), 0.004, 0.001);
  }

  void a_wrong_start_is_mended_with_a_warning_and_the_others_stay() {
    std::vector<std::optional<Pose>> starts = true_starts();
    starts[0]->translation.z() += 0.15;
    const surveying::Survey survey = surveyor_.run({.starts = starts});
    QVERIFY(survey.groups.size() == 1 && survey.groups[0].frame == 1);
    QCOMPARE_LT(std::ranges::max(errors_of(survey, surveyor_.scans(), toy_)), 0.001);
    CHECK_CONTAINS(QString::fromStdString(survey.scans[0].warning), "moved 0.15");
  }

  void starts_are_read_from_a_folder_or_a_trajectory() {
    const Scratch folder;
    std::string log;
    for (const Pose& truth : toy_.truths) {
      log += "0 0 4\r\n" + io::matrix_text(truth);
    }
    const auto read = [this](const std::filesystem::path& path) {
      return surveying::read_starting_poses(path, surveyor_.scans());
    };
    QCOMPARE_LT(distance_over(surveyor_.scans()[3], read(folder.write("a.log", log))[3].value(),
                              toy_.truths[3]),
                1e-12);
    CHECK_CONTAINS(message_of<FileError>([&] { read(folder.write("b.log", log + "1\n")); }),
                   "b.log has 21 lines");
    const auto named =
        read(folder.write("c.aln", "1\nC:\\scan2.ply\n#\n" + io::matrix_text({}) + "0\n"));
    QVERIFY(named[2] == Pose() && !named[1]);
    CHECK_CONTAINS(message_of<FileError>([&] { read(folder.path("")); }), "no matrix");
    io::write_matrix(folder.path("scan_2.matrix.txt"), toy_.truths[1]);
    QVERIFY(read(folder.path(""))[1] && !read(folder.path(""))[0]);
  }

  void a_fixed_link_to_control_points_leaves_the_group_whole() {
    SimulatedSurvey with = toy_;
    with.add({.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {0, 1, 1}}}, {});
    surveying::Surveyor surveyor(surveying::read_scans(with.inputs));
    const surveying::Survey survey =
        surveyor.run({.user_constraints = {{4, 1, with.truth_between(4, 1)}}});
    QCOMPARE(survey.groups.size(), 1U);
    QCOMPARE_LT(std::ranges::max(errors_of(survey, surveyor.scans(), with)), 0.005);
  }

  void a_scan_in_another_unit_gets_its_cause() {
    SimulatedSurvey mixed = toy_;
    mixed.inputs.resize(3);
    mixed.inputs[2].cloud = moved_cloud(*toy_.inputs[2].cloud, {.scale = 1.0 / 0.3048});
    const surveying::Survey survey =
        surveying::Surveyor(surveying::read_scans(mixed.inputs)).run({});
    QCOMPARE(survey.groups.size(), 2U);
    CHECK_CONTAINS(QString::fromStdString(survey.scans[2].warning), "feet");
  }

  void a_second_run_leaves_no_matrix_of_the_first_under_its_name() {
    const Scratch folder;
    const surveying::Outputs outputs{.matrices = folder.path("out")};
    surveying::write_outputs(outputs, surveyor_.run({}), surveyor_.scans());
    const std::vector<std::string> notes = surveying::write_outputs(
        outputs, surveyor_.run({.user_constraints = {{0, 1}, {0, 2}, {0, 3}}}), surveyor_.scans());
    QCOMPARE(notes.size(), 1U);
    QVERIFY(!std::filesystem::exists(folder.path("out/scan.matrix.txt")) &&
            std::filesystem::exists(folder.path("out/scan.matrix.txt.old")));
  }
};

const bool stated_poses_registered = registered<StatedPosesTest>();

}  // namespace certalign::test

#include "stated_poses_test.moc"
