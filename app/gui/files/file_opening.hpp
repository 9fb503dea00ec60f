#pragma once

#include <QStringList>
#include <vector>

#include "app/gui/feature.hpp"
#include "app/gui/jobs/input_files.hpp"

namespace certalign::widgets {
class WelcomePage;
}  // namespace certalign::widgets

namespace certalign::gui {

/// Every way in for files: the File menu, a drop, the recent list and the empty window.
class FileOpening : public Feature {
  Q_OBJECT

 public:
  explicit FileOpening(const Workbench& workbench);

  /// Clouds, a folder, a pair file, a matrix, a project or a lesson. `then` is called once they are
  /// open.
  void open(std::vector<FileToOpen> files, const Opener::Then& then = {});
  void open_paths(const QStringList& paths);
  /// Puts files that belong together at the top of the recent list.
  void remember(const QStringList& paths);
  /// What the dialog that asks for a table's columns last said.
  const QString& open_question() const { return question_; }

 signals:
  void project_chosen(const QString& path, const certalign::gui::Opener::Then& then);
  void lesson_chosen(const QString& path, const certalign::gui::Opener::Then& then);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void add_actions();
  QAction* add_chooser(const ActionOrName& which, const QString& text, InputRole role);
  /// On the worker. A folder with only two clouds opens as any two do.
  JobRunner::Finish opening_of(const std::vector<FileToOpen>& files,
                               const std::vector<surveying::Input>& scans, const Opener::Then& then,
                               const RunControl& control);
  bool can_add_scans() const;
  /// Two open clouds become a survey.
  void add_to_survey(const QStringList& paths);
  void ask_for_columns(const std::vector<FileToOpen>& files, std::size_t which,
                       const io::AmbiguousColumns& problem, const Opener::Then& then);
  void take(const Inputs& inputs, const Opener::Then& then);
  void offer_automatic_lengths();
  void take_poses(const Inputs& inputs);
  void show_recent();

  widgets::WelcomePage* welcome_;
  QString question_;
  QMenu* recent_menu_ = nullptr;
};

}  // namespace certalign::gui
