#pragma once

#include <QStringList>
#include <functional>
#include <memory>

#include "app/gui/window_frame.hpp"
#include "app/gui/workbench.hpp"

namespace certalign::gui {

class FileOpening;
struct Teaching;

/// Makes the parts and connects them. Everything that the window does is in a feature.
class MainWindow : public WindowFrame {
 public:
  MainWindow();
  ~MainWindow() override;

  const Workbench& workbench() const;
  FileOpening& files() const;
  Teaching& teaching() const;

  /// For a person at the window rather than a script: restores the window's place, keeps a copy of
  /// unsaved work, and offers back what a crash left.
  void begin_interactive_use();

 protected:
  void closeEvent(QCloseEvent* event) override;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace certalign::gui
