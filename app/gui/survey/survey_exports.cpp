#include <QFileInfo>
#include <QMenu>
#include <algorithm>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/paths.hpp"
#include "app/reporting/reporting.hpp"
#include "app/reporting/survey_report.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/surveying/control/control_files.hpp"
#include "engine/surveying/output/files.hpp"
#include "engine/surveying/output/survey_json.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

std::vector<surveying::Input> inputs_of(const SurveyWork& survey) {
  std::vector<surveying::Input> inputs(survey.scans().size());
  std::ranges::transform(survey.scans(), inputs.begin(), &surveying::Scan::input);
  return inputs;
}

/// Writes a new file, and returns its path.
std::string written_beside(std::string stem, const std::string& extension,
                           const std::string& text) {
  while (std::filesystem::exists(stem + extension)) {
    stem += "_";
  }
  io::write_file(stem + extension, text);
  return stem + extension;
}

/// The fixed links and the control go into new files whose names begin with `stem`.
std::string survey_command(const SurveyWork& survey, const std::string& stem) {
  std::vector<std::string> words{"certalign-cli", "survey"};
  for (const surveying::Input& input : inputs_of(survey)) {
    if (input.options.scan <= 1) {
      words.push_back(input.path);
    }
  }
  if (surveying::inputs_in(std::span(words).subspan(2)).size() != survey.scans().size()) {
    return "# No command repeats this survey. It takes only some of the scans of a file.";
  }
  const Settings& settings = survey.plan.settings;
  std::ranges::copy(flags::setting_arguments({.motion = settings.motion,
                                              .axis = settings.axis,
                                              .voxel = settings.voxel,
                                              .time_limit = settings.time_limit},
                                             true),
                    std::back_inserter(words));
  if (survey.plan.ignores_poses) {
    words.emplace_back("--ignore-poses");
  }
  if (survey.plan.cleaning.plane_reach) {
    words.emplace_back("--remove-plane");
  }
  if (survey.plan.reference) {
    words.insert(words.end(), {"--reference", std::to_string(*survey.plan.reference + 1)});
  }
  for (const auto& [source, target, pose] : survey.plan.user_constraints) {
    std::string value = std::to_string(source + 1) + "," + std::to_string(target + 1);
    if (pose) {
      value += "," + written_beside(stem + "-link-" + std::to_string(source + 1) + "-" +
                                        std::to_string(target + 1),
                                    ".txt", io::matrix_text(*pose));
    }
    words.insert(words.end(), {pose ? "--link" : "--drop", value});
  }
  if (const auto& [points, marks, system] = survey.plan.control; !marks.empty()) {
    words.insert(words.end(),
                 {"--control",
                  written_beside(stem + "-control", ".csv", surveying::control_points_csv(points)),
                  "--marks", written_beside(stem + "-marks", ".csv", surveying::marks_csv(marks))});
    if (!system.empty()) {
      words.insert(words.end(), {"--crs", system});
    }
  }
  return flags::shell_command(words);
}

struct Exported : SurveyWork {
  reporting::ClientDetails client;
};

/// What a survey gives to other people and programs.
class SurveyExports : public Feature {
 public:
  explicit SurveyExports(const Workbench& workbench) : Feature(workbench) {
    QMenu& survey_menu = *controls.survey_menu;
    survey_menu.addSeparator();
    menu_ = survey_menu.addMenu(tr("E&xport Survey"));
    controls.export_menu->addMenu(menu_);
    add_file(
        "report", tr("&Report…"), "-report.pdf", {tr("PDF (*.pdf)"), tr("Web page (*.html)")},
        [](const Exported& survey, const std::filesystem::path& path, const RunControl& control) {
          reporting::check_extension(path);
          reporting::write_survey(path,
                                  {*survey.result, survey.scans(),
                                   survey_command(survey, path.parent_path() / path.stem()),
                                   survey.unit, survey.client, survey.plan.control.points},
                                  control);
          return std::vector<std::string>();
        });
    add_folder("matrices", tr("&Matrices…"), &surveying::Outputs::matrices);
    add_folder("moved", tr("&Aligned Clouds…"), &surveying::Outputs::moved);
    add_file(
        "merged", tr("Merged &Cloud…"), "-merged.ply",
        {"PLY (*.ply)", "E57 (*.e57)", "LAZ (*.laz)", "LAS (*.las)", "PCD (*.pcd)", "XYZ (*.xyz)"},
        [](const Exported& survey, const std::filesystem::path& path, const RunControl& control) {
          return surveying::write_outputs({.merged = path}, *survey.result, survey.scans(),
                                          control);
        });
    add_file("json", tr("Report as &JSON…"), "-report.json", {tr("JSON (*.json)")},
             [](const Exported& survey, const std::filesystem::path& path,
                const RunControl& /*control*/) {
               io::write_file(path,
                              surveying::survey_json(*survey.result, survey.scans(), survey.plan));
               return std::vector<std::string>();
             });
    const auto enable = [this] {
      menu_->menuAction()->setVisible(document.survey().has_value());
      for (QAction* action : menu_->actions()) {
        action->setEnabled(document.survey() && document.survey()->result &&
                           !document.survey()->is_outdated());
      }
    };
    connect(&document, &Document::survey_changed, this, enable);
    enable();
  }

