#pragma once

#include "app/gui/feature.hpp"
#include "app/gui/files/project/project_file.hpp"

namespace certalign::gui {

/// Saves and opens projects, titles the window, and lets no unsaved work go without a question.
class Projects : public Feature {
  Q_OBJECT

 public:
  explicit Projects(const Workbench& workbench);

  void add_closing_actions();
  void open(const QString& path, const Opener::Then& then);
  /// Opens a copy left by a crash, as work that is in no file.
  void recover(const QString& path, const Opener::Then& then);
  Project project() const;

  /// If not yet, it asks or waits, and closes the window itself once it may.
  bool may_close();

 signals:
  void used(const QStringList& paths);

 private:
  struct Request {
    QString path;
    bool recovering = false;
    ScanAnswers answers;
    Opener::Then then;
  };

  bool has_contents() const { return !document.empty() || document.experiment().ranked; }
  /// Like the opener's question, for what ends the experiment too.
  void when_closable(const Opener::Then& proceed);
  void load(const Request& request);
  void adopt(const Project& project, const Request& request);
  void ask_about(const ScanQuestion& question, const Request& request);
  void ask_to_save(const Opener::Then& proceed);
  void save(const Opener::Then& then);
  void save_as(const Opener::Then& then);
  void write(const QString& path, const Opener::Then& then);
  void offer_to_reopen(const QString& closed);
  QString title() const;

  QString open_path_;  ///< Outlasts a reset, which clears the document's.
  bool closes_when_written_ = false;
  std::optional<int> released_revision_;  ///< The user has agreed to close on this one.
};

}  // namespace certalign::gui
