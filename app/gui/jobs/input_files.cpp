#include "app/gui/jobs/input_files.hpp"

#include <QFileInfo>
#include <algorithm>

#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/checksum.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/file_kind.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/solvers/solver_table.hpp"
#include "widgets/headroom.hpp"

namespace certalign::gui {
namespace {

InputRole role_of(const FileToOpen& file) {
  if (file.role != InputRole::any) {
    return file.role;
  }
  const io::FileKind kind = io::kind_of_file(native_path(file.path));
  if (kind == io::FileKind::cloud) {
    return InputRole::any;
  }
  return kind == io::FileKind::pairs ? InputRole::pairs : InputRole::audited;
}

/// A demo's settings belong to the demo.
Settings settings_after(const Work& before, bool keeps_a_cloud) {
  return !before.can_run() || keeps_a_cloud || before.comes_from_files() ? before.settings
                                                                         : Settings();
}

void choose_solver_for_primitives(Settings& settings) {
  const auto able =
      std::ranges::find_if(solvers::solver_table(), &solvers::Solver::takes_lines_and_planes);
  if (able != solvers::solver_table().end() &&
      !solvers::solver_named(settings.solver).takes_lines_and_planes) {
    settings = {.solver = able->id};
  }
}

}  // namespace

void Inputs::read(const FileToOpen& file, const RunControl& control,
                  const std::optional<Scan>& scan) {
  const InputRole role = role_of(file);
  const std::size_t clouds = unplaced.size() + (source ? 1 : 0) + (target ? 1 : 0);
  if (role == InputRole::audited || role == InputRole::truth) {
    (role == InputRole::truth ? truth : audited) = io::read_written_matrix(native_path(file.path));
  } else if (role == InputRole::pairs ? pairs != nullptr : clouds == 2) {
    throw UsageError(
        "That is too many files. A correspondence file or a matrix goes with just two clouds.");
  } else if (role == InputRole::pairs) {
    pairs = std::make_shared<Correspondences>(
        io::read_pairs(native_path(file.path), control, file.options));
    pairs_file = file;
  } else if (role == InputRole::any) {
    unplaced.push_back(scan ? *scan : read_scan(file.path, file.options, control));
  } else {
    (role == InputRole::source ? source : target) =
        scan ? *scan : read_scan(file.path, file.options, control);
  }
}

Work Inputs::combined_with(const Work& before) const {
  const bool names_one_side = source.has_value() != target.has_value() && unplaced.empty();
  const bool completes = unplaced.size() == 1 && !source && !target && !before.can_run();
  const bool keeps_a_cloud = !pairs && (names_one_side || completes);

  Work work{.pairs = pairs,
            .pairs_path = pairs_file.path,
            .pairs_options = pairs_file.options,
            .settings = settings_after(before, keeps_a_cloud)};
  work.inspection.unit = keeps_a_cloud ? before.inspection.unit : "";
  work.source = source.value_or(keeps_a_cloud ? before.source : Scan());
  work.target = target.value_or(keeps_a_cloud ? before.target : Scan());
  for (const Scan& scan : unplaced) {
    (work.source.cloud ? work.target : work.source) = scan;
  }
  if (pairs && pairs->has_lines_or_planes()) {
    choose_solver_for_primitives(work.settings);
  }
  if (audited) {
    work.audited = pose_from_matrix(*audited, work.source_centre());
  }
  if (truth) {
    work.truth = pose_from_matrix(*truth, work.source_centre());
  }
  work.title = QFileInfo(pairs_file.path).fileName();
  return work;
}

std::optional<Scan> read_if_cloud(const FileToOpen& file, const RunControl& control) {
  const InputRole role = role_of(file);
  return role == InputRole::any || role == InputRole::source || role == InputRole::target
             ? std::optional(read_scan(file.path, file.options, control))
             : std::nullopt;
}

Scan read_scan(const QString& path, const io::ReadOptions& options, const RunControl& control) {
  const auto cloud = std::make_shared<Cloud>(io::read_cloud(native_path(path), control, options));
  if (!widgets::has_headroom()) {
    throw FileError("Cannot open " + path.toStdString() +
                    ": it leaves too little memory for the window. Close other programs, or use "
                    "certalign-cli.");
  }
  return Scan::of(QFileInfo(path).fileName(), cloud,
                  {.path = path,
                   .checksum = io::file_checksum(native_path(path), control),
                   .options = options});
}

}  // namespace certalign::gui
