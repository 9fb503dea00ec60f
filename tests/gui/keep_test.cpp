#include <QApplication>
#include <QClipboard>
#include <QDir>
#include <QJsonDocument>
#include <QJsonObject>
#include <QLabel>
#include <QProcess>
#include <QPushButton>
#include <QTextDocumentFragment>

#include "app/gui/files/project/project_file.hpp"
#include "app/gui/files/recovery.hpp"
#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/checksum.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/io/reports/report_json.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/support/checks.hpp"
#include "widgets/controls/card_button.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::test {

/// Projects, recovery, exports and the copied command.
class KeepTest : public QObject {
  Q_OBJECT

  static void save_as(const Driver& user, const QString& name) {
    user.choose("save-as");
    user.answer_with_file(user.path(name));
  }

  static void crop_and_switch_off(Driver& user) {
    user.choose("crop-source");
    user.wait();
    user.accept_offer("crop-prompt", "Type limits");
    const Box3 box = bounding_box(user.work().source.cloud->points);
    user.type("limit-1", QString::number(box.max().x() - 0.1 * box.sizes().x()));
    user.answer("Crop");
    user.click("register");
    user.wait();
    const gui::PairKey first = gui::key_of(*user.report().pairs, 0);
    user.bench.document.edit_pairs("",
                                   [&](gui::PairEdits& edits) { edits.set_off({first}, true); });
    user.click("register");
    user.wait();
  }

  static void check_that_the_command_repeats(const Driver& user) {
    QProcess shell;
    shell.setWorkingDirectory(user.path("."));
    shell.start("env", {"PATH=" + program_folder(), "/bin/sh", "-c",
                        QApplication::clipboard()->text() + " --json"});
    shell.waitForFinished(-1);
    const QJsonObject repeated = QJsonDocument::fromJson(shell.readAllStandardOutput()).object();
    QVERIFY2(!repeated.isEmpty(), shell.readAllStandardError());
    const QJsonObject shown =
        QJsonDocument::fromJson(io::report_json(user.report()).c_str()).object();
    for (const char* key :
         {"transform", "solver_transform", "inliers", "cost", "threshold", "status"}) {
      QVERIFY2(shown.contains(key) && repeated[key] == shown[key], key);
    }
  }

 private slots:
  void a_project_moved_with_its_clouds_reopens_to_the_same_numbers() {
    Driver user;
    user.solve_scans();
    crop_and_switch_off(user);
    user.bench.scene.set_camera({.position = {1.0, 2.0, 3.0}});
    const widgets::Camera camera = user.bench.scene.camera();
    const std::vector<gui::SharedRun> runs = user.bench.document.runs();
    QVERIFY(user.window.isWindowModified());
    save_as(user, "work");
    QVERIFY(!user.window.isWindowModified());
    user.choose("close");

    QVERIFY(QDir().mkdir(user.path("moved")));
    for (const QString name : {"a.ply", "b.ply", "work.certalign"}) {
      QVERIFY(QFile::rename(user.path(name), user.path("moved/" + name)));
    }
    user.drop({user.path("moved/work.certalign")});
    const gui::Document& document = user.bench.document;
    QCOMPARE(document.runs().size(), 3U);
    for (std::size_t run = 0; run < runs.size(); ++run) {
      QCOMPARE(QString::fromStdString(io::report_json(document.runs()[run]->report)).split('\n'),
               QString::fromStdString(io::report_json(runs[run]->report)).split('\n'));
    }
    QVERIFY(document.result() == document.runs().back() && !document.outdated());
    QVERIFY(!document.has_unsaved_work());
    user.wait_for_scene();
    CHECK_NEAR((user.bench.scene.camera().position - camera.position).norm(), 0.0, 1e-9);

    user.click("register");
    user.wait();
    QVERIFY(user.report().final_pose.matrix() == runs.back()->report.final_pose.matrix());
  }

  void the_sample_of_format_1_still_opens() {
    Driver user;
    user.drop({QFileInfo(__FILE__).dir().filePath("samples/format-1.certalign")});
    QVERIFY2(user.bench.document.runs().size() == 2, qPrintable(user.message()));
    QCOMPARE(user.work().source.cloud->size(), 11U);
    QCOMPARE(user.work().edits.switched_off.size(), 1U);
    QCOMPARE(user.work().settings.threshold, 0.05);
    QVERIFY(!user.bench.document.outdated());
    CHECK_CONTAINS(user.text_in("result"), "Proved optimal");
    CHECK_CONTAINS(user.text_in("result"), "8 of 11 pairs");
    // The sample's target is its source, turned a quarter about z and moved by (1, 2, 3).
    CHECK_NEAR((user.report().solution.pose({1.0, 0.0, 0.0}) - Vector3(1.0, 3.0, 3.0)).norm(), 0.0,
               1e-9);
  }

