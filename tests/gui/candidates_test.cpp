#include <QAbstractButton>
#include <QLabel>
#include <QTableView>

#include "app/gui/files/project/project_file.hpp"
#include "app/gui/inspect/appearance.hpp"
#include "app/gui/inspect/display.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class CandidatesTest : public QObject {
  Q_OBJECT

  static void click_candidate(Driver& user, int row) {
    const auto& table = user.find<QTableView>("candidates");
    QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                      table.visualRect(table.model()->index(row, 1)).center());
  }

 private slots:
  void both_views_are_on_show_and_a_click_swaps_them() {
    Driver user;
    user.solve_scans();
    user.wait_for_scene();
    QCOMPARE(user.bench.display.blend(), 0.0);
    QCOMPARE(user.find<QAbstractButton>("inset").text(), "Aligned");
    user.click("inset");
    wait_until([&] { return user.find<QAbstractButton>("inset").text() == "Correspondences"; });
    user.click("register");
    user.wait_for_scene();
    QCOMPARE(user.bench.display.blend(), 1.0);
  }

  void a_doubtful_pose_can_be_accepted_and_the_report_says_by_whom() {
    Driver user;
    QByteArray wall;
    for (int at = 0; at < 2500; ++at) {
      wall += QString("%1 %2 0\n").arg(at % 50).arg(at / 50).toUtf8();
    }
    user.drop({user.write("a.xyz", wall), user.write("b.xyz", wall)});
    user.click("register");
    user.wait();
    user.bench.document.client_details().operator_name = "Ada";
    user.click("accept-button");
    CHECK_CONTAINS(user.text_in("result"), "accepted by Ada");
    user.choose("export-handover");
    user.answer_with_file(user.path("report.html"));
    CHECK_CONTAINS(QString(user.read("report.html")), "accepted by Ada");
    QVERIFY(user.bench.document.report().assessment.verdict != Verdict::clear);
  }

  void one_click_shows_a_candidate_and_another_adopts_it() {
    Driver user;
    user.solve_scans();
    const Report first = user.report();
    CHECK_CONTAINS(user.text_in("verdict-card"), "Use this pose");
    QCOMPARE(user.find<QLabel>("proof").text(), "Proved optimal");
    user.choose("show-candidates");
    QVERIFY(!user.find<QWidget>("adopt-candidate-button").isEnabled());
    click_candidate(user, 1);
    QVERIFY(user.bench.display.shown().cloud_pose == first.candidates.at(1).pose);

    user.click("adopt-candidate-button");
    user.wait();
    QCOMPARE(user.report().pose_from, PoseOrigin::start);
    QVERIFY(angle_between(user.report().final_pose.rotation, first.candidates[1].pose.rotation) <
            0.3);
    QCOMPARE(user.find<QLabel>("proof").text(), "Not proved");
    CHECK_CONTAINS(user.text_in("verdict-card"), "different pose better");

    user.click("release-candidate-button");
    user.wait();
    QVERIFY(user.report().final_pose == first.final_pose);
  }

  void an_adopted_pose_is_saved_and_gives_way_to_a_new_setting() {
    Driver user;
    user.solve_scans();
    user.choose("show-candidates");
    click_candidate(user, 1);
    user.click("adopt-candidate-button");
    user.wait();
    const QString path = user.path("adopted.certalign");
    gui::write_project(path, {.work = user.work(), .runs = {*user.bench.document.result()}});
    const gui::Project project = gui::read_project(path);
    QVERIFY(user.work().start && project.work.start == user.work().start);
    const Report& saved = project.runs.at(0).report;
    QCOMPARE(saved.pose_from, PoseOrigin::start);
    QCOMPARE(saved.candidates.at(1).evidence.score, user.report().candidates.at(1).evidence.score);
    user.type("tolerance", "0.02");
    QVERIFY(!user.work().start);
  }

  void the_fit_is_green_where_the_scans_coincide_and_shows_what_contradicts_a_wrong_pose() {
    Driver user;
    user.solve_scans();
    const widgets::Theme theme = user.bench.appearance.theme();
    user.choose("show-candidates");
    user.click("colour-by-fit-button");
    user.wait_for_scene();
    QVERIFY(user.pixels_like(theme.inlier) > 2000);
    const int near_miss = user.pixels_like(theme.near_miss);
    const int coinciding = user.pixels_like(theme.inlier);
    click_candidate(user, 1);
    user.wait_for_scene();
    QVERIFY(user.pixels_like(theme.inlier) > 0);
    QVERIFY(user.pixels_like(theme.inlier) < coinciding);
    QVERIFY(user.pixels_like(theme.near_miss) > near_miss);
  }
};

const bool candidates_registered = registered<CandidatesTest>();

}  // namespace certalign::test

#include "candidates_test.moc"
