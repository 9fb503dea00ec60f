#pragma once

#include <QAbstractTableModel>
#include <QItemSelection>
#include <QWidget>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "widgets/theme.hpp"

class QAction;
class QLabel;
class QTableView;

namespace certalign::widgets {

enum class PairState : std::uint8_t { inlier, outlier, off, undecided };

struct PairRows {
  std::shared_ptr<const Correspondences> pairs;
  std::vector<double> residuals;  ///< Empty without a pose.
  std::vector<float> weights;     ///< Pairs beyond its end have none.
  std::vector<PairState> standings;
};

/// The pairs, sorted and filtered here because QSortFilterProxyModel, which compares QVariants,
/// is too slow for 100,000 rows that change with every pose.
class PairModel : public QAbstractTableModel {
 public:
  enum Column : std::uint8_t { number, standing, residual, weight, source, target, column_count };

  using QAbstractTableModel::QAbstractTableModel;

  void set_theme(const Theme& theme);
  void set_rows(PairRows rows);
  /// Keeps the pairs of one standing, if given, whose residual is at most `largest_residual`.
  void set_filter(std::optional<PairState> kept, std::optional<double> largest_residual);

  std::size_t pair_count() const { return rows_.standings.size(); }
  /// Ascending.
  PairList pairs_in(const QItemSelection& selection) const;
  /// Of those that the filter lets through.
  QItemSelection selection_of(const PairList& pairs) const;

  int rowCount(const QModelIndex& parent = {}) const override;
  int columnCount(const QModelIndex& parent = {}) const override;
  QVariant data(const QModelIndex& index, int role) const override;
  QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
  void sort(int column, Qt::SortOrder order) override;

 private:
  void arrange(PairRows rows);
  PairList order_of(const PairRows& rows) const;
  QString cell_text(PairIndex pair, int column) const;

  Theme theme_;
  PairRows rows_;
  PairList order_;
  std::optional<PairState> kept_;
  std::optional<double> largest_residual_;
  int sort_column_ = number;
  Qt::SortOrder sort_order_ = Qt::AscendingOrder;
};

/// The Pairs tab. The selection is kept by pair, so it outlives sorting and filtering.
class PairTable : public QWidget {
  Q_OBJECT

 public:
  /// Both become buttons.
  PairTable(QAction* switch_pairs, QAction* pick_pairs);

  PairModel& model() const { return *model_; }
  /// Ascending. Scrolls to the first of them.
  void show_selection(const PairList& pairs);

 signals:
  void selected(const certalign::PairList& pairs);

 private:
  QWidget* make_filters();
  void restore_selection();

  PairModel* model_;
  QTableView* view_;
  QLabel* count_;
  PairList selection_;
  bool restoring_ = false;
};

}  // namespace certalign::widgets
