#include "tests/gui/driver/driver.hpp"

#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QDropEvent>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QMimeData>
#include <QPushButton>
#include <QSettings>
#include <QTest>
#include <QToolBar>
#include <QWindow>

#include "app/gui/paths.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/widgets/pixels.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::test {
namespace {

void require(bool holds, const QString& complaint) {
  if (!holds) {
    qWarning("%s", qPrintable(complaint));
    throw std::runtime_error(complaint.toStdString());
  }
}

template <typename Widget>
Widget& usable(Widget& widget) {
  require(widget.isVisible() && widget.isEnabled(), widget.objectName() + " cannot be used.");
  return widget;
}

}  // namespace

void wait_until(const std::function<bool()>& condition) {
  do {
    QTest::qWait(5);
  } while (!condition());
}

Driver::Driver() {
  QSettings().clear();
  window.show();
  wait_until([this] { return window.windowHandle()->isExposed(); });
}

const Report& Driver::report() const {
  require(bench.document.result() != nullptr, "There is no result. " + message());
  return bench.document.result()->report;
}

void Driver::click(const QString& name) const {
  QWidget* button = window.findChild<QAbstractButton*>(name);
  if (button == nullptr) {
    button = window.toolbar().widgetForAction(&find<QAction>(name));
  }
  QTest::mouseClick(&usable(*button), Qt::LeftButton, {}, {8, button->height() / 2});
}

void Driver::choose(const QString& action) const {
  require(find<QAction>(action).isEnabled(), action + " is disabled.");
  find<QAction>(action).trigger();
}

void Driver::press(Qt::Key key, Qt::KeyboardModifiers modifiers) {
  // Other tests' windows may have taken the display's focus.
  QApplication::setActiveWindow(&window);
  bench.scene.setFocus();
  QTest::keyClick(&bench.scene, key, modifiers);
}

void Driver::type(const QString& field, const QString& text) const {
  QLineEdit* edit = dialog() != nullptr ? dialog()->findChild<QLineEdit*>(field) : nullptr;
  const bool in_dialog = edit != nullptr;
  edit = &usable(in_dialog ? *edit : find<QLineEdit>(field));
  edit->selectAll();
  QTest::keyClick(edit, Qt::Key_Backspace);
  QTest::keyClicks(edit, text);
  if (in_dialog) {
    emit edit->editingFinished();  // Return would accept the dialog.
  } else {
    QTest::keyClick(edit, Qt::Key_Return);
  }
}

void Driver::select(const QString& combo_box, int row) const {
  QComboBox& box = usable(find<QComboBox>(combo_box));
  require(box.model()->index(row, 0).flags().testFlag(Qt::ItemIsEnabled), "No such choice.");
  box.setCurrentIndex(row);
  emit box.activated(row);
}

void Driver::drop(const QStringList& paths) {
  QList<QUrl> urls;
  for (const QString& dropped : paths) {
    urls << QUrl::fromLocalFile(dropped);
  }
  QMimeData files;
  files.setUrls(urls);
  QDragEnterEvent enter(window.rect().center(), Qt::CopyAction, &files, Qt::LeftButton, {});
  QApplication::sendEvent(&window, &enter);
  require(enter.isAccepted(), "The window refused the drag.");
  QDropEvent release(window.rect().center(), Qt::CopyAction, &files, Qt::LeftButton, {});
  QApplication::sendEvent(&window, &release);
  wait();
}

void Driver::drag(QWidget& widget, const std::vector<QPointF>& path, bool release) {
  QTest::mousePress(&usable(widget), Qt::LeftButton, {}, path.front().toPoint());
  for (const QPointF& place : path) {
    QMouseEvent move(QEvent::MouseMove, place, widget.mapToGlobal(place), {}, Qt::LeftButton, {});
    QApplication::sendEvent(&widget, &move);
  }
  if (release) {
    QTest::mouseRelease(&widget, Qt::LeftButton, {}, path.back().toPoint());
  }
}

QDialog* Driver::dialog() const {
  QDialog* newest = nullptr;
  for (QDialog* candidate : window.findChildren<QDialog*>()) {
    newest = candidate->isVisible() ? candidate : newest;
  }
  return newest;
}

QString Driver::answer(const QString& button) const {
  QTest::qWait(1);
  require(dialog() != nullptr, "No dialog offers " + button + ". " + message());
  QString said;
  for (const QLabel* label : dialog()->findChildren<QLabel*>()) {
    said += label->text() + "\n";
  }
  for (QPushButton* candidate : dialog()->findChildren<QPushButton*>()) {
    if (candidate->text().remove('&').startsWith(button)) {
      QTest::mouseClick(&usable(*candidate), Qt::LeftButton);
      wait();
      return said;
    }
  }
  require(false, "The dialog has no button " + button + ": " + said);
  return said;
}

