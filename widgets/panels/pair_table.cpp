#include "widgets/panels/pair_table.hpp"

#include <QComboBox>
#include <QHeaderView>
#include <QLineEdit>
#include <QTableView>
#include <QVBoxLayout>
#include <algorithm>
#include <array>
#include <utility>

#include "engine/base/text.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

QString point_text(const Vector3& point) {
  const int digits = point.cwiseAbs().maxCoeff() < 1e3 ? 4 : 10;
  return number_text(point.x(), digits) + ", " + number_text(point.y(), digits) + ", " +
         number_text(point.z(), digits);
}

double sort_key(const PairRows& rows, PairIndex pair, int column) {
  switch (column) {
    case PairModel::standing:
      return static_cast<double>(rows.standings[pair]);
    case PairModel::residual:
      return pair < rows.residuals.size() ? rows.residuals[pair] : 0.0;
    case PairModel::weight:
      return pair < rows.weights.size() ? rows.weights[pair] : 0.0;
    case PairModel::source:
      return rows.pairs->source[pair].x();
    case PairModel::target:
      return rows.pairs->target[pair].x();
    default:
      return pair;
  }
}

}  // namespace

void PairModel::set_theme(const Theme& theme) {
  theme_ = theme;
  arrange(rows_);
}

void PairModel::set_rows(PairRows rows) { arrange(std::move(rows)); }

void PairModel::set_filter(std::optional<PairState> kept, std::optional<double> largest_residual) {
  kept_ = kept;
  largest_residual_ = largest_residual;
  arrange(rows_);
}

void PairModel::sort(int column, Qt::SortOrder order) {
  sort_column_ = column;
  sort_order_ = order;
  arrange(rows_);
}

void PairModel::arrange(PairRows rows) {
  PairList order = order_of(rows);
  if (order != order_) {
    beginResetModel();
    rows_ = std::move(rows);
    order_ = std::move(order);
    endResetModel();
    return;
  }
  rows_ = std::move(rows);
  if (!order_.empty()) {
    emit dataChanged(index(0, 0), index(rowCount() - 1, column_count - 1));
  }
}

PairList PairModel::order_of(const PairRows& rows) const {
  const double sign = sort_order_ == Qt::AscendingOrder ? 1.0 : -1.0;
  std::vector<std::pair<double, PairIndex>> keyed;
  for (PairIndex pair = 0; pair < rows.standings.size(); ++pair) {
    const bool too_far = largest_residual_ && sort_key(rows, pair, residual) > *largest_residual_;
    if (!too_far && (!kept_ || rows.standings[pair] == *kept_)) {
      keyed.emplace_back(sign * sort_key(rows, pair, sort_column_), pair);
    }
  }
  std::ranges::sort(keyed);
  PairList order(keyed.size());
  std::ranges::transform(keyed, order.begin(), [](const auto& entry) { return entry.second; });
  return order;
}

PairList PairModel::pairs_in(const QItemSelection& selection) const {
  PairList pairs;
  for (const QItemSelectionRange& range : selection) {
    pairs.insert(pairs.end(), order_.begin() + range.top(), order_.begin() + range.bottom() + 1);
  }
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return pairs;
}

QItemSelection PairModel::selection_of(const PairList& pairs) const {
  const auto chosen = [&](int row) {
    return row < rowCount() && std::ranges::binary_search(pairs, order_[row]);
  };
  QItemSelection selection;
  for (int row = 0; !pairs.empty() && row < rowCount(); ++row) {
    if (chosen(row)) {
      const int first = row;
      while (chosen(row + 1)) {
        ++row;
      }
      selection.select(index(first, 0), index(row, column_count - 1));
    }
  }
  return selection;
}

int PairModel::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(order_.size());
}

int PairModel::columnCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : column_count;
}

QVariant PairModel::data(const QModelIndex& index, int role) const {
  if (!index.isValid()) {
    return {};
  }
  const PairIndex pair = order_[index.row()];
  const PairState state = rows_.standings[pair];
  if (role == Qt::DisplayRole) {
    return cell_text(pair, index.column());
  }
  if (role == Qt::ForegroundRole && (index.column() == standing || state == PairState::off)) {
    const std::array colours{theme_.good, theme_.bad, theme_.muted, theme_.muted};
    return colours[static_cast<std::size_t>(state)];
  }
  return {};
}

