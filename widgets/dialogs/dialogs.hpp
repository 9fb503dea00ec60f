#pragma once

#include <QStringList>
#include <QWidget>
#include <functional>
#include <vector>

#include "widgets/controls/message_bar.hpp"

class QDialog;

namespace certalign::widgets {

// Like those of dialogs.hpp, these return at once, and call back only if the user agrees.

struct FileChoice {
  QString title;
  QStringList filters;  ///< "Matrix (*.txt)". A filter's first extension is added to a bare name.
  QString suggested;    ///< A name to save under.
};

void choose_files(QWidget* parent, const FileChoice& choice,
                  const std::function<void(const QStringList&)>& chosen);
void choose_file(QWidget* parent, const FileChoice& choice,
                 const std::function<void(const QString&)>& chosen);
void choose_folder(QWidget* parent, const QString& title,
                   const std::function<void(const QString&)>& chosen);
void choose_destination(QWidget* parent, const FileChoice& choice,
                        const std::function<void(const QString&)>& chosen);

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
