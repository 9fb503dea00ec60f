#include "widgets/survey/text_table.hpp"

#include <QIcon>
#include <QPainter>
#include <QPixmap>

#include "widgets/controls/plain_text.hpp"

namespace certalign::widgets {
namespace {

QIcon swatch_icon(const QColor& colour) {
  QPixmap pixmap(48, 48);
  pixmap.fill(Qt::transparent);
  QPainter painter(&pixmap);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour);
  painter.drawEllipse(8, 8, 32, 32);
  painter.end();
  QIcon icon(pixmap);
  icon.addPixmap(pixmap, QIcon::Selected);
  return icon;
}

}  // namespace

void TextTable::set_columns(std::vector<Column> columns) {
  beginResetModel();
  columns_ = std::move(columns);
  rows_.clear();
  endResetModel();
}

void TextTable::set_rows(std::vector<TextRow> rows) {
  if (rows.size() != rows_.size()) {
    beginResetModel();
    rows_ = std::move(rows);
    endResetModel();
  } else if (rows != rows_) {
    rows_ = std::move(rows);
    emit dataChanged(index(0, 0), index(rowCount() - 1, columnCount() - 1));
  }
}

int TextTable::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

int TextTable::columnCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(columns_.size());
}

QVariant TextTable::data(const QModelIndex& index, int role) const {
  if (!index.isValid()) {
    return {};
  }
  const TextRow& row = rows_.at(static_cast<std::size_t>(index.row()));
  if (role == Qt::DisplayRole) {
    return row.cells.value(index.column());
  }
  if (role == Qt::ToolTipRole && !row.help.isEmpty()) {
    return plain_tooltip(row.help);
  }
  if (role == Qt::ForegroundRole && index.column() == row.inked_column) {
    return row.ink;
  }
  if (role == Qt::DecorationRole && index.column() == 0 && row.swatch.isValid()) {
    return swatch_icon(row.swatch);
  }
  if (role == Qt::CheckStateRole && index.column() == 0 && row.is_ticked) {
    return *row.is_ticked ? Qt::Checked : Qt::Unchecked;
  }
  return {};
}

bool TextTable::setData(const QModelIndex& index, const QVariant& value, int role) {
  if (role != Qt::CheckStateRole || !on_tick) {
    return false;
  }
  on_tick(static_cast<std::size_t>(index.row()), value.toInt() == Qt::Checked);
  return true;
}

Qt::ItemFlags TextTable::flags(const QModelIndex& index) const {
  return QAbstractTableModel::flags(index).setFlag(Qt::ItemIsUserCheckable,
                                                   data(index, Qt::CheckStateRole).isValid());
}

QVariant TextTable::headerData(int section, Qt::Orientation orientation, int role) const {
  if (orientation != Qt::Horizontal || section < 0 || section >= columnCount()) {
    return {};
  }
  const Column& column = columns_[static_cast<std::size_t>(section)];
  if (role == Qt::ToolTipRole) {
    return plain_tooltip(column.help);
  }
  return role == Qt::DisplayRole ? column.title : QVariant();
}

}  // namespace certalign::widgets
