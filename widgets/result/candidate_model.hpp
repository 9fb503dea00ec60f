#pragma once

#include <QAbstractTableModel>
#include <optional>
#include <vector>

#include "engine/run/report.hpp"

namespace certalign::widgets {

/// One row for each candidate, best first. The one that is the result is bold.
class CandidateModel : public QAbstractTableModel {
 public:
  using QAbstractTableModel::QAbstractTableModel;

  /// The same rows again keep their selection.
  void set_candidates(const std::vector<Candidate>& candidates, std::optional<std::size_t> result);
  const std::vector<Candidate>& candidates() const { return candidates_; }
  std::optional<std::size_t> result() const { return result_; }

  int rowCount(const QModelIndex& parent = {}) const override;
  int columnCount(const QModelIndex& parent = {}) const override;
  QVariant data(const QModelIndex& index, int role) const override;
  QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

 private:
  std::vector<Candidate> candidates_;
  std::optional<std::size_t> result_;
};

}  // namespace certalign::widgets
