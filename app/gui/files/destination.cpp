#include "app/gui/files/destination.hpp"

#include <QBuffer>
#include <QFileInfo>

#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/atomic_file.hpp"
#include "widgets/dialogs/dialogs.hpp"

namespace certalign::gui {

void choose_output(QWidget& window, const Work& work, const widgets::FileChoice& choice,
                   const std::function<void(const QString&)>& chosen) {
  const std::vector inputs{native_path(work.source.origin.path),
                           native_path(work.target.origin.path), native_path(work.pairs_path)};
  widgets::choose_destination(&window, choice, [&window, inputs, chosen](const QString& path) {
    if (!io::would_overwrite(native_path(path), inputs)) {
      chosen(path);
      return;
    }
    widgets::ask(
        &window,
        QObject::tr("%1 is an input of this registration.").arg(QFileInfo(path).fileName()),
        QObject::tr("Replacing it destroys the data that you opened."),
        {{QObject::tr("&Keep the Input"), [] {}},
         {QObject::tr("&Replace It"), [chosen, path] { chosen(path); }}});
  });
}

void write_png(const QString& path, const QImage& picture) {
  QBuffer encoded;
  if (!picture.save(&encoded, "PNG")) {
    throw FileError("Cannot write " + path.toStdString() + ": there is no picture to save.");
  }
  io::write_file(native_path(path), encoded.data().toStdString());
}

QString output_stem(const Work& work) {
  const QString name = work.source.cloud ? work.source.name : work.title;
  const QString stem = QFileInfo(QString(name).replace('/', '-')).completeBaseName();
  return stem.isEmpty() ? "registration" : stem;
}

QString output_stem(const SurveyWork& survey) {
  return survey.title.isEmpty() ? "survey" : output_stem(Work{.title = survey.title});
}

}  // namespace certalign::gui
