#include <QFile>
#include <QMenu>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/jobs/input_files.hpp"
#include "app/gui/paths.hpp"
#include "engine/surveying/surveyor.hpp"
#include "widgets/survey/survey_panels.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// What the user decides about a survey's links and scans.
class SurveyLinks : public Feature {
 public:
  explicit SurveyLinks(const Workbench& workbench)
      : Feature(workbench), menu_(*controls.survey_menu), prompt_(add_prompt("link-prompt")) {
    const widgets::SurveyPanels::Actions& shared = controls.survey_actions;
    add(
        shared.open_link, tr("&Open Link"), tr("Open"),
        tr("Open the chosen link's two scans, with all the tools"),
        [this] { return chosen_link().has_value(); }, [this] { open(*chosen_link()); });
    add(
        shared.add_link, tr("&Add Link"), tr("Add Link"),
        tr("Choose two scans with Ctrl and a click, and register them to link them"),
        [this] { return chosen_scans().size() == 2; },
        [this] { open({chosen_scans().back(), chosen_scans().front()}, std::nullopt); });
    add(
        "fix-link", tr("&Fix Link at This Pose"), tr("Fix"),
        tr("The survey takes this pose for the two scans"),
        [this] { return document.survey()->link && document.result_fits(); }, [this] { fix(); });
    add(
        shared.take_join, tr("&Join the Groups This Way"), tr("Join"),
        tr("Fix the link of the join that is chosen under Possible joins"),
        [this] { return document.shows_survey() && panels_->chosen_join(); },
        [this] { take(*panels_->chosen_join()); });
    add(
        shared.drop_link, tr("&Drop Link"), tr("Drop"), tr("Keep this link out of the pose graph"),
        [this] { return ends_in_hand().has_value(); }, [this] { drop(); });
    add(
        shared.free_link, tr("Re&lease Link"), tr("Release"),
        tr("Let the survey decide again on a link that was fixed or dropped"),
        [this] {
          return ends_in_hand() && plan_without(*ends_in_hand()) != document.survey()->plan;
        },
        [this] { conclude(tr("release a link"), plan_without(*ends_in_hand())); });
    add(
        "back-to-survey", tr("&Back to the Survey"), tr("Back"),
        tr("Leave the link as it is. Its picks, crops and runs are kept"),
        [this] { return document.survey()->link.has_value(); }, [this] { go_back(); })
        ->setShortcut(Qt::ALT | Qt::Key_Left);
    menu_.addSeparator();
    add(
        shared.make_reference, tr("Make &Reference"), tr("Reference"),
        tr("The chosen scan stays where it is, and the others move"),
        [this] { return chosen_scans().size() == 1; }, [this] { make_reference(); });
    add(
        shared.remove_scans, tr("Remo&ve the Chosen Scans"), tr("Remove"),
        tr("Take the chosen scans out of the survey. Their files stay"),
        [this] { return can_remove(); }, [this] { remove_scans(); });
    add(
        "show-only", tr("Show Only the &Chosen Scans"), {}, tr("Hide the other scans"),
        [this] { return !chosen_scans().empty(); }, [this] { show_only(chosen_scans()); });
    add(
        "show-all-scans", tr("&Show All Scans"), {}, tr("Show the hidden scans again"),
        [this] { return document.shows_survey(); }, [this] { show_only({}); });
    menu_.addSeparator();
    ignore_poses_ =
        add_plan_switch("ignore-poses", tr("&Ignore Stated Poses"),
                        tr("Link the scans afresh, wherever their files put them"),
                        [](surveying::Plan& plan, bool on) { plan.ignores_poses = on; });
    remove_plane_ = add_plan_switch("survey-remove-plane", tr("Link Without the Dominant &Plane"),
                                    tr("Leave a turntable or a floor out of the search for links"),
                                    [](surveying::Plan& plan, bool on) {
                                      const Parameter reach = pipeline::plane_reach_parameter();
                                      plan.cleaning.plane_reach =
                                          on ? std::optional(reach.number_from(reach.default_text))
                                             : std::nullopt;
                                    });
    connect(panels_, &widgets::SurveyPanels::choice_changed, this, &SurveyLinks::enable_actions);
    connect(panels_, &widgets::SurveyPanels::link_activated, this,
            [this](const surveying::Link& link) { open(link); });
    connect(&document, &Document::survey_changed, this, &SurveyLinks::follow_survey);
    follow_document([this] { enable_actions(); });
  }

