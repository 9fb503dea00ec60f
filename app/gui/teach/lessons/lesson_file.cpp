#include "app/gui/teach/lessons/lesson_file.hpp"

#include <QDir>
#include <QFile>
#include <QRegularExpression>
#include <QTextStream>
#include <algorithm>
#include <map>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/solvers/solver_table.hpp"
#include "engine/synthetic/demos.hpp"
#include "widgets/teaching/solver_views.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

constexpr qint64 most_lesson_bytes = 1 << 20;

std::size_t place_among(const QString& word, const QStringList& choices) {
  if (!choices.contains(word)) {
    throw UsageError(QString("'%1' is none of: %2.").arg(word, choices.join(", ")).toStdString());
  }
  return choices.indexOf(word);
}

double number_within(const QString& text, double least, double most) {
  const std::optional<double> number = parse_number(text.toStdString());
  if (!number || *number < least || *number > most) {
    throw UsageError("Give a number from " + exact_text(least) + " to " + exact_text(most) +
                     ", not '" + text.toStdString() + "'.");
  }
  return *number;
}

std::vector<std::pair<std::string, std::string>> assignments_in(const QString& text) {
  std::vector<std::pair<std::string, std::string>> found;
  for (const QString& word : text.split(' ')) {
    if (word.indexOf('=') < 1) {
      throw UsageError("Write name=value, with no spaces, not '" + word.toStdString() + "'.");
    }
    found.emplace_back(word.section('=', 0, 0).toStdString(), word.section('=', 1).toStdString());
  }
  return found;
}

void read_demo(LessonStep& step, const QString& name) {
  QStringList names;
  for (const synthetic::DemoEntry& demo : synthetic::demo_table()) {
    names << widgets::qt_text(demo.name);
  }
  place_among(name, names);
  step.setup.problem = {.demo = name.toStdString()};
}

void read_generate(LessonStep& step, const QString& text) {
  const LessonProblem before = step.setup.problem.value_or(LessonProblem());
  synthetic::ProblemOptions options = before.options;
  for (const auto& [name, value] : assignments_in(text)) {
    if (name == "preset") {
      options = synthetic::problem_preset(value).options;
    } else {
      synthetic::set_problem_option(options, name, value);
    }
  }
  step.setup.problem = {.options = options, .has_object = before.has_object};
}

void read_object(LessonStep& step, const QString& text) {
  if (!step.setup.problem || !step.setup.problem->demo.empty()) {
    throw UsageError("@object comes after @generate.");
  }
  step.setup.problem->has_object = place_among(text, {"off", "on"}) == 1;
}

void read_stage(LessonStep& step, const QString& name) {
  QStringList names;
  std::ranges::transform(animation_table(), std::back_inserter(names), &AnimationEntry::name);
  step.setup.stage = AnimationKind(place_among(name, names));
  step.from = step.until = {};
}

QString mark_named(const LessonStep& step, const QString& name) {
  if (step.setup.stage == AnimationKind::none) {
    throw UsageError("@from and @until come after @stage.");
  }
  place_among(name, animation_table()[static_cast<std::size_t>(step.setup.stage)].marks);
  return name;
}

void read_set(LessonStep& step, const QString& text) {
  std::ranges::copy(assignments_in(text), std::back_inserter(step.setup.settings));
  // Whether the solver suits the motion is known only with the problem, when the step runs.
  Settings settings = step.setup.applied_to({});
  settings.motion = solvers::solver_named(settings.solver).motions.front();
  solvers::check_settings(settings);
}

void read_show(LessonStep& step, const QString& text) {
  step.setup.views = text.split(' ');
  for (const QString& view : step.setup.views) {
    place_among(view, lesson_view_names());
  }
}

using Directive = void (*)(LessonStep&, const QString&);

