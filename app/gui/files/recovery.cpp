#include "app/gui/files/recovery.hpp"

#include <QBoxLayout>
#include <QDateTime>
#include <QDir>
#include <QStandardPaths>
#include <QUuid>

#include "app/gui/files/projects.hpp"

namespace certalign::gui {

Recovery::Recovery(const Workbench& workbench, Projects& projects)
    : Feature(workbench),
      projects_(projects),
      path_(folder() + "/" + QUuid::createUuid().toString(QUuid::Id128) + "." + project_extension),
      lock_(path_ + ".lock"),
      copier_(std::make_unique<JobRunner>()) {
  QDir().mkpath(folder());
  offer_abandoned();
  lock_.tryLock(0);
  delay_.setSingleShot(true);
  delay_.setInterval(std::chrono::seconds(2));
  connect(&delay_, &QTimer::timeout, this, &Recovery::keep_copy);
  connect(&document, &Document::saved_state_changed, this, [this] {
    if (!delay_.isActive()) {
      delay_.start();
    }
  });
  connect(copier_.get(), &JobRunner::failed, this, [this](int, const QString& message) {
    confirm(tr("No copy is being kept for after a crash. %1").arg(message));
  });
}

Recovery::~Recovery() {
  copier_.reset();
  QFile::remove(path_);
}

QString Recovery::folder() {
  return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery";
}

void Recovery::keep_copy() {
  const std::optional<Project> unsaved =
      document.has_unsaved_work() ? std::optional(projects_.project()) : std::nullopt;
  copier_->start(
      {.title = tr("Copying the work"), .task = [unsaved, path = path_](const RunControl&) {
         if (unsaved) {
           write_project(path, *unsaved);
         } else {
           QFile::remove(path);
         }
         return JobRunner::Finish();
       }});
}

void Recovery::offer_abandoned() {
  const QStringList pattern{"*." + QString(project_extension)};
  for (const QFileInfo& copy : QDir(folder()).entryInfoList(pattern, QDir::Files, QDir::Time)) {
    const QString path = copy.filePath();
    QLockFile probe(path + ".lock");
    probe.setStaleLockTime(0);
    if (!probe.tryLock(0)) {
      continue;
    }
    // A bar of its own, since opening files from the command line clears the window's.
    auto* offer = new widgets::MessageBar;
    offer->setObjectName("recovery-offer");
    appearance.apply_theme(offer);
    qobject_cast<QBoxLayout*>(frame.centralWidget()->layout())->insertWidget(0, offer);
    const auto restore = [this, path, offer] {
      projects_.recover(path, [this, path, offer] {
        QFile::remove(path_);
        QFile::rename(path, path_);
        offer->dismiss();
      });
    };
    const auto discard = [path, offer] {
      QFile::remove(path);
      offer->dismiss();
    };
    offer->post(widgets::MessageBar::Kind::warning,
                tr("Certalign ended unexpectedly, with unsaved work from %1.")
                    .arg(QLocale().toString(copy.lastModified(), QLocale::ShortFormat)),
                {{tr("Restore"), restore}, {tr("Discard"), discard}});
    return;
  }
}

}  // namespace certalign::gui
