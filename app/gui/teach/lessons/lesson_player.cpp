#include "app/gui/teach/lessons/lesson_player.hpp"

#include <QTabWidget>

#include "app/gui/teach/lessons/lesson_file.hpp"
#include "app/gui/teach/replay.hpp"
#include "app/gui/teach/watching.hpp"
#include "engine/base/errors.hpp"
#include "widgets/animation/animation_view.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/panels/welcome_page.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/teaching/lesson_card.hpp"
#include "widgets/teaching/search/space_plot.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

LessonPlayer::LessonPlayer(const Workbench& workbench, Replay& replay, Watching& watching)
    : Feature(workbench), replay_(replay), watching_(watching), card_(new widgets::LessonCard) {
  place_card(false);
  appearance.apply_theme(card_);
  add_menu();
  connect(card_, &widgets::LessonCard::turned, this, &LessonPlayer::turn);
  connect(card_, &widgets::LessonCard::closed, this, &LessonPlayer::close);
  // A step that opens its own problem begins the lesson again straight afterwards.
  connect(&document, &Document::was_reset, this, &LessonPlayer::close);
}

void LessonPlayer::add_menu() {
  QMenu& menu = frame.menu(Menu::demos);
  menu.addSeparator();
  QMenu& welcome = controls.welcome->lesson_menu();
  int number = 0;
  for (const QString& path : built_in_lessons()) {
    const QString title = widgets::without_mnemonics(read_lesson(path).title);
    QString digits = QString::number(++number);
    digits.insert(digits.size() - 1, '&');
    welcome.addAction(frame.add_action(menu, QString("lesson-%1").arg(number),
                                       tr("Lesson %1: %2").arg(digits, title), {},
                                       [this, path] { open(path); }));
  }
  frame.add_action(menu, "open-lesson", tr("&Open a Lesson…"), {}, [this] {
    widgets::choose_file(
        &frame,
        {.title = tr("Open a lesson"),
         .filters = {tr("Lessons (*.%1)").arg(lesson_extension), tr("All files (*)")}},
        [this](const QString& path) { open(path); });
  });
  // These are the keys that a presenter's remote control sends.
  const std::array turns{
      frame.add_action(menu, "next-step", tr("&Next Step"), Qt::Key_PageDown, [this] { turn(1); }),
      frame.add_action(menu, "previous-step", tr("&Previous Step"), Qt::Key_PageUp,
                       [this] { turn(-1); })};
  for (QAction* action : turns) {
    action->setEnabled(false);
    connect(card_, &widgets::LessonCard::open_changed, action, &QAction::setEnabled);
  }
}

void LessonPlayer::place_card(bool beside) {
  frame.add_widget(beside ? Area::scene : Area::above_scene, card_);
  card_->set_upright(beside);
  card_->setVisible(lesson_.has_value());
}

void LessonPlayer::open_at(const QString& path, std::size_t place, const Opener::Then& then) {
  try {
    const Lesson lesson = read_lesson(path);
    if (place >= lesson.steps.size()) {
      throw UsageError(tr("The lesson “%1” has only %2.")
                           .arg(lesson.title, widgets::count_of(lesson.steps.size(), "step"))
                           .toStdString());
    }
    go_to(lesson, place, then);
  } catch (const Error& error) {
    frame.messages().error(widgets::qt_text(error.what()));
  }
}

QString LessonPlayer::sequel() const {
  const QStringList paths = built_in_lessons();
  return paths.contains(lesson_->file) ? paths.value(paths.indexOf(lesson_->file) + 1) : QString();
}

void LessonPlayer::turn(int by) {
  if (lesson_ && place_ + by < lesson_->steps.size()) {
    go_to(Lesson(*lesson_), place_ + by);
  } else if (lesson_ && by > 0 && !sequel().isEmpty()) {
    open(sequel());
  }
}

QStringList LessonPlayer::views() const {
  return lesson_ ? lesson_->steps[place_].setup.views : QStringList();
}

std::optional<std::pair<double, double>> LessonPlayer::span() const {
  const widgets::SharedAnimation& animation = watching_.animation_view().animation();
  if (!lesson_ || !animation) {
    return std::nullopt;
  }
  const LessonStep& step = lesson_->steps[place_];
  const widgets::NamedNumbers marks = animation->marks();
  const auto time_of = [&marks](const QString& mark, double otherwise) {
    return marks.contains(mark) ? marks.at(mark) : otherwise;
  };
  const double from = time_of(step.from, 0.0);
  return std::pair(from, std::max(from, time_of(step.until, animation->length())));
}

void LessonPlayer::close() {
  opened_.reset();
  opened_work_ = {};
  if (std::exchange(lesson_, std::nullopt)) {
    card_->clear();
    watching_.set_stage(AnimationKind::none);
    replay_.playback().set_pace({});
    replay_.show_views({});
    replay_.select_cell(std::nullopt);
    set_view_options(widgets::PairColouring::state, true);
    emit step_changed();
  }
}

