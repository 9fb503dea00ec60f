#include "widgets/dialogs/dialogs.hpp"

#include <QDialogButtonBox>
#include <QFileDialog>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QRegularExpression>
#include <QSettings>
#include <QVBoxLayout>

#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"

namespace certalign::widgets {
namespace {

void open_file_dialog(QWidget* parent, const FileChoice& choice, QFileDialog::FileMode mode,
                      const std::function<void(const QStringList&)>& chosen) {
  auto* dialog = new QFileDialog(parent, choice.title, QSettings().value("folder").toString());
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setFileMode(mode);
  dialog->setNameFilters(choice.filters);
  dialog->setOption(QFileDialog::ShowDirsOnly, mode == QFileDialog::Directory);
  if (mode == QFileDialog::AnyFile) {
    const auto follow_filter = [dialog](const QString& filter) {
      dialog->setDefaultSuffix(QRegularExpression(R"(\*\.(\w+))").match(filter).captured(1));
    };
    follow_filter(choice.filters.value(0));
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog, follow_filter);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->selectFile(choice.suggested);
  }
  QObject::connect(dialog, &QFileDialog::accepted, parent, [dialog, chosen] {
    if (const QStringList paths = dialog->selectedFiles(); !paths.isEmpty()) {
      QSettings().setValue("folder", QFileInfo(paths.first()).path());
      chosen(paths);
    }
  });
  dialog->open();
}

}  // namespace

void choose_files(QWidget* parent, const FileChoice& choice,
                  const std::function<void(const QStringList&)>& chosen) {
  open_file_dialog(parent, choice, QFileDialog::ExistingFiles, chosen);
}

void choose_file(QWidget* parent, const FileChoice& choice,
                 const std::function<void(const QString&)>& chosen) {
  open_file_dialog(parent, choice, QFileDialog::ExistingFile,
                   [chosen](const QStringList& paths) { chosen(paths.first()); });
}

void choose_folder(QWidget* parent, const QString& title,
                   const std::function<void(const QString&)>& chosen) {
  open_file_dialog(parent, {.title = title}, QFileDialog::Directory,
                   [chosen](const QStringList& paths) { chosen(paths.first()); });
}

void choose_destination(QWidget* parent, const FileChoice& choice,
                        const std::function<void(const QString&)>& chosen) {
  open_file_dialog(parent, choice, QFileDialog::AnyFile,
                   [chosen](const QStringList& paths) { chosen(paths.first()); });
}

namespace {

/// The press that accepts a dialog may also have had a typed value refused. Then the dialog stays,
/// once, so that the reason can be read.
bool has_unread_refusal(const QDialog& dialog) {
  bool unread = false;
  for (QLabel* label : dialog.findChildren<QLabel*>()) {
    if (label->isVisible() && label->property("role").toString() == "refusal") {
      unread = unread || label->property("read").toString() != label->text();
      label->setProperty("read", label->text());
    }
  }
  return unread;
}

}  // namespace

void ask(QWidget* parent, const QString& question, const QString& detail,
         const std::vector<Offer>& offers) {
  auto* box = new QMessageBox(QMessageBox::NoIcon, "Certalign", {}, QMessageBox::Cancel, parent);
  box->setAttribute(Qt::WA_DeleteOnClose);
  box->button(QMessageBox::Cancel)->setIcon({});
  box->setTextFormat(Qt::RichText);
  box->setText("<p><b>" + question.toHtmlEscaped() + "</b></p><p>" + detail.toHtmlEscaped() +
               "</p>");
  for (const Offer& offer : offers) {
    QPushButton* button = box->addButton(offer.text, QMessageBox::AcceptRole);
    // Queued, so that this box has gone before the next one comes.
    QObject::connect(button, &QPushButton::clicked, parent, offer.accepted, Qt::QueuedConnection);
    if (&offer == &offers.front()) {
      box->setDefaultButton(button);
      set_style_property(*button, "role", "primary");
    }
  }
  box->open();
}

QDialog* open_dialog(QWidget* parent, const QString& title, QWidget* content,
                     const QString& accept_text) {
  auto* dialog = new QDialog(parent);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle(title);
  auto* buttons = new QDialogButtonBox(accept_text.isEmpty() ? QDialogButtonBox::Close
                                                             : QDialogButtonBox::Cancel);
  if (!accept_text.isEmpty()) {
    QPushButton* accept = buttons->addButton(accept_text, QDialogButtonBox::AcceptRole);
    accept->setObjectName("accept");
    accept->setProperty("role", "primary");
    accept->setDefault(true);
  }
  for (QAbstractButton* button : buttons->buttons()) {
    button->setIcon({});
  }
  QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, [dialog] {
    if (!has_unread_refusal(*dialog)) {
      dialog->accept();
    }
  });
  QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
  auto* column = new QVBoxLayout(dialog);
  column->setContentsMargins(18, 16, 18, 14);
  column->setSpacing(14);
  column->addWidget(content, 1);
  column->addWidget(buttons);
  dialog->open();
  return dialog;
}

void allow_accepting(QDialog& dialog, bool is_allowed) {
  const auto* box = dialog.findChild<QDialogButtonBox*>();
  for (QAbstractButton* button : box->buttons()) {
    button->setEnabled(is_allowed || box->buttonRole(button) != QDialogButtonBox::AcceptRole);
  }
}

}  // namespace certalign::widgets
