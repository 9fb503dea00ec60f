#pragma once

#include <QString>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "app/gui/document/experiment_work.hpp"
#include "app/gui/document/run.hpp"
#include "app/gui/document/survey_work.hpp"
#include "engine/run/run_control.hpp"
#include "widgets/scene/scene_options.hpp"

namespace certalign::gui {

inline constexpr auto project_extension = "certalign";
inline constexpr int project_format = 3;

/// What a project file holds. docs/projects.md describes the format.
struct Project {
  Work work;
  std::vector<Run> runs;
  int shown_run = 0;  ///< Its number, or 0.
  std::optional<widgets::Camera> camera;
  double blend = 0.0;
  bool orthographic = false;
  /// As it is read, its scans have their inputs and checksums alone.
  std::optional<SurveyWork> survey;
  ExperimentWork experiment;
  bool shows_trial = false;
};

bool is_project_path(const QString& path);

/// Atomically. Throws FileError.
void write_project(const QString& path, Project project);

/// Every Scan comes back with its origin and crop but no cloud: see `load_scans`.
/// Throws FileError, also for a newer format.
Project read_project(const QString& path);
/// The same for text that was read from `path`.
Project parse_project(const QByteArray& text, const QString& path);

/// What the user has said about clouds that were not as saved, by their saved paths.
struct ScanAnswers {
  std::map<QString, QString> moved_to;
  std::set<QString> accepted_as_changed;

  bool empty() const { return moved_to.empty() && accepted_as_changed.empty(); }
};

/// A cloud that is not as it was saved.
struct ScanQuestion {
  QString saved_path;
  QString tried_path;
  bool missing = false;  ///< Or else it is there, with another checksum.
};

/// Gives every Scan its cloud, or stops at the first that needs the user's word. Accepting a
/// changed cloud drops the runs and the pair edits, which were about other points.
/// Throws what the readers do.
std::optional<ScanQuestion> load_scans(Project& project, const ScanAnswers& answers,
                                       const RunControl& control);

}  // namespace certalign::gui