void LessonPlayer::go_to(const Lesson& lesson, std::size_t place, const Opener::Then& then) {
  const LessonProblem problem = *lesson.steps[place].setup.problem;
  const auto begin = [this, lesson, place, then] {
    lesson_ = lesson;
    place_ = place;
    begin_step();
    if (then) {
      then();
    }
  };
  if (opened_ == problem && lesson_->file == lesson.file) {
    reader.discard();  // A later step's problem may be on its way.
    begin();
    return;
  }
  opener.open(
      tr("Setting up the lesson"),
      [problem, title = lesson.title](const RunControl&) {
        Work made = problem.make_work();
        made.title = title;
        return made;
      },
      [this, problem, begin] {
        opened_ = problem;
        opened_work_ = work();
        if (problem.has_object) {
          scene.set_up_direction(work().truth->rotation * Vector3::UnitZ());
        }
        begin();
      });
}

void LessonPlayer::set_view_options(widgets::PairColouring colouring, bool shows_inset) {
  widgets::SceneOptions options = scene.options();
  options.show_inset = shows_inset;
  options.pair_colouring = colouring;
  options.pair_filter = widgets::PairFilter::all;
  scene.set_options(options);
}

void LessonPlayer::begin_step() {
  const LessonStep& step = lesson_->steps[place_];
  // A user's own lesson is shown as it was written.
  const auto in_palette = [this](const QString& text) {
    return lesson_->file.startsWith(':') ? appearance.theme().in_palette(text) : text;
  };
  card_->show_page({.lesson = lesson_->title,
                    .step = step.title,
                    .number = static_cast<int>(place_) + 1,
                    .count = static_cast<int>(lesson_->steps.size()),
                    .text = in_palette(step.text),
                    .task = in_palette(step.task),
                    .formula = step.formula,
                    .citation = step.citation,
                    .sequel = sequel().isEmpty() ? QString() : read_lesson(sequel()).title});
  frame.messages().dismiss();
  replay_.select_cell(std::nullopt);
  watching_.set_stage(AnimationKind::none);
  replay_.playback().go_to_end();
  show_views(step.setup.views);
  display.end_preview();
  display.set_blend(step.setup.blend);
  set_view_options(step.setup.colouring, false);

  // Whatever was tried in the last step, this one starts from its own work.
  Work wanted = opened_work_;
  wanted.settings = step.setup.applied_to(wanted.settings);
  if (!wanted.runs_like(work()) || wanted.settings != work().settings) {
    document.edit(tr("go to the lesson's step"), wanted);
  }
  if (!runs.recording()) {
    runs.run();
  }
  const auto is_still_on = [this, file = lesson_->file, place = place_] {
    return lesson_ && lesson_->file == file && place_ == place;
  };
  const auto finish = [this, is_still_on] {
    if (is_still_on()) {
      finish_step();
    }
  };
  watching_.set_stage(step.setup.stage);
  emit step_changed();
  if (step.setup.stage == AnimationKind::none) {
    runs.with_result(finish);
  } else {
    runs.with_result([] {});
    watching_.when_staged(finish);
  }
}

void LessonPlayer::show_views(const QStringList& names) {
  QStringList plots = names;
  plots.removeIf(
      [known = lesson_plot_names()](const QString& name) { return !known.contains(name); });
  replay_.show_views(plots);
  QTabWidget& tabs = frame.tabs();
  for (int tab = 0; tab < tabs.count(); ++tab) {
    if (names.contains(tabs.tabText(tab), Qt::CaseInsensitive)) {
      tabs.setCurrentIndex(tab);
    }
  }
}

/// The claims are about where the step comes to rest, or else about where it begins to play.
void LessonPlayer::finish_step() {
  const LessonStep& step = lesson_->steps[place_];
  widgets::Playback& playback = replay_.playback();
  const std::optional<std::pair<double, double>> staged = span();
  const std::vector<Step>& steps = playback.schedule().steps();
  if (staged) {
    playback.go_to(staged->second);
  } else if (step.pause && steps.size() > 1) {
    playback.go_to_step(steps[qRound(*step.pause * static_cast<double>(steps.size() - 2))]);
  }
  replay_.views().space().set_zoom(step.zoom);
  if (const auto cell =
          step.cell ? widgets::example_cell(playback.now(), *step.cell) : std::nullopt) {
    replay_.select_cell(cell->id);
  }
  if (step.rival) {
    controls.show_rival->trigger();
  }
  const QStringList refutations = check_claims();
  if (!refutations.empty() && (staged || step.setup.stage == AnimationKind::none)) {
    frame.messages().post(widgets::MessageBar::Kind::warning,
                          tr("This run does not bear out the text of %1: %2.")
                              .arg(lesson_->file, refutations.join("; ")));
  }
  playback.set_pace({.duration = step.play.value_or(0.0)});
  if (staged && staged->first < staged->second) {
    playback.go_to(staged->first);
    playback.play_until(staged->second);
  } else if (step.play) {
    playback.play();
  }
  emit step_shown(refutations);
}

QStringList LessonPlayer::check_claims() const {
  const Report report = document.report();
  const widgets::Playback& playback = replay_.playback();
  const widgets::SharedAnimation& animation = watching_.animation_view().animation();
  const Observed observed{
      report, playback.now(), replay_.selected_cell(),
      animation ? animation->readings(playback.time()) : widgets::NamedNumbers()};
  QStringList refutations;
  for (const Claim& claim : lesson_->steps[place_].claims) {
    if (const auto found = refutation(claim, observed)) {
      refutations << *found;
    }
  }
  return refutations;
}

}  // namespace certalign::gui
