#include "widgets/teaching/timeline.hpp"

#include <QAction>
#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QSlider>
#include <QToolButton>
#include <algorithm>

#include "widgets/plots/plot_axis.hpp"

namespace certalign {
namespace {

/// Spelt as it looks: "|<<".
QIcon transport_icon(std::string_view shapes, const QColor& colour) {
  QPixmap picture(64, 64);
  picture.fill(Qt::transparent);
  QPainter painter(&picture);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour);
  const auto bars = static_cast<double>(std::ranges::count(shapes, '|'));
  const double arrows = static_cast<double>(shapes.size()) - bars;
  const double bar = arrows == 0.0 ? 20.0 : 12.0;
  const double arrow = arrows > 1.0 ? 22.0 : 32.0;
  double x = 32.0 - 0.5 * (bars * bar + arrows * arrow);
  for (const char shape : shapes) {
    if (shape == '|') {
      painter.drawRect(QRectF(x + 0.2 * bar, 12.0, 0.6 * bar, 40.0));
    } else {
      const double base = shape == '>' ? x : x + arrow;
      painter.drawPolygon(QPolygonF({{base, 12.0}, {base, 52.0}, {2.0 * x + arrow - base, 32.0}}));
    }
    x += shape == '|' ? bar : arrow;
  }
  painter.end();
  return picture;
}

QString pace_title(const Pace& pace) {
  if (pace.duration > 0.0) {
    return QObject::tr("over %1 s").arg(pace.duration);
  }
  return pace.slowdown == 1.0 ? QObject::tr("real time")
                              : QObject::tr("%1× slower").arg(number_label(pace.slowdown));
}

}  // namespace

Timeline::Timeline(Playback& playback)
    : playback_(playback),
      slider_(new QSlider(Qt::Horizontal)),
      place_(new QLabel),
      pace_(new QComboBox),
      paces_{{0, 1}, {0, 10}, {0, 100}, {0, 1000}, {5}, {20}, {60}} {
  setObjectName("timeline");
  make_transport();
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(6, 2, 6, 2);
  row->setSpacing(0);
  for (QAction* action : transport_) {
    auto* button = new QToolButton;
    button->setObjectName(action->objectName() + "-key");
    button->setDefaultAction(action);
    button->setAutoRaise(true);
    button->setAutoRepeat(action->objectName().startsWith("step"));
    row->addWidget(button);
  }
  for (QWidget* part : std::initializer_list<QWidget*>{slider_, place_, pace_}) {
    row->addSpacing(8);
    row->addWidget(part, part == slider_ ? 1 : 0);
  }
  slider_->setObjectName("timeline-slider");
  slider_->setAccessibleName(tr("Place in the run"));
  place_->setObjectName("timeline-place");
  place_->setTextFormat(Qt::PlainText);
  place_->setFixedWidth(fontMetrics().horizontalAdvance("000 ms, branch and bound, thinned"));
  pace_->setObjectName("pace");
  pace_->setToolTip(tr("How fast the run is played again. “Over” gives each step the same time."));
  for (const Pace& pace : paces_) {
    pace_->addItem(pace_title(pace));
  }
  connect(slider_, &QSlider::valueChanged, &playback, &Playback::go_to_stop);
  connect(pace_, &QComboBox::activated, this,
          [this](int row_chosen) { playback_.set_pace(paces_[row_chosen]); });
  connect(&playback, &Playback::changed, this, &Timeline::follow);
  set_theme(Theme());
}

void Timeline::make_transport() {
  const auto action = [this](const char* name, const QString& text, Qt::Key key, auto triggered) {
    auto* made = new QAction(text, this);
    made->setObjectName(name);
    made->setShortcut(key);
    connect(made, &QAction::triggered, this, triggered);
    return made;
  };
  transport_ = {
      action("to-start", tr("Go to the start"), Qt::Key_BracketLeft,
             [this] { playback_.go_to_stop(0); }),
      action("step-back", tr("Step back"), Qt::Key_Comma,
             [this] { playback_.go_to_stop(playback_.stop() - 1); }),
      action("pause", tr("Pause"), Qt::Key_K,
             [this] { is_moving() ? playback_.pause() : playback_.play(); }),
      action(
          "step", tr("Step"), Qt::Key_Period,
          [this] { running_&& playback_.at_end() ? playback_.pause() : playback_.step_forward(); }),
      action("to-end", tr("Go to the end"), Qt::Key_BracketRight,
             [this] { playback_.go_to_end(); })};
}

void Timeline::set_theme(const Theme& theme) {
  static constexpr std::array shapes{"|<<", "<|", "||", "|>", ">>|"};
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    transport_[i]->setIcon(transport_icon(shapes[i], theme.text));
  }
  pause_icon_ = transport_[2]->icon();
  play_icon_ = transport_icon(">", theme.text);
  follow();
}

void Timeline::set_running(bool running) {
  running_ = running;
  follow();
}

void Timeline::show_pace() {
  if (std::ranges::find(paces_, playback_.pace()) == paces_.end()) {
    paces_.push_back(playback_.pace());
    pace_->addItem(pace_title(paces_.back()));
  }
  pace_->setCurrentIndex(
      static_cast<int>(std::ranges::find(paces_, playback_.pace()) - paces_.begin()));
}

void Timeline::follow() {
  const Recording* recording = playback_.recording();
  const bool usable = playback_.stop_count() > 0;
  for (QAction* action : transport_) {
    action->setEnabled(usable);
  }
  const QString verb = is_moving() ? tr("Pause") : playback_.at_end() ? tr("Replay") : tr("Play");
  transport_[2]->setText(verb);
  const QIcon& icon = is_moving() ? pause_icon_ : play_icon_;
  if (transport_[2]->icon().cacheKey() != icon.cacheKey()) {
    transport_[2]->setIcon(icon);
  }
  show_pace();

  const QSignalBlocker quiet(slider_);
  slider_->setEnabled(usable);
  slider_->setMaximum(std::max(playback_.stop_count() - 1, 0));
  slider_->setPageStep(std::max(playback_.stop_count() / 20, 1));
  slider_->setValue(playback_.stop());

  const Moment& now = playback_.now();
  const bool thinned = recording != nullptr && recording->thinned();
  const QString stage =
      playback_.at_end() && !running_ ? tr("the end") : QString::fromStdString(now.snapshot.stage);
  const QString place =
      seconds_label(now.seconds) + ", " + stage + (thinned ? tr(", thinned") : "");
  place_->setText(usable ? fontMetrics().elidedText(place, Qt::ElideMiddle, place_->width())
                         : tr("No recording"));
  place_->setToolTip(thinned ? tr("The run was long, so only some of its events were kept. "
                                  "Its result is not affected.")
                             : tr("The solver's own time, and its stage."));
}

}  // namespace certalign
