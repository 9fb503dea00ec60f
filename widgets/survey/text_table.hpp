#pragma once

#include <QAbstractTableModel>
#include <QColor>
#include <QStringList>
#include <functional>
#include <optional>
#include <vector>

namespace certalign::widgets {

struct TextRow {
  QStringList cells;
  QString help;
  QColor swatch;  ///< Before the first cell, if it is valid.
  std::optional<bool> is_ticked;
  int inked_column = -1;
  QColor ink;

  bool operator==(const TextRow&) const = default;
};

/// Rows of ready text. A change that keeps their number keeps the selection.
class TextTable : public QAbstractTableModel {
 public:
  struct Column {
    QString title;
    QString help;
  };

  TextTable(std::vector<Column> columns, QObject* parent)
      : QAbstractTableModel(parent), columns_(std::move(columns)) {}

  /// It then has no rows.
  void set_columns(std::vector<Column> columns);
  void set_rows(std::vector<TextRow> rows);
  /// Is told of a click on a row's tick, and changes the rows if it agrees.
  std::function<void(std::size_t row, bool is_ticked)> on_tick;

  int rowCount(const QModelIndex& parent = {}) const override;
  int columnCount(const QModelIndex& parent = {}) const override;
  QVariant data(const QModelIndex& index, int role) const override;
  bool setData(const QModelIndex& index, const QVariant& value, int role) override;
  Qt::ItemFlags flags(const QModelIndex& index) const override;
  QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

 private:
  std::vector<Column> columns_;
  std::vector<TextRow> rows_;
};

}  // namespace certalign::widgets
