#include "app/gui/teach/presentation.hpp"

#include <QLabel>
#include <QScreen>

#include "app/gui/teach/lessons/lesson_player.hpp"
#include "app/gui/teach/watching.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/result/result_words.hpp"

namespace certalign::gui {

Presentation::Presentation(const Workbench& workbench, Watching& watching, LessonPlayer& lessons)
    : Feature(workbench),
      watching_(watching),
      lessons_(lessons),
      verdict_(widgets::paragraph("presented-verdict")) {
  add_switch(frame.menu(Menu::view), "presentation", tr("Prese&ntation Mode"), Qt::Key_F11,
             [this](bool on) { present(on); });
  add_switch(frame.menu(Menu::view), "large-view", tr("Large &View"), Qt::Key_X, [this](bool on) {
    is_large_ = on;
    arrange();
  });
  verdict_->setContentsMargins(10, 4, 10, 4);
  verdict_->setFont(widgets::scaled_font(frame.font(), 1.15));
  frame.add_widget(Area::above_scene, verdict_);
  connect(&watching, &Watching::stage_changed, this, &Presentation::arrange);
  connect(&lessons, &LessonPlayer::step_changed, this, &Presentation::arrange);
  connect(&document, &Document::was_reset, this, &Presentation::arrange);
  follow_document([this] { show_verdict(); });
}

void Presentation::present(bool on) {
  constexpr double presentation_scale = 1.4;
  is_presenting_ = on;
  if (on) {
    state_before_ = frame.windowState();
    place_before_ = frame.geometry();
  }
  arrange();
  widgets::ThemeChoice choice = appearance.theme().choice;
  choice.scale = on ? presentation_scale : 1.0;
  appearance.choose(choice);
  frame.setWindowState(on ? state_before_ | Qt::WindowFullScreen : state_before_);
  // A window manager does this itself, but a kiosk or a virtual display may have none.
  if (on || state_before_ == Qt::WindowNoState) {
    frame.setGeometry(on ? frame.screen()->geometry() : place_before_);
  }
}

void Presentation::arrange() {
  const bool has_animation_view = watching_.stage() != AnimationKind::none;
  const bool is_plain = !is_presenting_ && !has_animation_view;
  const QStringList named = lessons_.views();
  const PanelVisibility shown{
      .bars = !is_presenting_ || !has_animation_view,
      .status = !is_presenting_,
      .left = (is_plain && !lessons_.is_open() && (!is_large_ || document.shows_survey())) ||
              named.contains("settings"),
      .right = is_plain || named.contains("result"),
      .tabs = !has_animation_view && (!is_large_ || lessons_.is_open() || document.shows_survey()),
      .view_tools = is_plain};
  frame.set_panel_visibility(shown);
  lessons_.place_card(is_presenting_ && !has_animation_view && !shown.left && !shown.right);
  needs_verdict_ = !has_animation_view && !shown.right;
  show_verdict();
}

/// In the hidden result's place. The animation view's last caption has it too.
void Presentation::show_verdict() {
  const bool is_shown = needs_verdict_ && document.result_fits() && !document.outdated();
  verdict_->setVisible(is_shown);
  if (is_shown) {
    const widgets::ResultWords words =
        widgets::words_for(document.report(), work().inspection.unit);
    QStringList parts{words.verdict ? widgets::verdict_title(*words.verdict) : words.stand_in,
                      words.proof, words.reason};
    parts.removeAll(QString());
    verdict_->setText(parts.join("  ·  "));
  }
}

}  // namespace certalign::gui
