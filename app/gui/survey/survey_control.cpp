#include <QDialog>
#include <QFileInfo>
#include <QLineEdit>
#include <QMenu>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/jobs/survey_files.hpp"
#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/surveying/control/control_files.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/survey/survey_panels.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

widgets::FileChoice table_choice(const QString& title) {
  return {title, {QObject::tr("Tables (*.csv *.txt *.tsv)"), QObject::tr("All files (*)")}};
}

/// Opens control points, and marks them in a survey's scans.
class SurveyControl : public Feature {
 public:
  explicit SurveyControl(const Workbench& workbench) : Feature(workbench) {
    QMenu& menu = *controls.survey_menu;
    menu.addSeparator();
    open_ = frame.add_action(frame.menu(Menu::tools), "open-control", tr("Op&en Control Points…"),
                             {}, [this] {
                               widgets::choose_file(&frame, table_choice(tr("Open control points")),
                                                    [this](const QString& path) { open(path); });
                             });
    menu.addAction(open_);
    marking_ =
        add_switch(menu, controls.survey_actions.mark_points, tr("&Mark Points"), {}, [](bool) {});
    frame.share_pointer(marking_);
    connect(marking_, &QAction::toggled, this, [this](bool on) {
      scene.set_pick_mode(on ? widgets::PickMode::points : widgets::PickMode::pairs);
      follow();
    });
    describe(marking_, tr("Mark"), tr("Click the chosen point in a scan"));
    unmark_ = frame.add_action(menu, controls.survey_actions.unmark_point, tr("&Unmark the Point"),
                               {}, [this] { unmark(); });
    describe(unmark_, tr("Unmark"), tr("Remove every mark of the chosen point"));
    switch_role_ = frame.add_action(menu, controls.survey_actions.switch_role,
                                    tr("S&witch Control and Check"), {}, [this] { switch_role(); });
    describe(switch_role_, tr("Switch Role"),
             tr("Make the chosen control point a check point, or the reverse"));
    with_points_ = {marking_,
                    frame.add_action(menu, "open-marks", tr("Open Mar&ks…"), {},
                                     [this] {
                                       widgets::choose_file(
                                           &frame, table_choice(tr("Open marks")),
                                           [this](const QString& path) { open_marks(path); });
                                     }),
                    frame.add_action(menu, "control-system", tr("Coordinate S&ystem…"), {},
                                     [this] { ask_system(); })};
    connect(panels_, &widgets::SurveyPanels::choice_changed, this, &SurveyControl::follow);
    connect(&scene, &widgets::SceneView::scan_point_picked, this, &SurveyControl::mark);
    const auto end_marking = [this] { marking_->setChecked(false); };
    connect(&frame.messages(), &widgets::MessageBar::closed, this, end_marking);
    connect(&document, &Document::was_reset, this, end_marking);
    connect(&document, &Document::survey_changed, this, &SurveyControl::follow);
    follow_document([this] { follow(); });
  }

 private:
  const surveying::Control& control() const { return document.survey()->plan.control; }
  bool has_points() const { return document.shows_survey() && !control().points.empty(); }

  std::optional<std::size_t> chosen_point() const {
    const std::optional<std::size_t> chosen = has_points() ? panels_->chosen_point() : std::nullopt;
    return chosen && *chosen < control().points.size() ? chosen : std::nullopt;
  }

  void edit(const QString& description, const std::function<void(surveying::Control&)>& change) {
    surveying::Plan plan = document.survey()->plan;
    change(plan.control);
    document.edit_plan(description, plan);
  }

  void follow() {
    open_->setEnabled(document.shows_survey() ||
                      (!document.survey() && !survey_inputs_of(work()).empty()));
    for (QAction* action : with_points_) {
      action->setEnabled(has_points());
    }
    unmark_->setEnabled(chosen_point().has_value());
    switch_role_->setEnabled(chosen_point().has_value());
    show_marking();
  }

  void show_marking() {
    const bool is_marking = marking_->isChecked() && has_points();
    const std::vector<std::size_t> scans = panels_->chosen_scans();
    show_whole(is_marking && scans.size() == 1 ? std::optional(scans.front()) : std::nullopt);
    QString prompt;
    if (is_marking) {
      prompt = chosen_point()
                   ? tr("Click %1 in a scan. Choose a scan in the list to see all its points.")
                         .arg(widgets::qt_text(control().points[*chosen_point()].name))
                   : tr("Choose the point to mark in the table.");
    }
    if (const QString before = std::exchange(prompt_, prompt);
        prompt != before && (is_marking || frame.messages().text() == before)) {
      frame.messages().post(widgets::MessageBar::Kind::note, prompt,
                            {{tr("D&one"), [this] { marking_->setChecked(false); }}});
    }
  }

  /// The view has only a sample of each scan, which is too coarse to mark a target in.
  void show_whole(std::optional<std::size_t> scan) {
    if (std::exchange(whole_, scan) == scan) {
      return;
    }
    loader_.discard();
    panels_->show_whole_scan(0, nullptr);
    if (scan && document.survey()->scans()[*scan].sample) {
      loader_.start(
          {.title = tr("Reading the whole scan"),
           .task = [this, at = *scan, read = document.survey()->read](const RunControl& running) {
             return [this, at, cloud = surveying::read_again(read->scans[at], running)] {
               panels_->show_whole_scan(at, cloud);
             };
           }});
    }
  }

