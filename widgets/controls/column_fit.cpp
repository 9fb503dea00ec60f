#include "widgets/controls/column_fit.hpp"

#include <QEvent>
#include <QHeaderView>
#include <QTableView>
#include <QTimer>
#include <utility>

namespace certalign::widgets {
namespace {

class ColumnFit : public QObject {
 public:
  ColumnFit(QTableView& table, QStringList optional)
      : QObject(&table), table_(table), optional_(std::move(optional)) {
    // Rows can arrive faster than they can be measured.
    later_.setSingleShot(true);
    later_.setInterval(0);
    connect(&later_, &QTimer::timeout, this, &ColumnFit::fit);
    const auto fit_later = [this] { later_.start(); };
    connect(table.model(), &QAbstractItemModel::modelReset, this, fit_later);
    connect(table.model(), &QAbstractItemModel::rowsInserted, this, fit_later);
    connect(table.model(), &QAbstractItemModel::dataChanged, this, fit_later);
    table.horizontalHeader()->setResizeContentsPrecision(50);
    table.installEventFilter(this);
  }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::Resize || event->type() == QEvent::Show) {
      later_.start();
    }
    return false;
  }

 private:
  void fit() {
    if (!table_.isVisible()) {
      return;
    }
    QHeaderView& header = *table_.horizontalHeader();
    header.setStretchLastSection(false);
    QStringList titles;
    for (int column = 0; column < header.count(); ++column) {
      header.showSection(column);
      titles << table_.model()->headerData(column, Qt::Horizontal).toString();
    }
    table_.resizeColumnsToContents();
    for (const QString& title : optional_) {
      if (header.length() > table_.viewport()->width() && titles.contains(title)) {
        header.hideSection(static_cast<int>(titles.indexOf(title)));
      }
    }
    header.setStretchLastSection(true);
  }

  QTableView& table_;
  QStringList optional_;
  QTimer later_;
};

}  // namespace

void keep_columns_fitted(QTableView& table, const QStringList& optional) {
  new ColumnFit(table, optional);
}

}  // namespace certalign::widgets
