#include <QFile>
#include <QMenu>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/jobs/input_files.hpp"
#include "app/gui/paths.hpp"
#include "engine/surveying/surveyor.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/survey/survey_panels.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

using LinkEnds = std::array<std::size_t, 2>;

/// Opens two of a survey's scans in the workbench, and takes the person's word on their link back
/// to the survey.
class SurveyLinks : public Feature {
 public:
  explicit SurveyLinks(const Workbench& workbench)
      : Feature(workbench),
        menu_(*frame.findChild<QMenu*>("survey-menu")),
        prompt_(add_prompt("link-prompt")) {
    add(
        "open-link", tr("&Open Link"), tr("Open"),
        tr("Open the chosen link's two scans, with all the tools"),
        [this] { return chosen_link().has_value(); }, [this] { open(*chosen_link()); });
    add(
        "add-link", tr("&Add Link"), tr("Add Link"),
        tr("Choose two scans with Ctrl and a click, and register them to link them"),
        [this] { return chosen_scans().size() == 2; },
        [this] { open({chosen_scans().back(), chosen_scans().front()}, std::nullopt); });
    add(
        "fix-link", tr("&Fix Link at This Pose"), tr("Fix"),
        tr("The survey takes this pose for the two scans"),
        [this] { return document.survey()->link && document.result_fits(); }, [this] { fix(); });
    add(
        "take-join", tr("&Join the Groups This Way"), tr("Join"),
        tr("Fix the link of the join that is chosen under Possible joins"),
        [this] { return document.shows_survey() && page_ != nullptr && page_->chosen_join(); },
        [this] { take(*page_->chosen_join()); });
    add(
        "drop-link", tr("&Drop Link"), tr("Drop"), tr("Keep this link out of the pose graph"),
        [this] { return ends_in_hand().has_value(); }, [this] { drop(); });
    add(
        "free-link", tr("Re&lease Link"), tr("Release"),
        tr("Let the survey decide again on a link that was fixed or dropped"),
        [this] {
          return ends_in_hand() && plan_without(*ends_in_hand()) != document.survey()->plan;
        },
        [this] { conclude(tr("release a link"), plan_without(*ends_in_hand())); });
    add(
        "back-to-survey", tr("&Back to the Survey"), tr("Back"),
        tr("Leave this pair, and change nothing"),
        [this] { return document.survey()->link.has_value(); }, [this] { go_back(); })
        ->setShortcut(Qt::ALT | Qt::Key_Left);
    menu_.addSeparator();
    add(
        "make-reference", tr("Make &Reference"), tr("Make Reference"),
        tr("The chosen scan stays where it is, and the others move"),
        [this] { return chosen_scans().size() == 1; }, [this] { make_reference(); });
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
    connect(&document, &Document::survey_changed, this, &SurveyLinks::follow_survey);
    follow_document([this] { enable_actions(); });
  }

 private:
  QAction* add(const QString& name, const QString& text, const QString& button, const QString& help,
               const std::function<bool()>& is_possible, const std::function<void()>& triggered) {
    // The choice may have gone with a newer network.
    QAction* action = frame.add_action(menu_, name, text, {}, [=, this] {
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
    if (page_ == nullptr && (page_ = frame.findChild<widgets::SurveyPanels*>()) != nullptr) {
      connect(page_, &widgets::SurveyPanels::choice_changed, this, &SurveyLinks::enable_actions);
      connect(page_, &widgets::SurveyPanels::link_activated, this,
              [this](const surveying::Link& link) { open(link); });
    }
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
    return document.shows_survey() && page_ != nullptr ? page_->chosen_link() : std::nullopt;
  }

  /// Those that could be read.
  std::vector<std::size_t> chosen_scans() const {
    std::vector<std::size_t> chosen;
    if (document.shows_survey() && page_ != nullptr) {
      std::ranges::copy_if(
          page_->chosen_scans(), std::back_inserter(chosen),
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
    std::erase_if(plan.rulings, [&](const surveying::Ruling& ruling) {
      return ruling.is_about(ends.front(), ends.back());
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
    plan.rulings.push_back({ends.front(), ends.back(), document.result()->report.final_pose});
    try {
      surveying::check_plan(plan, survey.scans().size());
      conclude(tr("fix a link"), plan);
    } catch (const UsageError& error) {
      frame.messages().error(widgets::qt_text(error.what()));
    }
  }

  void take(const surveying::PossibleJoin& join) {
    surveying::Plan plan = plan_without({join.source, join.target});
    plan.rulings.push_back({join.source, join.target, join.pose});
    conclude(tr("join two groups"), plan);
  }

  void drop() {
    const LinkEnds ends = *ends_in_hand();
    surveying::Plan plan = plan_without(ends);
    plan.rulings.push_back({ends.front(), ends.back()});
    conclude(tr("drop a link"), plan);
  }

  void conclude(const QString& description, const surveying::Plan& plan) {
    if (document.survey()->link) {
      document.show_link(std::nullopt, {});
    }
    document.edit_plan(description, plan);
  }

  void go_back() {
    const auto leave = [this] {
      if (document.survey()) {
        document.show_link(std::nullopt, {});
      }
    };
    if (work().edited_by_hand()) {
      widgets::ask(
          &frame, tr("Leave this pair?"),
          tr("Its picked pairs and crops are lost. To keep its pose, fix the link instead."),
          {{tr("&Leave It"), leave}});
    } else {
      leave();
    }
  }

  void make_reference() {
    surveying::Plan plan = document.survey()->plan;
    plan.reference = chosen_scans().front();
    document.edit_plan(tr("change the reference"), plan);
  }

  /// With none, it shows all.
  void show_only(const std::vector<std::size_t>& scans) {
    document.change_survey([&scans](SurveyWork& survey) {
      survey.hidden.assign(survey.hidden.size(), !scans.empty());
      for (const std::size_t scan : scans) {
        survey.hidden[scan] = false;
      }
    });
  }

  QMenu& menu_;
  widgets::MessageBar* prompt_;
  widgets::SurveyPanels* page_ = nullptr;
  QAction* ignore_poses_ = nullptr;
  QAction* remove_plane_ = nullptr;
  std::vector<std::pair<QAction*, std::function<bool()>>> conditions_;
};

}  // namespace

std::unique_ptr<QObject> make_survey_links(const Workbench& workbench) {
  return std::make_unique<SurveyLinks>(workbench);
}

}  // namespace certalign::gui
