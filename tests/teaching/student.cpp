#include "tests/teaching/student.hpp"

#include <QApplication>
#include <QSignalSpy>
#include <QTest>

#include "app/gui/files/file_opening.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::test {

QStringList Student::after_step(const std::function<void()>& begin) const {
  const QSignalSpy shown(&lessons, &gui::LessonPlayer::step_shown);
  begin();
  wait_until([&] {
    return !shown.empty() ||
           (!message().isEmpty() && window.messages().kind() == widgets::MessageBar::Kind::error);
  });
  return shown.empty() ? QStringList(message()) : shown[0][0].toStringList();
}

QStringList Student::open_own(const QByteArray& text) {
  return after_step([&] { window.files().open_paths({write("my own.lesson", text)}); });
}

void Student::rest() const {
  playback.advance(1e9);
  wait_until([this] { return !bench.display.is_gliding(); });
}

void Student::hit(Qt::Key key) {
  QWidget* view =
      animation_view.isVisible() ? static_cast<QWidget*>(&animation_view) : &bench.scene;
  QApplication::setActiveWindow(&window);
  view->setFocus();
  QTest::keyClick(view, key);
}

void Student::click_handle(std::size_t id) const {
  animation_view.grab();
  const auto& handles = animation_view.handles();
  const auto handle = std::ranges::find(handles.rbegin(), handles.rend(), id, &widgets::Handle::id);
  if (handle == handles.rend()) {
    throw std::runtime_error("The theatre does not offer " + std::to_string(id));
  }
  QTest::mouseClick(&animation_view, Qt::LeftButton, {},
                    handle->shape.boundingRect().center().toPoint());
}

std::size_t Student::top_handle() const {
  animation_view.grab();
  return animation_view.handles().at(animation_view.handles().size() - 1).id;
}

double Student::reading(const QString& name) const {
  return animation_view.animation()->readings(playback.time()).at(name);
}

QString Student::caption() const {
  const widgets::Showing& showing = animation_view.showing();
  return showing.caption.isEmpty() ? animation_view.animation()->caption(showing.time)
                                   : showing.caption;
}

}  // namespace certalign::test
