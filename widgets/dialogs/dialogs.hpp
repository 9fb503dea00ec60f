#pragma once

#include <QStringList>
#include <vector>

#include "widgets/controls/message_bar.hpp"

class QDialog;

namespace certalign::widgets {

// None of these blocks: each returns at once, and calls back if the user agrees. So no job is ever
// delivered inside another's event loop, and runs go on being drawn.

/// The offers become buttons, beside Cancel. The first is the default.
void ask(QWidget* parent, const QString& question, const QString& detail,
         const std::vector<Offer>& offers);

/// Shows `content` above an accepting button and Cancel, or above Close if `accept_text` is empty.
/// The dialog deletes itself.
QDialog* open_dialog(QWidget* parent, const QString& title, QWidget* content,
                     const QString& accept_text = {});

/// Enables or disables the accepting button of such a dialog.
void allow_accepting(QDialog& dialog, bool is_allowed);

}  // namespace certalign::widgets
