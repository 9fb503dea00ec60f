#pragma once

#include <QAbstractTableModel>
#include <memory>
#include <vector>

#include "engine/run/report.hpp"

namespace certalign::widgets {

struct RunRow {
  int number = 0;
  std::shared_ptr<const Report> report;
  QString edits;  ///< In words, or empty.
  QString crop;   ///< Which clouds were cropped or cut, or empty.
  std::string unit;
  std::optional<TruthErrors> errors;
};

/// One row for each run, oldest first. The run on show is bold.
class RunModel : public QAbstractTableModel {
 public:
  using QAbstractTableModel::QAbstractTableModel;

  /// Rows that are there already keep their selection.
  void set_rows(std::vector<RunRow> rows);
  void set_current(int number);

  int rowCount(const QModelIndex& parent = {}) const override;
  int columnCount(const QModelIndex& parent = {}) const override;
  QVariant data(const QModelIndex& index, int role) const override;
  QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

 private:
  /// The true error has a column only while it is known.
  std::size_t column_at(int section) const;

  std::vector<RunRow> rows_;
  bool has_errors_ = false;
  int current_ = 0;
};

/// A header, and a row of unrounded numbers for each run.
std::string runs_csv(const std::vector<RunRow>& rows);

/// How two runs differ in pose, inliers and settings, in a few sentences.
QString difference_between(const RunRow& first, const RunRow& second);

}  // namespace certalign::widgets
