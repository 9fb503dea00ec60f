#pragma once

#include <QStringList>
#include <QWidget>
#include <initializer_list>

class QAbstractItemModel;
class QAction;
class QTableView;

class QTableView;

namespace certalign::widgets {

/// Keeps the table's columns as wide as their contents. While they would not fit, those with the
/// `optional` titles are hidden, the first one first.
void keep_columns_fitted(QTableView& table, const QStringList& optional);

// Small ways to put widgets together, none with margins of its own.

/// In both of these, a null entry is a stretch.
QWidget* column_of(std::initializer_list<QWidget*> widgets, int spacing = 6);
QWidget* row_of(std::initializer_list<QWidget*> widgets, int spacing = 6);

/// A titled button that shows and hides `content` below it, which starts hidden.
/// The button is the focus proxy, and its object name is the title in lower case.
QWidget* folded(const QString& title, QWidget* content);

/// Lets `content` scroll up and down, and never sideways.
QWidget* scrolling(QWidget* content);

/// A button for an action, labelled with its icon text and named "<action>-button".
QWidget* button_for(QAction* action);

/// A table of whole rows in the panels' style.
QTableView* row_table(QAbstractItemModel* model, const QString& object_name);

/// Sets a property that the style sheet selects by.
void set_style_property(QWidget& widget, const char* name, const QVariant& value);

}  // namespace certalign::widgets
