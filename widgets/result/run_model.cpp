#include "widgets/result/run_model.hpp"

#include <QFont>
#include <algorithm>
#include <array>
#include <iterator>

#include "engine/base/text.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/io/text/cells.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/plots/plot.hpp"
#include "widgets/result/result_words.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

struct RunColumn {
  const char* title;
  const char* help;
  QString (*text)(const RunRow& row);
};

constexpr std::array run_columns{
    RunColumn{"Run", "In the order in which they finished",
              [](const RunRow& row) { return QString::number(row.number); }},
    RunColumn{"Solver", "Point at a row for all of its settings",
              [](const RunRow& row) { return qt_text(row.report->settings.solver); }},
    RunColumn{"Motion", "The kind of pose that was looked for",
              [](const RunRow& row) { return qt_text(name_of(row.report->settings.motion)); }},
    RunColumn{"Threshold", "As used",
              [](const RunRow& row) { return length_label(row.report->threshold, row.unit); }},
    RunColumn{"Inliers", "The correspondences within the threshold, and all correspondences",
              [](const RunRow& row) {
                return qt_text(count_text(solved_support(*row.report).inliers.size()) + " / " +
                               count_text(row.report->pairs->size()));
              }},
    RunColumn{"Cost",
              "In correspondences: an outlier costs 1, and an inlier (residual / threshold)²",
              [](const RunRow& row) {
                return QString::number(
                    cost_in_pairs(solved_support(*row.report).cost, row.report->threshold), 'f', 2);
              }},
    RunColumn{"Time", "Of the whole run",
              [](const RunRow& row) { return seconds_label(row.report->seconds.total); }},
    RunColumn{"Status", "Whether the pose is proved optimal",
              [](const RunRow& row) { return qt_text(name_of(row.report->solution.status)); }},
    RunColumn{
        "Verdict", "Whether to trust the pose",
        [](const RunRow& row) { return verdict_title(row.report->assessment.verdict).toLower(); }},
    RunColumn{"True error", "The rotation and the translation, against the true pose",
              [](const RunRow& row) {
                return row.errors ? number_text(row.errors->rotation_degrees) + "°, " +
                                        length_label(row.errors->translation, row.unit)
                                  : QString("–");
              }},
    RunColumn{"Voxel", "As used",
              [](const RunRow& row) {
                return row.report->voxel ? length_label(*row.report->voxel, row.unit) : "–";
              }},
    RunColumn{"Crop", "The clouds that were cropped or cut",
              [](const RunRow& row) { return row.crop.isEmpty() ? "–" : row.crop; }},
    RunColumn{"Overlap", "The share of points that lie close to the other cloud",
              [](const RunRow& row) {
                return row.report->overlap ? percent_label(*row.report->overlap) : "–";
              }},
    RunColumn{"RMS", "From the target's surface, or over the inliers without clouds",
              [](const RunRow& row) { return length_label(row.report->rms, row.unit); }},
    RunColumn{"Error bar", "With 95% confidence the points lie this near to where they belong",
              [](const RunRow& row) {
                return row.report->uncertainty
                           ? "± " + length_label(row.report->uncertainty->distance, row.unit)
                           : QString("–");
              }}};

constexpr std::size_t true_error_column = 9;
static_assert(std::string_view(run_columns[true_error_column].title) == "True error");

QString run_tooltip(const RunRow& row) {
  const QString flags =
      qt_text(flags::shell_command(flags::setting_arguments(row.report->settings, true)));
  return plain_tooltip(
      ((flags.isEmpty() ? "Default settings" : flags) + "\n" + row.edits).trimmed());
}

QString inlier_difference(const RunRow& first, const RunRow& second) {
  const Report& one = *first.report;
  const Report& other = *second.report;
  if (one.pairs->source != other.pairs->source || one.pairs->target != other.pairs->target) {
    return "They solved different correspondences.";
  }
  const PairList inliers = solved_support(one).inliers;
  const PairList others = solved_support(other).inliers;
  PairList shared;
  std::ranges::set_intersection(inliers, others, std::back_inserter(shared));
  return QString("They share %1, with %2 more in run %3 and %4 more in run %5.")
      .arg(count_of(shared.size(), "inlier"))
      .arg(inliers.size() - shared.size())
      .arg(first.number)
      .arg(others.size() - shared.size())
      .arg(second.number);
}

