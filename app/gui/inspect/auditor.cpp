#include <QApplication>
#include <QClipboard>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/pipeline/given_pose.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// Another program's pose: pasted, shown, judged on the clouds, and adopted.
class Auditor : public Feature {
 public:
  explicit Auditor(const Workbench& workbench) : Feature(workbench) {
    add_actions();
    connect(&runs, &RunController::started, this, [this] { asked_ = {}; });
    connect(&runs, &RunController::ended, this, &Auditor::ask_the_clouds);
    follow_document([this] { ask_the_clouds(); });
  }

 private:
  void add_actions() {
    QMenu& menu = frame.menu(Menu::edit);
    menu.addSeparator();
    enabled_while([this] { return work().can_run(); },
                  frame.add_action(menu, "paste-matrix", tr("Paste a Matrix to &Audit"),
                                   QKeySequence::Paste, [this] { paste_matrix(); }));
    QAction* show = add_switch(
        menu, controls.show_audited, tr("S&how the Audited Pose"), {}, [this](bool shown) {
          shown ? display.preview_pose(*work().audited, tr("Audited pose")) : display.end_preview();
        });
    QAction* adopt =
        frame.add_action(menu, controls.adopt_audited, tr("Adopt the Aud&ited Pose"), {}, [this] {
          Work changed = work();
          changed.start = std::exchange(changed.audited, std::nullopt);
          document.edit(tr("adopt the audited pose"), changed);
          runs.run_and_show();
        });
    QAction* end = frame.add_action(menu, controls.end_audit, tr("&End the Audit"), {},
                                    [this] { set_audited(tr("end the audit"), std::nullopt); });
    describe(show, tr("Show"), tr("Flip between the winner and the audited pose"));
    describe(adopt, tr("Adopt"), tr("Refine and verify the audited pose, and make it the result"));
    describe(end, tr("End"), tr("Put the audited pose away"));
    for (QAction* action : {show, end}) {
      enabled_while([this] { return work().audited.has_value(); }, action);
    }
    enabled_while([this] { return work().audited && work().has_clouds(); }, adopt);
    connect(&display, &Display::changed, this,
            [this, show] { show->setChecked(display.shown().caption == tr("Audited pose")); });
  }

  void paste_matrix() {
    try {
      set_audited(tr("audit a matrix"),
                  io::parse_matrix(QApplication::clipboard()->text().toStdString(),
                                   work().source_centre()));
      runs.with_result([] {});
    } catch (const Error& error) {
      frame.messages().error(widgets::qt_text(error.what()));
    }
  }

  void set_audited(const QString& description, const std::optional<Pose>& pose) {
    Work changed = work();
    changed.audited = pose;
    document.edit(description, changed);
  }

  bool is_asked(const Work& question) const {
    return question.audited == asked_.audited && question.runs_like(asked_);
  }

  void ask_the_clouds() {
    if (is_asked(work())) {
      return;
    }
    asked_ = {};
    document.set_opinion(std::nullopt);
    if (!work().audited || !work().has_clouds() || !document.result() || document.outdated() ||
        runs.running()) {
      return;
    }
    asked_ = work();
    engine.enqueue(
        {.title = tr("Judging the audited pose"),
         .task = [this, question = asked_](const RunControl& control) {
           return [this, question,
                   opinion = pipeline::opinion_of(question.source.cloud, question.target.cloud,
                                                  *question.audited, question.settings, control)] {
             if (is_asked(question)) {
               document.set_opinion(opinion);
             }
           };
         }});
  }

  Work asked_;
};

}  // namespace

std::unique_ptr<QObject> make_auditor(const Workbench& workbench) {
  return std::make_unique<Auditor>(workbench);
}

}  // namespace certalign::gui
