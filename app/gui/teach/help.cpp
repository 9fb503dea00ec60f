#include <QApplication>
#include <QDialog>
#include <QMenuBar>
#include <QPointer>
#include <QTextBrowser>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/dialogs/manual_viewer.hpp"

namespace certalign::gui {
namespace {

constexpr auto about_text = R"(
<h2>Certalign %1</h2>
<p>Point cloud registration with a proof of optimality. Free software under the MIT licence,
built with Qt and VTK.</p>
<p>Its solvers follow five papers:</p>
<p>Ivo Ivanov and Carsten Markgraf,<br><i>Fast Globally Optimal Truncated Least Squares Point Cloud
Registration with Fixed Rotation Axis</i></p>
<p>Heng Yang and Luca Carlone,<br><i>A Polynomial-time Solution for Robust Registration with Extreme
Outlier Rates</i></p>
<p>Bang-Shien Chen, Yu-Kai Lin, Jian-Yu Chen, Chih-Wei Huang, Jann-Long Chern and Ching-Cherng
Sun,<br><i>FracGM: A Fast Fractional Programming Technique for Geman-McClure Robust
Estimator</i></p>
<p>Lei Sun,<br><i>IRON: Invariant-based Highly Robust Point Cloud Registration</i></p>
<p>Jesus Briales and Javier Gonzalez-Jimenez,<br><i>Convex Global 3D Registration with Lagrangian
Duality</i></p>
)";

QString shortcut_row(const QString& keys, const QString& effect) {
  return "<tr><td width=200>" + keys.toHtmlEscaped() + "</td><td>" + effect.toHtmlEscaped() +
         "</td></tr>";
}

QString shortcut_rows(const QMenu& menu, const QString& prefix) {
  QString rows;
  for (const QAction* action : menu.actions()) {
    // These two name the step that they would take back.
    const bool changes_text = action->objectName() == "undo" || action->objectName() == "redo";
    const QString title = changes_text ? action->text().section(' ', 0, 0) : action->text();
    const QString text = prefix + QString(title).remove('&').remove(u'…');
    if (action->menu() != nullptr) {
      rows += shortcut_rows(*action->menu(), text + ": ");
    } else if (!action->shortcut().isEmpty()) {
      const QString keys =
          QKeySequence::listToString(action->shortcuts(), QKeySequence::NativeText);
      rows += shortcut_row(QString(keys).replace("; ", " or "), text);
    }
  }
  return rows;
}

/// Read from the menus themselves, so the list cannot go stale.
QString shortcut_list(const QMenuBar& menus) {
  const auto section = [](const QString& title, const QString& rows) {
    return rows.isEmpty() ? rows
                          : "<h3>" + title + "</h3><table cellpadding=2>" + rows + "</table>";
  };
  QString html =
      section("In the 3D view", shortcut_row("Left drag, or arrows", "Orbit") +
                                    shortcut_row("Ctrl+drag", "Orbit while a tool is on") +
                                    shortcut_row("Right drag, or Shift+arrows", "Pan") +
                                    shortcut_row("Wheel, or Ctrl+Up and Down", "Zoom") +
                                    shortcut_row("Double click", "Set the pivot") +
                                    shortcut_row("Click a line", "Select its correspondence") +
                                    shortcut_row("Ctrl+click a line", "Select one more") +
                                    shortcut_row("Return", "Click on the ring in the middle"));
  html +=
      section("In a plot", shortcut_row("Left and Right", "Another threshold, cell or direction") +
                               shortcut_row("Up and Down", "Zoom the search space"));
  for (const QAction* title : menus.actions()) {
    html += section(title->text().remove('&'), shortcut_rows(*title->menu(), {}));
  }
  return html;
}

class Help : public Feature {
 public:
  explicit Help(const Workbench& workbench) : Feature(workbench) {
    QMenu& menu = frame.menu(Menu::help);
    frame.add_action(menu, "manual", tr("&Manual"), Qt::Key_F1, [this] { show_manual(); });
    frame.add_action(menu, "shortcuts", tr("&Shortcuts"), Qt::CTRL | Qt::Key_F1, [this] {
      show_text(tr("Shortcuts"), shortcut_list(*frame.menuBar()), {520, 520});
    });
    frame.add_action(menu, "about", tr("&About Certalign"), {}, [this] {
      show_text(tr("About Certalign"), QString(about_text).arg(QApplication::applicationVersion()),
                {600, 400});
    });
  }

 private:
  void show_manual() {
    if (!manual_) {
      // Beside the program, so that it is found wherever the package is unpacked.
      manual_ = new widgets::ManualViewer(
          QApplication::applicationDirPath() + "/../share/certalign/manual", &frame);
    }
    manual_->show();
    manual_->raise();
    manual_->activateWindow();
  }

  void show_text(const QString& title, const QString& html, const QSize& size) {
    auto* text = new QTextBrowser;
    text->setObjectName("help-text");
    text->document()->setDocumentMargin(14);
    text->setHtml(html);
    text->setMinimumSize(size);
    widgets::open_dialog(&frame, title, text);
  }

  QPointer<widgets::ManualViewer> manual_;
};

}  // namespace

std::unique_ptr<QObject> make_help(const Workbench& workbench) {
  return std::make_unique<Help>(workbench);
}

}  // namespace certalign::gui
