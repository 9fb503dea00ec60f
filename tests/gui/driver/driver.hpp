#pragma once

#include <QTemporaryDir>
#include <functional>
#include <stdexcept>

#include "app/gui/feature.hpp"
#include "app/gui/main_window.hpp"

class QDialog;

namespace certalign::test {

/// Handles events until the condition holds, however long that takes on a loaded machine.
void wait_until(const std::function<bool()>& condition);

/// A real main window, used as a person would use it. Anything that a person could not do, such as
/// pressing a disabled button, throws and so fails the test.
class Driver {
 public:
  Driver();

  gui::MainWindow window;
  const gui::Workbench& bench = window.workbench();

  const gui::Work& work() const { return bench.document.work(); }
  const Report& report() const;
  QString message() const { return window.messages().text(); }

  template <typename Object>
  Object& find(const QString& name) const {
    auto* found = window.findChild<Object*>(name);
    if (found == nullptr) {
      throw std::runtime_error("The window has nothing called " + name.toStdString());
    }
    return *found;
  }

  /// Clicks a button, or the toolbar's button for an action.
  void click(const QString& name) const;
  /// Chooses a menu entry.
  void choose(const QString& action) const;
  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {});
  /// Replaces a field's text and presses Return.
  void type(const QString& field, const QString& text) const;
  void select(const QString& combo_box, int row) const;
  void drop(const QStringList& paths);
  static void drag(QWidget& widget, const std::vector<QPointF>& path, bool release = true);

  /// The dialog that is open, or null.
  QDialog* dialog() const;
  /// Presses the dialog's button whose text contains this, and says what the dialog said.
  QString answer(const QString& button) const;
  /// Presses the button of a banner.
  void accept_offer(const QString& prompt, const QString& text) const;
  /// Names a file in the file dialog, and agrees to replace it if the dialog asks.
  void answer_with_file(const QString& path) const;

  /// Until no job is left.
  void wait() const;
  /// Until the 3D view is complete too.
  void wait_for_scene() const;
  /// The text of every label that is visible in a widget, a line each.
  QString text_in(const QString& name) const;
  /// The pixels of the 3D view, outside its legend, whose hue is this colour's.
  int pixels_like(const QColor& colour) const;

  // Generated inputs, in a folder that goes with the driver.
  QString path(const QString& name) const { return folder_.filePath(name); }
  QString write(const QString& name, const QByteArray& bytes) const;
  QByteArray read(const QString& name) const;
  /// The two scans of the demo "object", downsampled.
  QStringList write_scans(const QString& source = "a.ply", const QString& target = "b.ply") const;
  /// Opens them, or a file of 60 pairs of which half are wrong, and solves with no time limit.
  void solve_scans();
  void solve_pairs();

 private:
  void lift_time_limit() const;

  QTemporaryDir folder_;
};

/// What `write_scans` and `solve_pairs` make their files from.
const gui::Work& scan_fixture();
const gui::Work& pair_fixture();

/// Where the build puts `certalign` and `certalign-cli`.
QString program_folder();

}  // namespace certalign::test