  void mark(std::size_t scan, const Vector3& position) {
    const std::optional<std::size_t> point = chosen_point();
    if (!point || !marking_->isChecked()) {
      return;
    }
    const std::string name = control().points[*point].name;
    edit(tr("mark a point"), [&](surveying::Control& changed) {
      std::erase_if(changed.marks, [&](const surveying::Mark& one) {
        return one.name == name && one.scan == scan;
      });
      changed.marks.push_back({name, scan, position});
    });
    for (std::size_t next = *point + 1; next < control().points.size(); ++next) {
      if (std::ranges::count(control().marks, control().points[next].name,
                             &surveying::Mark::name) == 0) {
        panels_->choose_point(next);
        return;
      }
    }
    marking_->setChecked(false);
  }

  void unmark() {
    edit(tr("unmark a point"), [at = *chosen_point()](surveying::Control& changed) {
      std::erase_if(changed.marks, [&](const surveying::Mark& one) {
        return one.name == changed.points[at].name;
      });
    });
  }

  void switch_role() {
    edit(tr("switch a point's role"), [at = *chosen_point()](surveying::Control& changed) {
      changed.points[at].is_check = !changed.points[at].is_check;
    });
  }

  /// One or two open clouds become a survey.
  void open(const QString& path) {
    const auto task = [this, path, pair = work(),
                       clouds = survey_inputs_of(work())](const RunControl& running) {
      std::vector<std::string> notes;
      const auto points = surveying::read_control_points(native_path(path), notes);
      const SurveyWork made{.title = clouds.empty() ? "" : widgets::qt_text(clouds.front().name),
                            .read = read_survey(clouds, running),
                            .plan = {.control = {.points = points}},
                            .hidden = std::vector<bool>(clouds.size()),
                            .unit = pair.inspection.unit};
      return [this, made, notes, pair] {
        if (!made.scans().empty()) {
          if (!document.survey() && work().has_inputs_of(pair)) {
            document.edit_scans(tr("open control points"), made);
            begin_marking(notes);
            runs.run_and_show();
          }
        } else if (document.shows_survey()) {
          edit(tr("open control points"),
               [&](surveying::Control& changed) { changed.points = made.plan.control.points; });
          begin_marking(notes);
        }
      };
    };
    reader.enqueue({.title = tr("Reading %1").arg(QFileInfo(path).fileName()), .task = task});
  }

  void begin_marking(const std::vector<std::string>& notes) {
    follow();
    panels_->choose_point(0);
    marking_->setChecked(control().marks.empty());
    for (const std::string& note : notes) {
      frame.messages().post(widgets::MessageBar::Kind::note,
                            widgets::qt_text(note) + " " + prompt_);
    }
  }

  void open_marks(const QString& path) {
    const auto task = [this, path, read = document.survey()->read](const RunControl&) {
      std::vector<surveying::Input> inputs(read->scans.size());
      std::ranges::transform(read->scans, inputs.begin(), &surveying::Scan::input);
      std::vector<std::string> notes;
      const std::vector<surveying::Mark> marks =
          surveying::read_marks(native_path(path), inputs, notes);
      return [this, read, marks, notes] {
        if (document.shows_survey() && document.survey()->read == read) {
          marking_->setChecked(false);
          edit(tr("open marks"), [&](surveying::Control& changed) { changed.marks = marks; });
          frame.messages().post(widgets::MessageBar::Kind::note,
                                notes.empty() ? "" : widgets::qt_text(notes.front()));
        }
      };
    };
    reader.enqueue({.title = tr("Reading %1").arg(QFileInfo(path).fileName()), .task = task});
  }

  void ask_system() {
    auto* field = new QLineEdit(widgets::qt_text(control().system));
    field->setObjectName("control-system-text");
    field->setPlaceholderText(tr("EPSG:25832, or well-known text"));
    field->setMinimumWidth(20 * frame.fontMetrics().height());
    connect(widgets::open_dialog(&frame, tr("The control points' coordinate system"), field,
                                 tr("&Use It")),
            &QDialog::accepted, this, [this, field] {
              try {
                const std::string system =
                    surveying::coordinate_system_from(field->text().toStdString());
                edit(tr("change the coordinate system"),
                     [&](surveying::Control& changed) { changed.system = system; });
              } catch (const UsageError& error) {
                frame.messages().error(widgets::qt_text(error.what()));
              }
            });
  }

  widgets::SurveyPanels* panels_ = controls.survey;
  QAction* open_ = nullptr;
  QAction* marking_ = nullptr;
  QAction* unmark_ = nullptr;
  QAction* switch_role_ = nullptr;
  std::array<QAction*, 3> with_points_{};
  QString prompt_;
  std::optional<std::size_t> whole_;
  JobRunner& loader_ = add_runner();
};

}  // namespace

std::unique_ptr<QObject> make_survey_control(const Workbench& workbench) {
  return std::make_unique<SurveyControl>(workbench);
}

}  // namespace certalign::gui