QString PairModel::cell_text(PairIndex pair, int column) const {
  constexpr std::array names{"inlier", "outlier", "off", "undecided"};
  switch (column) {
    case number:
      return QString::number(pair);
    case standing:
      return names[static_cast<std::size_t>(rows_.standings[pair])];
    case residual:
      return pair < rows_.residuals.size() ? number_text(rows_.residuals[pair], 4) : "–";
    case weight:
      return pair < rows_.weights.size() ? QString::number(rows_.weights[pair], 'f', 3) : "–";
    default:
      return point_text((column == source ? rows_.pairs->source : rows_.pairs->target)[pair]);
  }
}

QVariant PairModel::headerData(int section, Qt::Orientation orientation, int role) const {
  constexpr std::array titles{"Correspondence", "State", "Residual", "Weight", "Source", "Target"};
  constexpr std::array helps{
      "Its index in the report, from zero",
      "An inlier's residual is at most the threshold",
      "The distance from the moved source point to its target, in file units",
      "How much it counts, from 0 to 1: the solver's own weight, or else 1 for an inlier",
      "In file coordinates",
      "In file coordinates"};
  if (orientation != Qt::Horizontal || section < 0 || section >= column_count) {
    return {};
  }
  if (role == Qt::ToolTipRole) {
    return QString(helps[section]);
  }
  if (role == Qt::DisplayRole && section == residual) {
    return theme_.in_unit(titles[section]);
  }
  return role == Qt::DisplayRole ? QString(titles[section]) : QVariant();
}

PairTable::PairTable(QAction* switch_pairs, QAction* pick_pairs)
    : model_(new PairModel(this)), view_(row_table(model_, "pairs")), count_(muted_label()) {
  view_->sortByColumn(PairModel::number, Qt::AscendingOrder);
  view_->setSortingEnabled(true);
  QHeaderView& header = *view_->horizontalHeader();
  header.setDefaultSectionSize(fontMetrics().horizontalAdvance("Residual") + 40);
  header.setSectionResizeMode(PairModel::source, QHeaderView::Stretch);
  header.setSectionResizeMode(PairModel::target, QHeaderView::Stretch);
  count_->setWordWrap(false);
  setFocusProxy(view_);

  QWidget* bar =
      row_of({make_filters(), count_, nullptr, button_for(switch_pairs), button_for(pick_pairs)});
  bar->setContentsMargins(8, 6, 8, 6);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(bar);
  column->addWidget(view_);

  connect(model_, &PairModel::modelReset, this, &PairTable::restore_selection);
  connect(view_->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
    if (!restoring_) {
      selection_ = model_->pairs_in(view_->selectionModel()->selection());
      emit selected(selection_);
    }
  });
}

QWidget* PairTable::make_filters() {
  auto* standing = new QComboBox;
  standing->setObjectName("pair-filter");
  standing->setAccessibleName(tr("Which correspondences to list"));
  standing->addItems(
      {tr("All correspondences"), tr("Inliers"), tr("Outliers"), tr("Switched off")});
  auto* largest = new QLineEdit;
  largest->setObjectName("residual-filter");
  largest->setPlaceholderText(tr("Residual up to"));
  largest->setToolTip(
      tr("Lists only the correspondences whose residual is at most this, in file units"));
  largest->setFixedWidth(fontMetrics().horizontalAdvance(largest->placeholderText()) + 24);

  const auto apply = [this, standing, largest] {
    const int chosen = standing->currentIndex();
    model_->set_filter(chosen > 0 ? std::optional(PairState(chosen - 1)) : std::nullopt,
                       parse_number(largest->text().replace(',', '.').toStdString()));
  };
  connect(standing, &QComboBox::currentIndexChanged, this, apply);
  connect(largest, &QLineEdit::textChanged, this, apply);
  return row_of({standing, largest});
}

void PairTable::show_selection(const PairList& pairs) {
  selection_ = pairs;
  restore_selection();
  if (const QItemSelection shown = view_->selectionModel()->selection(); !shown.isEmpty()) {
    view_->selectionModel()->setCurrentIndex(shown.first().topLeft(),
                                             QItemSelectionModel::NoUpdate);
    view_->scrollTo(shown.first().topLeft());
  }
}

void PairTable::restore_selection() {
  restoring_ = true;
  view_->selectionModel()->select(model_->selection_of(selection_),
                                  QItemSelectionModel::ClearAndSelect);
  restoring_ = false;
  const auto listed_rows = static_cast<std::size_t>(model_->rowCount());
  const QString all = count_of(model_->pair_count(), "correspondence");
  count_->setText(listed_rows == model_->pair_count()
                      ? all
                      : tr("%1 of %2").arg(count_label(listed_rows), all));
}

}  // namespace certalign::widgets
