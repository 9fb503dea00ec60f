#pragma once

#include <QStringList>
#include <functional>
#include <vector>

#include "engine/io/read_options.hpp"
#include "widgets/panels/message_bar.hpp"

class QDialog;

namespace certalign {

// None of these blocks: each returns at once, and calls back if the user agrees. So no job is ever
// delivered inside another's event loop, and runs go on being drawn.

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

/// The offers become buttons, beside Cancel. The first is the default.
void ask(QWidget* parent, const QString& question, const QString& detail,
         const std::vector<Offer>& offers);

/// Shows `content` above an accepting button and Cancel, or above Close if `accept_text` is empty.
/// The dialog deletes itself.
QDialog* open_dialog(QWidget* parent, const QString& title, QWidget* content,
                     const QString& accept_text = {});

/// Offers a choice of columns beside the file's first rows.
void choose_columns(QWidget* parent, const QString& explanation, const ColumnQuestion& question,
                    const std::function<void(const std::vector<std::size_t>&)>& chosen);

}  // namespace certalign