  void the_sample_of_format_2_still_opens() {
    Driver user;
    user.drop({QFileInfo(__FILE__).dir().filePath("samples/format-2.certalign")});
    QVERIFY2(user.bench.document.result(), qPrintable(user.message()));
    const gui::Inspection& inspection = user.work().inspection;
    QVERIFY(inspection.unit == "m" && inspection.tolerance == 0.005 && inspection.section);
    QVERIFY(inspection.cloud_colouring == widgets::CloudColouring::deviation);
    QVERIFY(user.work().source.cuts.size() == 1 &&
            user.work().source.cloud->size() < user.work().source.whole->size());
    QVERIFY(!user.bench.document.outdated() && !user.report().candidates.empty());
    QVERIFY(user.report().deviation && user.report().uncertainty);
  }

  void the_sample_of_format_3_still_opens() {
    Driver user;
    user.drop({QFileInfo(__FILE__).dir().filePath("samples/format-3.certalign")});
    QVERIFY2(user.bench.document.result(), qPrintable(user.message()));
    QVERIFY(user.report().assessment.probability && user.report().candidates.at(0).probability);
    QCOMPARE(user.report().assessment.deciding_measures.size(), 3U);
    QVERIFY(user.work().inspection.tolerance_band() == ToleranceBand({-0.002, 0.005}));
    QVERIFY(user.work().inspection.labels.size() == 1 && user.report().deviation->census);
    CHECK_CONTAINS(user.text_in("result"), "likely to be right");
  }

  void a_project_keeps_the_columns_that_an_earlier_release_took_unasked() {
    Driver user;
    const QString path = user.write("rising.xyz", "1 120 -340 56\n2 130 350 57\n3 90 310 52\n");
    gui::Project project;
    project.work.source.origin = {.path = path,
                                  .checksum = io::file_checksum(gui::native_path(path))};
    gui::write_project(user.path("old.certalign"), project);
    user.drop({user.path("old.certalign")});
    QVERIFY2(user.work().source.cloud, qPrintable(user.message()));
    QVERIFY(user.work().source.cloud->points.back() == Vector3(3, 90, 310));
  }

  void a_moved_or_changed_cloud_gets_a_question() {
    Driver user;
    user.solve_scans();
    save_as(user, "work.certalign");
    user.choose("close");
    QVERIFY(QFile::rename(user.path("a.ply"), user.path("elsewhere.ply")));
    user.drop({user.path("work.certalign")});
    QVERIFY(user.answer("Locate").contains("Where is a.ply"));
    user.answer_with_file(user.path("elsewhere.ply"));
    CHECK_CONTAINS(user.text_in("result"), "Proved optimal");
    user.choose("save");
    user.wait();
    user.choose("close");

    io::write_cloud(gui::native_path(user.path("b.ply")), *scan_fixture().target.cloud,
                    {.scale = 1.01});
    user.drop({user.path("work.certalign")});
    QVERIFY(user.answer("Cancel").contains("b.ply has changed"));
    QVERIFY(user.work().empty());
    user.drop({user.path("work.certalign")});
    user.answer("Use It Anyway");
    QVERIFY(user.work().has_clouds() && user.bench.document.runs().empty());
  }

  void a_newer_or_damaged_project_is_refused() {
    Driver user;
    user.solve_pairs();
    save_as(user, "work.certalign");
    const QByteArray good = user.read("work.certalign");
    const gui::SharedRun result = user.bench.document.result();
    const std::initializer_list<std::array<const char*, 3>> faults{
        {R"("format":3)", R"("format":4)", "newer Certalign"},
        {"{", "ply ", "is not a project"},
        {R"("pairs":0)", R"("pairs":7)", "index of a pair set"},
        {R"("threshold":"0.06")", R"("threshold":"-1")", "positive"},
        {R"("status":"optimal")", R"("status":3)", "runs: report: status"},
        {R"("target":[[)", R"("target":[[1,2,3],[)", "equally long"}};
    for (const auto& [from, to, complaint] : faults) {
      user.drop({user.write("bad.certalign", QByteArray(good).replace(from, to))});
      CHECK_CONTAINS(user.message(), complaint);
      QVERIFY(user.bench.document.result() == result);
    }
  }

  void closing_asks_and_a_failed_save_keeps_the_window() {
    Driver user;
    user.solve_pairs();
    QVERIFY(!user.window.close());
    user.answer("Cancel");
    QVERIFY(user.window.isVisible());

    QVERIFY(QDir().mkdir(user.path("gone")));
    save_as(user, "gone/work.certalign");
    QVERIFY(QDir(user.path("gone")).removeRecursively());
    user.type("threshold", "0.05");
    QVERIFY(!user.window.close());
    user.answer("Save");
    CHECK_CONTAINS(user.message(), "work.certalign");
    QVERIFY(user.window.isVisible() && user.bench.document.has_unsaved_work());

    QVERIFY(QDir().mkdir(user.path("gone")));
    QVERIFY(!user.window.close());
    user.answer("Save");
    QVERIFY(!user.window.isVisible());
    QCOMPARE(gui::read_project(user.path("gone/work.certalign")).work.settings.threshold, 0.05);
  }