 private:
  QAction* add(const ActionOrName& which, const QString& text, const QString& button,
               const QString& help, const std::function<bool()>& is_possible,
               const std::function<void()>& triggered) {
    // The choice may have gone with a newer pose graph.
    QAction* action = frame.add_action(menu_, which, text, {}, [=, this] {
      if (document.survey() && is_possible()) {
        triggered();
      }
    });
    describe(action, button, help);
    conditions_.emplace_back(action, is_possible);
    return action;
  }

  QAction* add_plan_switch(const QString& name, const QString& text, const QString& help,
                           void (*set)(surveying::Plan&, bool)) {
    QAction* action = add(name, text, {}, help, [this] { return document.shows_survey(); }, [] {});
    action->setCheckable(true);
    connect(action, &QAction::triggered, this, [this, set](bool is_on) {
      surveying::Plan plan = document.survey()->plan;
      set(plan, is_on);
      document.edit_plan(tr("change how scans are linked"), plan);
    });
    return action;
  }

  void enable_actions() {
    if (const std::optional<SurveyWork>& survey = document.survey()) {
      ignore_poses_->setChecked(survey->plan.ignores_poses);
      remove_plane_->setChecked(survey->plan.cleaning.plane_reach.has_value());
    }
    for (const auto& [action, is_possible] : conditions_) {
      action->setEnabled(document.survey() && is_possible());
    }
  }

  void follow_survey() {
    enable_actions();
    const std::optional<LinkEnds> link = document.survey() ? document.survey()->link : std::nullopt;
    if (!link) {
      prompt_->dismiss();
      return;
    }
    prompt_->post(widgets::MessageBar::Kind::note,
                  tr("Link %1 → %2 of the survey.").arg(link->front() + 1).arg(link->back() + 1),
                  {{tr("Fix at This Pose"), [this] { fix(); }},
                   {tr("Drop"), [this] { drop(); }},
                   {tr("Back to the Survey"), [this] { go_back(); }}});
  }

  std::optional<surveying::Link> chosen_link() const {
    return document.shows_survey() ? panels_->chosen_link() : std::nullopt;
  }

  /// Those that could be read.
  std::vector<std::size_t> chosen_scans() const {
    std::vector<std::size_t> chosen;
    if (document.shows_survey()) {
      std::ranges::copy_if(
          panels_->chosen_scans(), std::back_inserter(chosen),
          [this](std::size_t scan) { return document.survey()->scans()[scan].sample != nullptr; });
    }
    return chosen;
  }

  std::optional<LinkEnds> ends_in_hand() const {
    const std::optional<surveying::Link> link = chosen_link();
    return link ? LinkEnds{link->source, link->target} : document.survey()->link;
  }

  void open(const surveying::Link& link) {
    open({link.source, link.target}, link.is_dropped() ? std::nullopt : std::optional(link.pose));
  }

  void open(const LinkEnds& ends, const std::optional<Pose>& pose) {
    if (document.has_work_on(ends)) {
      document.show_link(ends);
      return;
    }
    const SurveyWork& survey = *document.survey();
    Work pair{.settings = survey.plan.settings, .start = pose, .inspection = {.unit = survey.unit}};
    pair.settings.time_limit.reset();
    const auto task = [this, ends, pair, read = survey.read](const RunControl& control) {
      const auto whole = [&](std::size_t at) {
        const surveying::Input& input = read->scans[at].input;
        Scan scan = read_scan(QFile::decodeName(input.path.c_str()), input.options, control);
        if (scan.origin.checksum != read->checksums[at]) {
          throw FileError(input.path + " has changed since it was read. Open the survey again.");
        }
        return scan;
      };
      Work opened = pair;
      opened.source = whole(ends.front());
      opened.target = whole(ends.back());
      return [this, ends, opened, read] {
        if (document.shows_survey() && document.survey()->read == read) {
          document.show_link(ends, opened);
          runs.run_and_show();
        }
      };
    };
    reader.start({.title = tr("Opening the link"), .task = task});
  }

