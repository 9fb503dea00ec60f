#pragma once

#include <QHeaderView>
#include <QTableView>
#include <QTest>

namespace certalign::test {

inline void click_row(QTableView& table, int row, Qt::KeyboardModifiers modifiers = {}) {
  const QModelIndex cell = table.model()->index(row, 1);
  table.scrollTo(cell);
  QTest::mouseClick(table.viewport(), Qt::LeftButton, modifiers, table.visualRect(cell).center());
}

inline void click_heading(QTableView& table, int column) {
  QHeaderView& header = *table.horizontalHeader();
  QTest::mouseClick(header.viewport(), Qt::LeftButton, {},
                    {header.sectionViewportPosition(column) + 20, 5});
}

inline QString text_at(const QTableView& table, int row, int column) {
  return table.model()->index(row, column).data().toString();
}

}  // namespace certalign::test
