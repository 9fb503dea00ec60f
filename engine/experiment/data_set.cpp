#include "engine/experiment/data_set.hpp"

#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/experiment/paper_figures.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/cells.hpp"
#include "engine/io/text/line_reader.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::experiment {
namespace {

namespace fs = std::filesystem;

class PairTable {
 public:
  PairTable(io::InputFile& file, fs::path folder) : lines_(file), folder_(std::move(folder)) {
    if (!io::looks_like_text(file.peek(512).substr(0, 512))) {
      file.fail("it is not a table. Name a CSV or TSV file with the columns source and target");
    }
    // A title may stand above the header.
    constexpr int most_lines_above = 50;
    for (int tried = 0; tried < most_lines_above && titles_.empty(); ++tried) {
      try_as_header(lines_.next().value_or(""));
    }
    if (titles_.empty()) {
      file.fail("it has no header that names the columns source and target, or pairs");
    }
  }

  std::vector<Problem> problems() {
    std::vector<Problem> read;
    while (const std::optional<std::string_view> line = lines_.next()) {
      cells_ = cells_of(*line);
      const bool is_blank = std::ranges::all_of(cells_, &std::string::empty);
      if (!io::trimmed(*line).starts_with('#') && !is_blank && in_lower_case(cells_) != titles_) {
        read.push_back(problem_in_row());
      }
    }
    if (read.empty()) {
      lines_.file().fail("it has no row below its header");
    }
    return read;
  }

 private:
  static std::vector<std::string> in_lower_case(std::vector<std::string> texts) {
    std::ranges::transform(texts, texts.begin(), io::lower_case);
    return texts;
  }

  std::vector<std::string> cells_of(std::string_view line) const {
    io::Cells cells;
    io::split_cells(line, separator_, cells);
    return io::unquoted(cells);
  }

  void try_as_header(std::string_view line) {
    line.remove_prefix(std::min(line.find_first_not_of("# "), line.size()));
    using enum io::Separator;
    for (const io::Separator separator : {tab, comma, semicolon, bar, blanks}) {
      separator_ = separator;
      const std::vector<std::string> titles = in_lower_case(cells_of(line));
      const auto has = [&](const char* title) { return std::ranges::count(titles, title) > 0; };
      const bool is_prose = separator == blanks && !has("truth") && titles.size() > 2;
      if (((has("source") && has("target")) || has("pairs")) && !is_prose) {
        titles_ = titles;
        return;
      }
    }
  }

  std::string cell(std::string_view title) const {
    const auto column =
        static_cast<std::size_t>(std::ranges::find(titles_, title) - titles_.begin());
    return column < std::min(titles_.size(), cells_.size()) ? cells_[column] : "";
  }

  std::string path_in(std::string_view title) const {
    const std::string text = cell(title);
    return text.empty() || text == "-" ? "" : (folder_ / text).string();
  }

  Problem problem_in_row() const {
    Problem problem{.name = cell("name"),
                    .source = {path_in("source")},
                    .target = {path_in("target")},
                    .pairs = {path_in("pairs")},
                    .truth_path = path_in("truth")};
    const bool has_clouds = problem.source.is_given();
    if (has_clouds != problem.target.is_given() || (!has_clouds && !problem.pairs.is_given())) {
      lines_.fail("a row needs both a source and a target");
    }
    if (problem.name.empty()) {
      const auto file_name = [this](const char* title) {
        return fs::path(cell(title)).filename().string();
      };
      problem.name =
          has_clouds ? file_name("source") + " → " + file_name("target") : file_name("pairs");
    }
    problem.name = io::printable(problem.name);
    return problem;
  }

  io::LineReader lines_;
  fs::path folder_;
  io::Separator separator_ = io::Separator::tab;
  std::vector<std::string> titles_;
  std::vector<std::string> cells_;
};

/// A missing one keeps the usual name, so that its trials can say what is missing.
std::string fragment_path(const fs::path& folder, std::uint64_t number) {
  const std::string stem = "cloud_bin_" + std::to_string(number) + ".";
  std::error_code unknown;
  if (!fs::exists(folder / (stem + "ply"), unknown)) {
    for (const std::string_view extension : io::readable_cloud_extensions()) {
      if (fs::exists(folder / (stem + std::string(extension)), unknown)) {
        return folder / (stem + std::string(extension));
      }
    }
  }
  return folder / (stem + "ply");
}

/// The entry "i j n" has the pose of fragment j on fragment i.
std::vector<Problem> problems_in_log(const fs::path& path) {
  const io::PoseList list(path);
  std::vector<Problem> problems;
  for (std::size_t row = 0; row < list.row_count(); row += 5) {
    std::string_view words = list.row(row);
    const std::optional<std::uint64_t> target = io::parse_count(io::take_word(words));
    const std::optional<std::uint64_t> source = io::parse_count(io::take_word(words));
    if (!source || !target) {
      list.fail(row, "It should begin with the numbers of two fragments.");
    }
    problems.push_back({.name = std::to_string(*source) + " → " + std::to_string(*target),
                        .source = {fragment_path(path.parent_path(), *source)},
                        .target = {fragment_path(path.parent_path(), *target)},
                        .truth = list.pose_after(row, Vector3::Zero())});
  }
  if (problems.empty()) {
    throw FileError(list.name() + " lists no pair of fragments.");
  }
  return problems;
}

}  // namespace

Experiment read_data_set(const fs::path& path) {
  std::error_code unknown;
  const bool is_folder = fs::is_directory(path, unknown);
  Experiment experiment{.title = io::printable(
                            (path.has_filename() ? path : path.parent_path()).filename().string())};
  if (is_folder || io::extension_of(path) == "log") {
    experiment.problems = problems_in_log(is_folder ? path / "gt.log" : path);
    experiment.right_within = {15.0, 0.3};  // The usual limits on 3DMatch.
  } else {
    experiment.problems = io::reading(path, {}, [&](io::InputFile& file) {
      return PairTable(file, path.parent_path()).problems();
    });
  }
  return experiment;
}

Experiment experiment_on_preset(const std::string& name) {
  const synthetic::ProblemPreset& preset = synthetic::problem_preset(name);
  return {
      .title = preset.title,
      .generator = preset.options,
      .settings = {
          .solver = preset.solver, .motion = preset.options.motion, .axis = preset.options.axis}};
}

std::vector<std::string> built_in_names() {
  std::vector<std::string> names;
  std::ranges::transform(synthetic::problem_presets(), std::back_inserter(names),
                         &synthetic::ProblemPreset::name);
  std::ranges::transform(paper_figures(), std::back_inserter(names), &PaperFigure::name);
  return names;
}

Experiment experiment_on(const std::string& data) {
  const std::vector<std::string> names = built_in_names();
  if (std::ranges::count(names, data) > 0) {
    const auto figure = std::ranges::find(paper_figures(), data, &PaperFigure::name);
    return figure == paper_figures().end() ? experiment_on_preset(data) : experiment_of(*figure);
  }
  std::error_code unknown;
  if (data.find_first_of("./") == std::string::npos && !fs::exists(data, unknown)) {
    throw UsageError("There is no file, folder, preset or figure called " + io::excerpt(data) +
                     ". The presets and figures are " + listed(names, "and") + ".");
  }
  return read_data_set(data);
}

}  // namespace certalign::experiment
