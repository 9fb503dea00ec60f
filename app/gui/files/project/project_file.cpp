#include "app/gui/files/project/project_file.hpp"

#include <QFileInfo>
#include <algorithm>

#include "app/gui/jobs/input_files.hpp"
#include "app/gui/jobs/survey_files.hpp"
#include "app/gui/paths.hpp"
#include "engine/io/checksum.hpp"

namespace certalign::gui {
namespace {

/// Makes each cloud and each crop once, since it is by address that a run is known to be current.
class ScanLoader {
 public:
  ScanLoader(const ScanAnswers& answers, const RunControl& control)
      : answers_(answers), control_(control) {}

  std::optional<ScanQuestion> doubt_about(const ScanOrigin& origin) const {
    if (origin.path.isEmpty()) {
      return std::nullopt;
    }
    const QString path = path_of(origin);
    const bool missing = !QFileInfo::exists(path);
    if (missing || (!answers_.accepted_as_changed.contains(origin.path) &&
                    io::file_checksum(native_path(path), control_) != origin.checksum)) {
      return ScanQuestion{.saved_path = origin.path, .tried_path = path, .missing = missing};
    }
    return std::nullopt;
  }

  std::optional<ScanQuestion> doubt_about(const SurveyWork& survey) const {
    for (std::size_t at = 0; at < survey.scans().size(); ++at) {
      const ScanOrigin origin = origin_in(survey, at);
      const bool is_known =
          origin.checksum.empty() || (at > 0 && origin_in(survey, at - 1).path == origin.path &&
                                      !origin_in(survey, at - 1).checksum.empty());
      if (std::optional<ScanQuestion> question = is_known ? std::nullopt : doubt_about(origin)) {
        return question;
      }
    }
    return std::nullopt;
  }

  void load(SurveyWork& survey) {
    std::vector<surveying::Input> inputs;
    for (std::size_t at = 0; at < survey.scans().size(); ++at) {
      inputs.push_back(survey.scans()[at].input);
      inputs.back().path = native_path(path_of(origin_in(survey, at))).string();
    }
    const std::shared_ptr<const SurveyScans> saved =
        std::exchange(survey.read, read_survey(inputs, control_));
    const auto is_changed = [&](std::size_t scan) {
      return saved->checksums[scan] != survey.read->checksums[scan];
    };
    std::erase_if(survey.plan.user_constraints,
                  [&](const surveying::UserConstraint& user_constraint) {
                    return is_changed(user_constraint.source) || is_changed(user_constraint.target);
                  });
    for (std::size_t at = 0; at < inputs.size() && survey.result; ++at) {
      const bool is_linked = survey.result->groups[survey.result->scans[at].group].size > 1;
      if (is_changed(at) || (is_linked && !survey.scans()[at].sample)) {
        survey.result.reset();
      }
    }
    std::erase_if(survey.link_work,
                  [&](const auto& entry) { return std::ranges::any_of(entry.first, is_changed); });
    for (auto& [ends, kept] : survey.link_work) {
      std::vector<Run> runs;
      for (const SharedRun& run : kept.runs) {
        runs.push_back(*run);
      }
      load(kept.work, runs);
      kept = pair_work_of(kept.work, runs, kept.result ? kept.result->number : 0);
    }
  }

  void load(Work& work, std::vector<Run>& runs) {
    for (const widgets::CloudRole role : widgets::cloud_roles) {
      load(work.scan(role));
      for (Run& run : runs) {
        load(run.work.scan(role));
      }
    }
  }

  void load(Scan& scan) {
    if (scan.origin.path.isEmpty() && scan.origin.demo.empty()) {
      return;
    }
    const Scan* whole = nullptr;
    for (const auto& [saved, loaded] : loaded_) {
      if (saved.path != scan.origin.path || saved.demo != scan.origin.demo ||
          saved.demo_side != scan.origin.demo_side || saved.options != scan.origin.options) {
        continue;
      }
      if (same_crop(loaded.crop, scan.crop) && loaded.cuts == scan.cuts &&
          loaded.cleaning == scan.cleaning) {
        scan = loaded;
        return;
      }
      whole = &loaded;
    }
    Scan made = whole != nullptr ? *whole : fetch(scan.origin);
    made.cleaning = scan.cleaning;
    made = made.trimmed(scan.crop, scan.cuts, control_);
    loaded_.emplace_back(scan.origin, made);
    scan = made;
  }

 private:
  static ScanOrigin origin_in(const SurveyWork& survey, std::size_t scan) {
    return {QFile::decodeName(survey.scans()[scan].input.path.c_str()),
            survey.read->checksums[scan]};
  }

  static bool same_crop(const std::optional<Box3>& one, const std::optional<Box3>& other) {
    return one && other ? one->min() == other->min() && one->max() == other->max() : !one && !other;
  }

  QString path_of(const ScanOrigin& origin) const {
    if (const auto moved = answers_.moved_to.find(origin.path); moved != answers_.moved_to.end()) {
      return moved->second;
    }
    // Files mostly move together, so one answer serves for a whole folder.
    const QFileInfo file(origin.path);
    for (const auto& [saved, found] : answers_.moved_to) {
      const QString beside = QFileInfo(found).dir().filePath(file.fileName());
      if (!file.exists() && QFileInfo(saved).path() == file.path() && QFileInfo::exists(beside)) {
        return beside;
      }
    }
    return origin.path;
  }

  Scan fetch(const ScanOrigin& origin) const {
    if (origin.path.isEmpty()) {
      return work_of_demo(origin.demo).scan(origin.demo_side);
    }
    try {
      return read_scan(path_of(origin), origin.options, control_);
    } catch (const io::AmbiguousColumns& doubt) {
      if (answers_.accepted_as_changed.contains(origin.path)) {
        throw;
      }
      // The release that saved the project had no such doubt, and its runs rest on these columns.
      return read_scan(path_of(origin), {.columns = doubt.question().by_place}, control_);
    }
  }

  const ScanAnswers& answers_;
  const RunControl& control_;
  std::vector<std::pair<ScanOrigin, Scan>> loaded_;
};

}  // namespace

std::optional<ScanQuestion> load_scans(Project& project, const ScanAnswers& answers,
                                       const RunControl& control) {
  ScanLoader loader(answers, control);
  // Runs are always on the same two files as the work, if perhaps the other way round.
  for (const widgets::CloudRole role : widgets::cloud_roles) {
    if (std::optional<ScanQuestion> question = loader.doubt_about(project.work.scan(role).origin)) {
      return question;
    }
  }
  if (std::optional<Work>& pair = project.experiment.pair) {
    for (const widgets::CloudRole role : widgets::cloud_roles) {
      if (std::optional<ScanQuestion> question = loader.doubt_about(pair->scan(role).origin)) {
        return question;
      }
      loader.load(pair->scan(role));
    }
    auto ranked = std::make_shared<experiment::RankedResults>(*project.experiment.ranked);
    ranked->results.experiment.problems = {problem_of(*pair)};
    project.experiment.ranked = ranked;
  }
  if (project.survey) {
    if (std::optional<ScanQuestion> question = loader.doubt_about(*project.survey)) {
      return question;
    }
    loader.load(*project.survey);
  }
  if (!answers.accepted_as_changed.empty()) {
    project.runs.clear();
    project.work.edits = {};
  }
  loader.load(project.work, project.runs);
  return std::nullopt;
}

}  // namespace certalign::gui