 private:
  /// Runs on the worker, and returns sentences for the user.
  using Write = std::function<std::vector<std::string>(
      const Exported&, const std::filesystem::path&, const RunControl&)>;

  void add_file(const QString& name, const QString& text, const QString& ending,
                const QStringList& filters, const Write& write) {
    frame.add_action(*menu_, "export-survey-" + name, text, {}, [=, this] {
      const SurveyWork survey = *document.survey();
      widgets::choose_destination(&frame, {title_of(text), filters, output_stem(survey) + ending},
                                  [=, this](const QString& path) { start(survey, path, write); });
    });
  }

  void add_folder(const QString& name, const QString& text,
                  std::filesystem::path surveying::Outputs::* kind) {
    frame.add_action(*menu_, "export-survey-" + name, text, {}, [=, this] {
      widgets::choose_folder(&frame, title_of(text),
                             [this, kind, survey = *document.survey()](const QString& folder) {
                               surveying::Outputs outputs;
                               outputs.*kind = native_path(folder);
                               write_folder(survey, folder, outputs);
                             });
    });
  }

  /// A folder's dialog does not ask about the files in it.
  void write_folder(const SurveyWork& survey, const QString& folder,
                    const surveying::Outputs& outputs) {
    const auto write = [=, this] {
      start(survey, folder,
            [outputs](const SurveyWork& written, const auto&, const RunControl& control) {
              return surveying::write_outputs(outputs, *written.result, written.scans(), control);
            });
    };
    const std::vector<surveying::Input> inputs = inputs_of(survey);
    const auto paths = surveying::output_paths(outputs, inputs, survey.result.get());
    try {
      surveying::check_paths(paths, inputs);
    } catch (const UsageError& error) {
      frame.messages().error(widgets::qt_text(error.what()));
      return;
    }
    const auto taken = std::ranges::count_if(
        paths, [](const std::filesystem::path& path) { return QFileInfo(path).exists(); });
    if (taken == 0) {
      write();
    } else {
      widgets::ask(&frame, tr("The folder already has %1 of these files.").arg(taken), {},
                   {{tr("&Replace Them"), write}});
    }
  }

  static QString title_of(QString text) {
    return tr("Export %1").arg(text.remove('&').remove(u'…'));
  }

  void start(const SurveyWork& survey, const QString& path, const Write& write) {
    const Exported exported{survey, document.client_details()};
    write_with_notes(path, [=](const RunControl& control) {
      constexpr std::size_t most_told = 4;
      surveying::check_paths(std::array{native_path(path)}, inputs_of(survey));
      std::vector<std::string> notes = write(exported, native_path(path), control);
      if (const std::size_t count = notes.size(); count > most_told) {
        notes.resize(most_told);
        notes.push_back("And " + std::to_string(count - most_told) + " more of the kind.");
      }
      return notes;
    });
  }

  QMenu* menu_ = nullptr;
};

}  // namespace

std::unique_ptr<QObject> make_survey_exports(const Workbench& workbench) {
  return std::make_unique<SurveyExports>(workbench);
}

}  // namespace certalign::gui
