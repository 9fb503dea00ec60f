#include "app/gui/files/repeat_command.hpp"

#include <QFileInfo>

#include "app/gui/paths.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

bool needs_writing(const Scan& scan) { return scan.is_trimmed() || scan.origin.path.isEmpty(); }

bool pairs_need_writing(const Work& work) {
  return !work.start && (!work.edits.empty() || (work.pairs && work.pairs_path.isEmpty()));
}

struct WrittenWork {
  Work work;
  QString start_path;
  QString stable_path;
};

/// Writes what no file holds yet under names that begin with `stem`, and points the work at them.
WrittenWork with_inputs_written(const Run& run, const QString& stem, const RunControl& control) {
  Work work = run.work;
  const auto unused_name = [&stem](const QString& ending) {
    QString path = stem + ending;
    for (int copy = 2; QFileInfo::exists(path); ++copy) {
      path = stem + "-" + QString::number(copy) + ending;
    }
    return path;
  };
  if (pairs_need_writing(work)) {
    work.pairs_path = unused_name("-pairs.txt");
    work.pairs_options = {};
    io::write_pairs(native_path(work.pairs_path), *run.report.pairs);
  }
  for (const widgets::CloudRole role : widgets::cloud_roles) {
    if (Scan& scan = work.scan(role); work.has_clouds() && needs_writing(scan)) {
      scan.origin = {
          .path = unused_name(role == widgets::CloudRole::source ? "-source.ply" : "-target.ply")};
      io::write_cloud(native_path(scan.origin.path), *scan.cloud, {}, control);
    }
  }
  const QString start_path = work.start ? unused_name("-start.txt") : QString();
  if (work.start) {
    io::write_matrix(native_path(start_path), *work.start);
  }
  QString stable_path = "auto";
  if (work.stable && !work.finds_stable_part()) {
    stable_path = unused_name("-stable.ply");
    io::write_cloud(native_path(stable_path), *work.stable_part().cloud, {}, control);
  }
  return {work, start_path, stable_path};
}

QString command_for(const WrittenWork& written) {
  const Work& work = written.work;
  std::vector<std::string> words{"certalign-cli", work.has_clouds() ? "register" : "solve"};
  const auto add_file = [&words](const QString& path, const io::ReadOptions& options,
                                 const std::string& prefix) {
    words.push_back(path.toStdString());
    if (!options.columns.empty()) {
      words.insert(words.end(), {prefix + "columns", flags::columns_text(options)});
    }
    if (options.scan > 0) {
      words.insert(words.end(), {prefix + "scan", std::to_string(options.scan)});
    }
  };
  if (work.has_clouds()) {
    add_file(work.source.origin.path, work.source.origin.options, "--source-");
    add_file(work.target.origin.path, work.target.origin.options, "--target-");
  }
  if (work.start) {
    words.insert(words.end(), {"--start", written.start_path.toStdString()});
    if (work.stable) {
      words.insert(words.end(), {"--stable", written.stable_path.toStdString()});
    }
  } else if (!work.pairs_path.isEmpty()) {
    if (work.has_clouds()) {
      words.emplace_back("--pairs");
    }
    add_file(work.pairs_path, work.pairs_options, "--");
  }
  for (const std::string& word : flags::setting_arguments(work.settings, work.has_clouds())) {
    words.push_back(word);
  }
  return widgets::qt_text(flags::shell_command(words));
}

}  // namespace

bool has_unwritten_inputs(const Work& work) {
  return work.start || pairs_need_writing(work) ||
         (work.has_clouds() && (needs_writing(work.source) || needs_writing(work.target)));
}

QString command_to_repeat(const Run& run, const QString& stem, const RunControl& control) {
  return command_for(with_inputs_written(run, stem, control));
}

}  // namespace certalign::gui
