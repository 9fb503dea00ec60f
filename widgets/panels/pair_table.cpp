#include "widgets/panels/pair_table.hpp"

#include <QComboBox>
#include <QHeaderView>
#include <QLineEdit>
#include <QTableView>
#include <QVBoxLayout>

#include "engine/base/text.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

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