void Driver::accept_offer(const QString& prompt, const QString& text) const {
  for (QPushButton* button : find<QWidget>(prompt).findChildren<QPushButton*>()) {
    if (!button->isHidden() && button->text().remove('&').startsWith(text)) {
      QTest::mouseClick(button, Qt::LeftButton);
      wait();
      return;
    }
  }
  require(false, "Nothing offers " + text);
}

void Driver::answer_with_file(const QString& path) const {
  QTest::qWait(1);
  auto* files = qobject_cast<QFileDialog*>(dialog());
  require(files != nullptr, "No file dialog is open.");
  files->setOption(QFileDialog::DontConfirmOverwrite);
  files->findChild<QLineEdit*>("fileNameEdit")->setText(path);
  static_cast<QDialog*>(files)->accept();
  require(!files->isVisible(), "The file dialog refused " + path);
  wait();
}

void Driver::wait() const {
  wait_until([this] { return gui::is_idle(bench); });
}

void Driver::wait_for_scene() const {
  wait();
  wait_until([this] { return bench.scene.is_settled(); });
}

QString Driver::text_in(const QString& name) const {
  QStringList lines;
  for (const QLabel* label : find<QWidget>(name).findChildren<QLabel*>()) {
    if (label->isVisible()) {
      lines << label->text();
    }
  }
  return lines.join('\n');
}

int Driver::pixels_like(const QColor& colour) const {
  const widgets::SceneOptions options = bench.scene.options();
  widgets::SceneOptions bare = options;
  bare.show_legend = bare.show_axes = false;
  bench.scene.set_options(bare);
  const QImage picture = bench.scene.picture();
  bench.scene.set_options(options);
  return pixels_of_hue(picture, colour, 20);
}

QString Driver::write(const QString& name, const QByteArray& bytes) const {
  QFile file(path(name));
  require(file.open(QIODevice::WriteOnly) && file.write(bytes) == bytes.size(), file.errorString());
  return path(name);
}

QByteArray Driver::read(const QString& name) const {
  QFile file(path(name));
  require(file.open(QIODevice::ReadOnly), name + ": " + file.errorString());
  return file.readAll();
}

QStringList Driver::write_scans(const QString& source, const QString& target) const {
  io::write_cloud(gui::native_path(path(source)), *scan_fixture().source.cloud);
  io::write_cloud(gui::native_path(path(target)), *scan_fixture().target.cloud);
  return {path(source), path(target)};
}

void Driver::solve_scans() {
  drop(write_scans());
  lift_time_limit();
  click("register");
  wait();
}

void Driver::solve_pairs() {
  io::write_pairs(gui::native_path(path("pairs.txt")), *pair_fixture().pairs);
  drop({path("pairs.txt")});
  lift_time_limit();
  type("threshold", QString::number(*pair_fixture().settings.threshold));
  click("register");
  wait();
}

void Driver::lift_time_limit() const {
  if (!find<QWidget>("time-limit").isVisible()) {
    click("advanced");
  }
  type("time-limit", "1e6");
}

const gui::Work& scan_fixture() {
  static const gui::Work fixture = [] {
    gui::Work work = gui::work_of_demo("object");
    for (const widgets::CloudRole role : widgets::cloud_roles) {
      const std::vector<Vector3>& points = work.scan(role).cloud->points;
      const auto downsampled = std::make_shared<Cloud>();
      for (std::size_t index = 0; index < points.size(); index += points.size() / 4000) {
        downsampled->points.push_back(points[index]);
        downsampled->intensities.push_back(static_cast<float>(index % 256));
      }
      work.scan(role) = gui::Scan::of({}, downsampled);
    }
    return work;
  }();
  return fixture;
}

const gui::Work& pair_fixture() {
  static const gui::Work fixture = [] {
    const synthetic::Problem problem =
        synthetic::generate_problem({.pairs = 60, .clutter = synthetic::Clutter::box});
    return gui::Work{.pairs = std::make_shared<Correspondences>(problem.pairs),
                     .settings = {.threshold = 0.06},
                     .truth = problem.truth};
  }();
  return fixture;
}

QString program_folder() { return QApplication::applicationDirPath() + "/../bin"; }

}  // namespace certalign::test
