#include "app/gui/jobs/survey_files.hpp"

#include <QFileInfo>
#include <algorithm>
#include <map>

#include "app/gui/paths.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/checksum.hpp"
#include "engine/io/file_kind.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

std::optional<std::vector<surveying::Input>> survey_inputs_among(
    const std::vector<FileToOpen>& files, const RunControl& control) {
  const bool has_folder = std::ranges::any_of(
      files, [](const FileToOpen& file) { return QFileInfo(file.path).isDir(); });
  std::vector<std::string> paths;
  std::size_t pair_files = 0;
  for (const FileToOpen& file : files) {
    if (!has_folder && (file.role != InputRole::any || file.options != io::ReadOptions())) {
      return std::nullopt;
    }
    const io::FileKind kind = io::kind_of_file(native_path(file.path));
    pair_files += kind == io::FileKind::pairs ? 1 : 0;
    if (kind != io::FileKind::matrix) {
      paths.push_back(native_path(file.path).string());
    }
  }
  if (!has_folder && (paths.size() == 2 || (paths.size() == 3 && pair_files == 1))) {
    return std::nullopt;
  }
  std::vector<surveying::Input> inputs = surveying::inputs_in(paths, control);
  return has_folder || inputs.size() > 1 ? std::optional(std::move(inputs)) : std::nullopt;
}

std::shared_ptr<const SurveyScans> read_survey(std::span<const surveying::Input> inputs,
                                               const RunControl& control, SurveyScans known) {
  constexpr std::size_t most_drawn = 1'500'000;
  const std::size_t share =
      most_drawn / std::max<std::size_t>(known.scans.size() + inputs.size(), 25);
  std::map<std::string, std::string> checksums;
  for (const surveying::Scan& scan : surveying::read_scans(inputs, control)) {
    const std::string& path = scan.input.path;
    if (scan.sample && !checksums.contains(path)) {
      checksums[path] = io::file_checksum(path, control.silent());
    }
    known.scans.push_back(scan);
    known.checksums.push_back(scan.sample ? checksums[path] : "");
    known.drawn.push_back(scan.sample ? std::make_shared<const Cloud>(
                                            Cloud{.points = sample_of(scan.sample->points, share)})
                                      : nullptr);
  }
  return std::make_shared<const SurveyScans>(std::move(known));
}

std::vector<surveying::Input> survey_inputs_of(const Work& work) {
  std::vector<surveying::Input> inputs;
  for (const Scan* scan : {&work.target, &work.source}) {
    if (!scan->origin.path.isEmpty()) {
      inputs.push_back({scan->name.toStdString(), native_path(scan->origin.path).string(),
                        scan->origin.options});
    }
  }
  return inputs;
}

QString unreadable_text(const SurveyScans& read) {
  constexpr qsizetype most_told = 3;
  QStringList errors;
  for (const surveying::Scan& scan : read.scans) {
    if (!scan.error.empty()) {
      errors << widgets::qt_text(scan.error);
    }
  }
  if (const qsizetype more = errors.size() - most_told; more > 0) {
    errors.resize(most_told);
    errors << QObject::tr("The list of scans marks %1 more that could not be read.").arg(more);
  }
  return errors.join('\n');
}

}  // namespace certalign::gui
