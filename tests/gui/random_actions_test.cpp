#include <QDialog>
#include <QLabel>
#include <QSlider>
#include <QTableView>

#include "engine/geometry/random.hpp"
#include "tests/gui/driver/driver.hpp"
#include "tests/support/checks.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::test {

/// Whatever is pressed during a run, the window shows no proof that it does not have.
class RandomActionsTest : public QObject {
  Q_OBJECT

  static void fire_at_random(Driver& user, Random& random, const QList<QAction*>& actions) {
    if (!user.work().can_run()) {
      user.bench.document.reset(scan_fixture());
    }
    if (!user.bench.engine.busy()) {
      user.bench.runs.run();
    }
    QWidget& scene = user.bench.scene;
    switch (random.index(8)) {
      case 0:
        QTest::mouseClick(
            &scene, Qt::LeftButton, {},
            QPointF(random.uniform(1, scene.width()), random.uniform(1, scene.height())).toPoint());
        break;
      case 1:
        user.find<QSlider>("threshold-slider").setValue(static_cast<int>(random.index(30)) - 15);
        break;
      case 2:
        user.find<QTableView>(random.index(2) == 0 ? "runs" : "pairs")
            .selectRow(static_cast<int>(random.index(3)));
        break;
      case 3:
        QTest::qWait(static_cast<int>(random.index(80)));
        break;
      default:
        actions[static_cast<qsizetype>(random.index(actions.size()))]->trigger();
    }
  }

 private slots:
  void random_actions_during_runs_leave_the_window_consistent() {
    for (const std::uint64_t seed : seeds(2)) {
      Random random(seed);
      Driver user;
      seed % 2 == 0 ? user.solve_scans() : user.solve_pairs();
      user.bench.opener.set_guard([](const gui::Opener::Then& proceed) { proceed(); });
      QList<QAction*> actions = user.window.actions();
      actions.removeIf([](const QAction* action) {
        return action->objectName() == "quit" || action->objectName().startsWith("demo-");
      });
      for (int step = 0; step < 120; ++step) {
        fire_at_random(user, random, actions);
        if (QDialog* dialog = user.dialog()) {
          dialog->reject();
        }
        const gui::Shown& shown = user.bench.display.shown();
        QVERIFY2(shown.switched_off.empty() || shown.switched_off.back() < shown.pairs->size(),
                 at_seed(seed));
        const QLabel& badge = user.find<QLabel>("proof");
        const bool claims_proof = badge.isEnabled() && badge.text() == "Proved optimal";
        QVERIFY2(!claims_proof || (!user.bench.document.outdated() &&
                                   user.report().solution.status == Status::optimal),
                 at_seed(seed));
      }
      user.bench.runs.set_auto_run(false);
      user.bench.reader.discard();
      user.bench.document.reset(pair_fixture());
      user.bench.document.edit_settings("", {.threshold = 0.06, .time_limit = 1e6});
      user.choose("register");
      user.wait();
      QVERIFY2(user.report().solution.status == Status::optimal, at_seed(seed));
    }
  }
};

const bool random_actions_registered = registered<RandomActionsTest>();

}  // namespace certalign::test

#include "random_actions_test.moc"