  void closing_waits_for_an_export_and_stays_if_it_fails() {
    Driver user;
    user.bench.document.reset(pair_fixture());
    user.bench.writer.enqueue({.task = [](const RunControl&) -> gui::JobRunner::Finish {
      throw FileError("The disk is full.");
    }});
    QVERIFY(!user.window.close());
    user.wait();
    QVERIFY(user.window.isVisible());
    CHECK_CONTAINS(user.message(), "disk is full");

    user.bench.writer.enqueue({.task = [](const RunControl&) { return gui::JobRunner::Finish(); }});
    QVERIFY(!user.window.close());
    user.wait();
    QVERIFY(!user.window.isVisible());
  }

  void work_left_by_a_crash_is_offered_back_and_a_living_windows_is_not() {
    const QDir folder(gui::Recovery::folder());
    const auto copies = [&] { return folder.entryList({"*.certalign"}); };
    double cost = 0.0;
    {
      Driver user;
      user.window.begin_interactive_use();
      user.solve_pairs();
      cost = user.report().support.cost;
      wait_until([&] {
        return !copies().isEmpty() && !gui::read_project(folder.filePath(copies()[0])).runs.empty();
      });
      Driver other;
      other.window.begin_interactive_use();
      QVERIFY(other.window.findChild<QWidget*>("recovery-offer") == nullptr);
      QVERIFY(QFile::copy(folder.filePath(copies()[0]), folder.filePath("crashed.certalign")));
    }
    QCOMPARE(copies(), QStringList{"crashed.certalign"});

    Driver user;
    user.window.begin_interactive_use();
    CHECK_CONTAINS(user.text_in("recovery-offer"), "ended unexpectedly");
    user.accept_offer("recovery-offer", "Restore");
    QCOMPARE(user.report().support.cost, cost);
    QVERIFY(user.bench.document.has_unsaved_work() && user.bench.document.path().isEmpty());
  }

  void exports_hold_the_result_and_spare_the_inputs() {
    Driver user;
    user.solve_scans();
    for (const auto& [entry, name] : {std::pair("matrix", "m"),
                                      {"cloud", "c"},
                                      {"pairs", "p"},
                                      {"report", "r"},
                                      {"picture", "v"}}) {
      user.choose(QString("export-") + entry);
      user.answer_with_file(user.path(name));
    }
    const Pose& pose = user.report().final_pose;
    QCOMPARE(user.read("m.txt").toStdString(), io::matrix_text(pose));
    const Cloud aligned = io::read_cloud(gui::native_path(user.path("c.ply")));
    const Cloud& source = *user.work().source.cloud;
    QVERIFY(aligned.size() == source.size() && aligned.intensities == source.intensities);
    CHECK_NEAR((aligned.points.back() - pose(source.points.back())).norm(), 0.0, 1e-12);
    QVERIFY(io::read_pairs(gui::native_path(user.path("p.csv"))).source ==
            user.report().pairs->source);
    QCOMPARE(user.read("r.json").toStdString(), io::report_json(user.bench.document.report()));
    CHECK_CONTAINS(QString(user.read("r.json")), "b.ply");
    QCOMPARE(QImage(user.path("v.png")).size(), user.bench.scene.size());

    const QByteArray input = user.read("a.ply");
    QVERIFY(QFile::link(user.path("a.ply"), user.path("link.ply")));
    user.choose("export-cloud");
    user.answer_with_file(user.path("link.ply"));
    QVERIFY(user.answer("Keep").contains("is an input"));
    QCOMPARE(user.read("a.ply"), input);
    user.choose("export-cloud");
    user.answer_with_file(user.path("a.ply"));
    user.answer("Replace");
    QCOMPARE(user.read("a.ply"), user.read("c.ply"));
  }

  void odd_names_stay_text_and_the_copied_command_repeats_the_run() {
    Driver user;
    const QString odd = "<b>Küche & 'bad' $(echo x) %1 [*].ply";
    user.drop(user.write_scans(odd, "-b c.ply"));
    const widgets::CardButton& card = user.find<widgets::CardButton>("source-card");
    QCOMPARE(card.title(), odd);
    CHECK_CONTAINS(QTextDocumentFragment::fromHtml(card.toolTip()).toPlainText(), odd);
    CHECK_CONTAINS(user.window.windowHandle()->title(), odd);
    user.click("advanced");
    user.type("time-limit", "1e6");
    user.type("seed", "7");
    user.click("register");
    user.wait();
    user.choose("copy-command");
    check_that_the_command_repeats(user);

    crop_and_switch_off(user);
    user.choose("copy-command");
    user.answer("Choose a Folder");
    user.answer_with_file(user.path("."));
    check_that_the_command_repeats(user);

    user.drop({user.path("<i>missing.ply")});
    CHECK_CONTAINS(user.message(), "<i>missing.ply");
    QCOMPARE(user.window.messages().findChild<QLabel*>()->textFormat(), Qt::PlainText);
  }
};

const bool keep_registered = registered<KeepTest>();

}  // namespace certalign::test

#include "keep_test.moc"