const std::map<QString, Directive>& lesson_directives() {
  using Text = const QString&;
  static const std::map<QString, Directive> table{
      {"@demo", read_demo},
      {"@generate", read_generate},
      {"@object", read_object},
      {"@set", read_set},
      {"@stage", read_stage},
      {"@from", [](LessonStep& step, Text text) { step.from = mark_named(step, text); }},
      {"@until", [](LessonStep& step, Text text) { step.until = mark_named(step, text); }},
      {"@show", read_show},
      {"@blend", [](LessonStep& step, Text text) { step.setup.blend = number_within(text, 0, 1); }},
      {"@colour",
       [](LessonStep& step, Text text) {
         step.setup.colouring =
             widgets::PairColouring(place_among(text, {"state", "residual", "weight", "truth"}));
       }},
      {"@pause", [](LessonStep& step, Text text) { step.pause = number_within(text, 0, 1); }},
      {"@play", [](LessonStep& step, Text text) { step.play = number_within(text, 1, 600); }},
      {"@zoom", [](LessonStep& step, Text text) { step.zoom = number_within(text, 1, 4096); }},
      {"@cell",
       [](LessonStep& step, Text text) {
         step.cell = widgets::CellKind(
             place_among(text, {"divided", "pruned", "relaxed", "open", "contracted"}));
       }},
      {"@pose", [](LessonStep& step,
                   Text text) { step.rival = place_among(text, {"winner", "rival"}) == 1; }},
      {"@try", [](LessonStep& step, Text text) { step.task = (step.task + " " + text).trimmed(); }},
      {"@formula", [](LessonStep& step, Text text) { step.formula = text; }},
      {"@cite", [](LessonStep& step, Text text) { step.citation = text; }},
      {"@expect", [](LessonStep& step, Text text) { step.claims.push_back(parse_claim(text)); }},
  };
  return table;
}

void read_directive(LessonStep& step, const QString& line, int number) {
  QStringList names;
  for (const auto& directive : lesson_directives()) {
    names << directive.first;
  }
  const QString name = line.section(' ', 0, 0);
  place_among(name, names);
  lesson_directives().at(name)(step, line.section(' ', 1));
  if (name == "@expect") {
    step.claims.back().line = number;
  }
}

void read_lesson_line(Lesson& lesson, const QString& line, int number) {
  if (line.isEmpty() || line.startsWith("//")) {
    return;
  }
  if (lesson.title.isEmpty()) {
    if (!line.startsWith("# ")) {
      throw UsageError("A lesson begins with its title, as in '# My lesson'.");
    }
    lesson.title = line.mid(2);
  } else if (line.startsWith("## ")) {
    const LessonSetup setup = lesson.steps.empty() ? LessonSetup() : lesson.steps.back().setup;
    lesson.steps.push_back({.line = number, .title = line.mid(3), .setup = setup});
  } else if (lesson.steps.empty() || line.startsWith('#')) {
    throw UsageError("A step begins with its title, as in '## First step'.");
  } else if (line.startsWith('@')) {
    read_directive(lesson.steps.back(), line, number);
  } else {
    QString& text = lesson.steps.back().text;
    text += text.isEmpty() ? line : " " + line;
  }
}

[[noreturn]] void refuse_lesson(const QString& file, int line, const QString& cause) {
  throw FileError(QString("%1, line %2: %3").arg(file, QString::number(line), cause).toStdString());
}

}  // namespace

Lesson parse_lesson(const QString& text, const QString& file) {
  Lesson lesson{.file = file};
  int number = 0;
  for (const QString& line : text.split(QRegularExpression("\r\n|\r|\n"))) {
    try {
      read_lesson_line(lesson, line.simplified(), ++number);
    } catch (const UsageError& error) {
      refuse_lesson(file, number, widgets::qt_text(error.what()));
    }
  }
  if (lesson.steps.empty()) {
    refuse_lesson(file, number,
                  "The file ends before its first step, a line like '## First step'.");
  }
  for (const LessonStep& step : lesson.steps) {
    if (!step.setup.problem) {
      refuse_lesson(file, step.line, "This step has no problem. Add @demo or @generate.");
    }
    if (step.text.isEmpty()) {
      refuse_lesson(file, step.line, "This step has no text.");
    }
  }
  return lesson;
}

Lesson read_lesson(const QString& path) {
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) {
    throw FileError(QString("%1 cannot be read: %2.").arg(path, file.errorString()).toStdString());
  }
  const QByteArray bytes = file.read(most_lesson_bytes + 1);
  if (bytes.size() > most_lesson_bytes) {
    throw FileError(path.toStdString() + " is over a megabyte, so it is not a lesson.");
  }
  return parse_lesson(QTextStream(bytes).readAll(), path);
}

QStringList built_in_lessons() {
  QStringList paths;
  for (const QFileInfo& file : QDir(":/lessons").entryInfoList(QDir::Files, QDir::Name)) {
    paths << file.filePath();
  }
  return paths;
}

QStringList lesson_plot_names() {
  return QStringList{"bounds", "residuals"} + widgets::SolverViews::names();
}

QStringList lesson_view_names() {
  return lesson_plot_names() + QStringList{"settings", "result", "runs", "candidates"};
}

}  // namespace certalign::gui
