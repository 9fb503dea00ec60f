#include "widgets/dialogs/column_dialog.hpp"

#include <QComboBox>
#include <QDialog>
#include <QGridLayout>
#include <QHeaderView>
#include <QStandardItemModel>
#include <QTableView>
#include <set>

#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

namespace {

QTableView* first_rows(const io::ColumnQuestion& question) {
  auto* rows = new QStandardItemModel;
  for (std::size_t column = 0; column < question.names.size(); ++column) {
    rows->setHorizontalHeaderItem(static_cast<int>(column),
                                  new QStandardItem(qt_text(question.names[column])));
  }
  for (const std::vector<std::string>& row : question.rows) {
    QList<QStandardItem*> cells;
    for (const std::string& cell : row) {
      cells << new QStandardItem(qt_text(cell));
    }
    rows->appendRow(cells);
  }
  QTableView* table = row_table(rows, "first-rows");
  rows->setParent(table);
  table->setFrameShape(QFrame::StyledPanel);
  table->setSelectionMode(QAbstractItemView::NoSelection);
  table->horizontalHeader()->setStretchLastSection(true);
  table->setMinimumWidth(560);
  return table;
}

}  // namespace

void choose_columns(QWidget* parent, const QString& explanation, const io::ColumnQuestion& question,
                    const std::function<void(const std::vector<std::size_t>&)>& chosen) {
  QLabel* why = paragraph("explanation");
  why->setText(explanation);
  auto* choices = new QWidget;
  auto* grid = new QGridLayout(choices);
  grid->setContentsMargins({});
  std::vector<QComboBox*> boxes;
  for (const std::string& wanted : question.wanted) {
    const int place = static_cast<int>(boxes.size());
    QComboBox* box = boxes.emplace_back(new QComboBox);
    box->setObjectName("column-" + qt_text(wanted));
    for (const std::string& name : question.names) {
      box->addItem(qt_text(name));
    }
    box->setCurrentIndex(static_cast<int>(question.suggested.at(place)));
    grid->addWidget(plain_label(qt_text(wanted)), place / 3, 2 * (place % 3));
    grid->addWidget(box, place / 3, 2 * (place % 3) + 1);
    grid->setColumnStretch(2 * (place % 3) + 1, 1);
  }
  QDialog* dialog =
      open_dialog(parent, QObject::tr("Choose the columns"),
                  column_of({why, first_rows(question), choices}, 12), QObject::tr("Read"));

  const auto columns = [boxes] {
    std::vector<std::size_t> picked(boxes.size());
    std::ranges::transform(boxes, picked.begin(), &QComboBox::currentIndex);
    return picked;
  };
  for (const QComboBox* box : boxes) {
    QObject::connect(box, &QComboBox::currentIndexChanged, dialog, [dialog, columns] {
      const std::vector<std::size_t> picked = columns();
      const bool distinct = std::set(picked.begin(), picked.end()).size() == picked.size();
      allow_accepting(*dialog, distinct);
    });
  }
  QObject::connect(dialog, &QDialog::accepted, parent, [chosen, columns] { chosen(columns()); });
}

}  // namespace certalign::widgets
