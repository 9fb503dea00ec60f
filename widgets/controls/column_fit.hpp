#pragma once

#include <QStringList>

class QTableView;

namespace certalign::widgets {

/// Keeps the table's columns as wide as their contents. While they would not fit, those with the
/// `optional` titles are hidden, the first one first.
void keep_columns_fitted(QTableView& table, const QStringList& optional);

}  // namespace certalign::widgets