  surveying::Plan plan_without(const LinkEnds& ends) const {
    surveying::Plan plan = document.survey()->plan;
    std::erase_if(plan.user_constraints, [&](const surveying::UserConstraint& user_constraint) {
      return user_constraint.is_about(ends.front(), ends.back());
    });
    return plan;
  }

  void fix() {
    if (!document.result_fits()) {
      frame.messages().error(tr("There is no pose to fix yet. Press Register first."));
      return;
    }
    const SurveyWork& survey = *document.survey();
    LinkEnds ends = *survey.link;
    const auto is_open_as = [&](const Scan& open, std::size_t scan) {
      const surveying::Input& input = survey.scans()[scan].input;
      return native_path(open.origin.path) == input.path && open.origin.options == input.options;
    };
    if (!is_open_as(work().source, ends.front())) {
      std::swap(ends.front(), ends.back());
    }
    if (!is_open_as(work().source, ends.front()) || !is_open_as(work().target, ends.back())) {
      frame.messages().error(tr("These are no longer the link's two scans. Open the link again."));
      return;
    }
    surveying::Plan plan = plan_without(ends);
    plan.user_constraints.push_back(
        {ends.front(), ends.back(), document.result()->report.final_pose});
    try {
      surveying::check_plan(plan, survey.scans().size());
      conclude(tr("fix a link"), plan);
    } catch (const UsageError& error) {
      frame.messages().error(widgets::qt_text(error.what()));
    }
  }

  void take(const surveying::PossibleJoin& join) {
    surveying::Plan plan = plan_without({join.source, join.target});
    plan.user_constraints.push_back({join.source, join.target, join.pose});
    conclude(tr("join two groups"), plan);
  }

  void drop() {
    const LinkEnds ends = *ends_in_hand();
    surveying::Plan plan = plan_without(ends);
    plan.user_constraints.push_back({ends.front(), ends.back()});
    conclude(tr("drop a link"), plan);
  }

  void conclude(const QString& description, const surveying::Plan& plan) {
    go_back();
    document.edit_plan(description, plan);
  }

  void go_back() { document.show_link(std::nullopt); }

  bool can_remove() const {
    const SurveyWork& survey = *document.survey();
    const std::size_t chosen = document.shows_survey() ? panels_->chosen_scans().size() : 0;
    return chosen > 0 &&
           survey.scans().size() >= chosen + (survey.plan.control.points.empty() ? 2 : 1);
  }

  void remove_scans() {
    const bool had_result = document.survey()->result != nullptr;
    document.edit_scans(tr("remove scans"), document.survey()->without(panels_->chosen_scans()));
    if (had_result) {
      runs.run_and_show();
    }
  }

  void make_reference() {
    surveying::Plan plan = document.survey()->plan;
    plan.reference = chosen_scans().front();
    document.edit_plan(tr("change the reference"), plan);
  }

  /// With none, it shows all.
  void show_only(const std::vector<std::size_t>& scans) {
    document.edit_survey(tr("choose the scans to show"), [&scans](SurveyWork& survey) {
      survey.hidden.assign(survey.hidden.size(), !scans.empty());
      for (const std::size_t scan : scans) {
        survey.hidden[scan] = false;
      }
    });
  }

  QMenu& menu_;
  widgets::MessageBar* prompt_;
  widgets::SurveyPanels* panels_ = controls.survey;
  QAction* ignore_poses_ = nullptr;
  QAction* remove_plane_ = nullptr;
  std::vector<std::pair<QAction*, std::function<bool()>>> conditions_;
};

}  // namespace

std::unique_ptr<QObject> make_survey_links(const Workbench& workbench) {
  return std::make_unique<SurveyLinks>(workbench);
}

}  // namespace certalign::gui