QString setting_difference(const Settings& one, const Settings& other) {
  QStringList changes;
  const auto compare = [&](const std::string& name, const std::string& from,
                           const std::string& to) {
    if (from != to) {
      changes << qt_text(name + " " + from + " → " + to);
    }
  };
  compare("solver", one.solver, other.solver);
  for (const Parameter& parameter : common_parameters()) {
    compare(parameter.name, setting_text(one, parameter.name), setting_text(other, parameter.name));
  }
  if (one.solver == other.solver && one.solver_parameters != other.solver_parameters) {
    changes << "the solver's own parameters";
  }
  return changes.isEmpty() ? "The settings are the same." : "Changed: " + changes.join(", ") + ".";
}

}  // namespace

void RunModel::set_rows(std::vector<RunRow> rows) {
  const bool has_errors =
      std::ranges::any_of(rows, [](const RunRow& row) { return row.errors.has_value(); });
  const bool grows = has_errors == has_errors_ && rows.size() > rows_.size() &&
                     (rows_.empty() || rows_.back().report == rows[rows_.size() - 1].report);
  if (grows) {
    beginInsertRows({}, rowCount(), static_cast<int>(rows.size()) - 1);
    rows_ = std::move(rows);
    endInsertRows();
  } else {
    beginResetModel();
    has_errors_ = has_errors;
    rows_ = std::move(rows);
    endResetModel();
  }
}

void RunModel::set_current(int number) {
  current_ = number;
  if (!rows_.empty()) {
    emit dataChanged(index(0, 0), index(rowCount() - 1, columnCount() - 1), {Qt::FontRole});
  }
}

int RunModel::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

int RunModel::columnCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(run_columns.size()) - (has_errors_ ? 0 : 1);
}

std::size_t RunModel::column_at(int section) const {
  const auto column = static_cast<std::size_t>(section);
  return has_errors_ || column < true_error_column ? column : column + 1;
}

QVariant RunModel::data(const QModelIndex& index, int role) const {
  if (!index.isValid()) {
    return {};
  }
  const RunRow& row = rows_[index.row()];
  if (role == Qt::FontRole && row.number == current_) {
    return scaled_font(QFont(), 1.0, true);
  }
  if (role == Qt::ToolTipRole) {
    return run_tooltip(row);
  }
  return role == Qt::DisplayRole ? run_columns[column_at(index.column())].text(row) : QVariant();
}

QVariant RunModel::headerData(int section, Qt::Orientation orientation, int role) const {
  if (orientation != Qt::Horizontal || section < 0 || section >= columnCount()) {
    return {};
  }
  if (role == Qt::ToolTipRole) {
    return QString(run_columns[column_at(section)].help);
  }
  return role == Qt::DisplayRole ? QString(run_columns[column_at(section)].title) : QVariant();
}

std::string runs_csv(const std::vector<RunRow>& rows) {
  const auto number = [](std::optional<double> value) { return value ? exact_text(*value) : ""; };
  std::string text = io::csv_row(std::vector<std::string>{
      "run", "solver", "motion", "voxel", "threshold", "correspondences", "inliers", "cost",
      "status", "verdict", "probability", "overlap", "rms", "error_bar", "rotation_degrees",
      "translation_error", "seconds", "edits"});
  for (const RunRow& row : rows) {
    const Report& report = *row.report;
    const Support support = solved_support(report);
    text += io::csv_row(std::vector{
        std::to_string(row.number), report.settings.solver,
        std::string(name_of(report.settings.motion)), number(report.voxel),
        number(report.threshold), std::to_string(report.pairs->size()),
        std::to_string(support.inliers.size()),
        number(cost_in_pairs(support.cost, report.threshold)),
        std::string(name_of(report.solution.status)),
        std::string(name_of(report.assessment.verdict)), number(report.assessment.probability),
        number(report.overlap), number(report.rms),
        report.uncertainty ? number(report.uncertainty->distance) : "",
        row.errors ? number(row.errors->rotation_degrees) : "",
        row.errors ? number(row.errors->translation) : "", number(report.seconds.total),
        row.edits.toStdString()});
  }
  return text;
}

QString difference_between(const RunRow& first, const RunRow& second) {
  const Pose& one = first.report->final_pose;
  const Pose& other = second.report->final_pose;

  return QString("The poses of runs %1 and %2 differ by %3° and %4. %5 %6")
      .arg(first.number)
      .arg(second.number)
      .arg(number_text(to_degrees(angle_between(one.rotation, other.rotation))),
           length_label(shift_between(other, *first.report), first.unit),
           inlier_difference(first, second),
           setting_difference(first.report->settings, second.report->settings));
}

}  // namespace certalign::widgets
