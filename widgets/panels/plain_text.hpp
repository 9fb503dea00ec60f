#pragma once

#include <QLabel>
#include <QString>
#include <cstddef>
#include <string_view>

namespace certalign {

// Qt takes text that looks like markup for markup. File names and messages go through these.

QLabel* plain_label(const QString& text = {});
/// Wrapped, and selectable with the mouse.
QLabel* paragraph(const QString& object_name);
/// Wrapped, in the colour of secondary text.
QLabel* muted_label(const QString& text = {});
/// The heading of a panel's section.
QLabel* section_heading(const QString& text);

QString plain_tooltip(const QString& text);
/// For menus and buttons, where "&" marks a shortcut.
QString without_mnemonics(QString text);

QString qt_text(std::string_view utf8);
QString capitalised(QString text);
QString number_text(double value, int significant_digits = 3);
/// "1 pair", "1,530 pairs".
QString count_of(std::size_t count, std::string_view noun);

QFont scaled_font(QFont font, double factor, bool bold = false);

}  // namespace certalign
