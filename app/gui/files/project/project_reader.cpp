#include <QDir>
#include <QFileInfo>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <algorithm>
#include <cmath>
#include <limits>

#include "app/gui/files/project/project_schema.hpp"
#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/experiment/output/saved_results.hpp"
#include "engine/solvers/solver_table.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// Throws UsageError, with the keys that lead to the fault.
class ProjectReader {
 public:
  ProjectReader(const QDir& folder, int format) : folder_(folder), format_(format) {}

  Project project_in(const QJsonObject& file) {
    std::vector<Correspondences> sets;
    read_member(file, "pair_sets", sets);
    for (Correspondences& pairs : sets) {
      const std::size_t kinds = pairs.primitives.size();
      expect(pairs.target.size() == pairs.size() && pairs.directions.size() == kinds &&
                 (kinds == 0 || kinds == pairs.size()) &&
                 (pairs.noise_bounds.empty() || pairs.noise_bounds.size() == pairs.size()),
             "pair sets whose lists are equally long");
      pair_sets_.push_back(std::make_shared<Correspondences>(std::move(pairs)));
    }
    Project project;
    read(file, project);
    put_in_order(project.work);
    for (Run& run : project.runs) {
      complete(run);
    }
    if (file.contains("survey")) {
      SavedSurvey saved;
      read_member(file, "survey", saved);
      check(saved.inspection);
      for (SavedSurvey::Link& link : saved.link_work) {
        put_in_order(link.work);
        std::ranges::for_each(link.runs, complete);
      }
      project.survey = survey_from(saved);
    }
    if (file.contains("experiment")) {
      read_member(file, "experiment", project.experiment.ranked);
      read_member(file, "experiment_pair", project.experiment.pair);
      read_member(file, "shows_trial", project.shows_trial);
    }
    if (std::optional<Work>& pair = project.experiment.pair) {
      expect(project.experiment.ranked->results.experiment.problems.size() == 1,
             "experiment_pair: an experiment with one problem");
      put_in_order(*pair);
    }
    return project;
  }

 private:
  static void expect(bool holds, const std::string& what) {
    if (!holds) {
      throw UsageError("expected " + what + ".");
    }
  }

  static void check(const Inspection& inspection) {
    expect(std::ranges::count(known_units, inspection.unit) > 0, "inspection: a unit such as 'm'");
    expect(inspection.ruler.size() <= 2, "inspection: a ruler of at most two points");
    for (const std::optional<double>& length :
         {inspection.range, inspection.tolerance, inspection.reach}) {
      expect(length.value_or(1.0) > 0.0, "inspection: lengths above 0");
    }
    const measure::Slab slab = inspection.section.value_or(measure::Slab());
    expect(slab.thickness > 0.0 && std::abs(slab.normal.norm() - 1.0) < 1e-6,
           "inspection: a section with a thickness and a unit normal");
    const widgets::ClippingBox box = inspection.clipping_box.value_or(widgets::ClippingBox());
    expect(box.axes.isUnitary(1e-6) && (box.high - box.low).minCoeff() > 0.0,
           "inspection: a clipping box with a volume and square axes");
  }

  static void put_in_order(Work& work) {
    check(work.inspection);
    std::ranges::sort(work.edits.switched_off);
    std::ranges::sort(work.true_inliers);
  }

  static void complete(Run& run) {
    Report& report = run.report;
    const std::size_t weights = report.solution.weights.size();
    expect(report.pairs && report.pairs->size() > 0 && report.threshold > 0.0 &&
               (weights == 0 || weights == report.pairs->size()),
           "correspondences, a positive threshold and a weight for each correspondence in run " +
               std::to_string(run.number));
    put_in_order(run.work);
    report.settings = run.work.settings;
    report.support = support_for(*report.pairs, report.solution.pose, report.threshold);
  }

  void read_member(const QJsonObject& object, const char* key, auto& member) {
    if ((format_ < 2 && std::ranges::count(schema::keys_since_format_2, key) > 0) ||
        (format_ < 3 && std::ranges::count(schema::keys_since_format_3, key) > 0)) {
      return;
    }
    try {
      read(object[key], member);
    } catch (const UsageError& error) {
      throw UsageError(std::string(key) + ": " + error.what());
    }
  }

  void read(const QJsonValue& json, QString& text) {
    expect(json.isString(), "text");
    text = json.toString();
  }

  void read(const QJsonValue& json, std::string& text) {
    expect(json.isString(), "text");
    text = json.toString().toStdString();
  }

  void read(const QJsonValue& json, bool& flag) {
    expect(json.isBool(), "true or false");
    flag = json.toBool();
  }

  void read(const QJsonValue& json, schema::Path& path) {
    read(json, path.text);
    if (!path.text.isEmpty()) {
      path.text = QDir::cleanPath(folder_.absoluteFilePath(path.text));
    }
  }

  void read(const QJsonValue& json, Vector3& point) {
    std::array<double, 3> entries{};
    read(json, entries);
    point = {entries[0], entries[1], entries[2]};
  }

  void read(const QJsonValue& json, Matrix3& matrix) {
    std::array<Vector3, 3> rows;
    read(json, rows);
    for (int row = 0; row < 3; ++row) {
      matrix.row(row) = rows[row];
    }
  }

  /// JSON has no infinity, so a solver's infinite figure was written as null.
  void read(const QJsonValue& json, Figure& figure) {
    QJsonObject object = json.toObject();
    const bool finite = !object.value("value").isNull();
    object["value"] = object.value("value").toDouble();
    read<Figure>(object, figure);
    figure.value = finite ? figure.value : std::numeric_limits<double>::infinity();
  }

  void read(const QJsonValue& json, Settings& settings) {
    const QJsonObject object = json.toObject();
    read_member(object, "solver", settings.solver);
    for (const Parameter& parameter : common_parameters()) {
      if (object.contains(widgets::qt_text(parameter.name))) {
        std::string text;
        read_member(object, parameter.name.c_str(), text);
        set_setting(settings, parameter.name, text);
      }
    }
    const QJsonObject own = object["set"].toObject();
    for (const QString& name : own.keys()) {
      read(own[name], settings.solver_parameters.texts[name.toStdString()]);
    }
    solvers::check_settings(settings);
  }

  void read(const QJsonValue& json, std::shared_ptr<const Correspondences>& pairs) {
    if (!json.isNull()) {
      const qint64 index = json.toInteger(-1);
      expect(index >= 0 && index < std::ssize(pair_sets_), "the index of a pair set");
      pairs = pair_sets_[index];
    }
  }

  void read(const QJsonValue& json, std::shared_ptr<const experiment::RankedResults>& ranked) {
    expect(json.isObject(), "an object");
    ranked = std::make_shared<const experiment::RankedResults>(
        experiment::RankedResults{experiment::parse_results(
            QJsonDocument(json.toObject()).toJson().toStdString(), native_path(folder_.path()))});
  }

  template <typename Value>
  void read(const QJsonValue& json, std::optional<Value>& value) {
    if (!json.isNull()) {
      value = Value();
      read(json, *value);
    }
  }

  template <typename Value>
  void read(const QJsonValue& json, std::vector<Value>& values) {
    values.resize(json.toArray().size());
    read_entries(json, values, "a list");
  }

  template <typename Value, std::size_t length>
  void read(const QJsonValue& json, std::array<Value, length>& values) {
    read_entries(json, values, "a list of the right length");
  }

  void read_entries(const QJsonValue& json, auto& values, const char* expected) {
    const QJsonArray array = json.toArray();
    expect(json.isArray() && array.size() == std::ssize(values), expected);
    for (qsizetype place = 0; place < array.size(); ++place) {
      read(array[place], values[place]);
    }
  }

  template <typename Value>
  void read(const QJsonValue& json, Value& value) {
    if constexpr (std::is_floating_point_v<Value>) {
      expect(json.isDouble(), "a number");
      value = static_cast<Value>(json.toDouble());
    } else if constexpr (std::is_integral_v<Value>) {
      expect(json.toInt(-1) >= 0, "a whole number");
      value = static_cast<Value>(json.toInt());
    } else if constexpr (std::is_enum_v<Value>) {
      const auto names = schema::names_of(value);
      const auto found = std::ranges::find(names, json.toString().toStdString());
      expect(found != names.end(), "a word such as '" + std::string(names.front()) + "'");
      value = static_cast<Value>(found - names.begin());
    } else {
      expect(json.isObject(), "an object");
      auto field = [this, object = json.toObject()](const char* key, auto&& member) {
        this->read_member(object, key, member);
      };
      schema::fields(field, value);
    }
  }

  QDir folder_;
  int format_;
  std::vector<std::shared_ptr<const Correspondences>> pair_sets_;
};

}  // namespace

Project parse_project(const QByteArray& text, const QString& path) {
  const std::string name = path.toStdString();
  QJsonParseError syntax;
  const QJsonObject object = QJsonDocument::fromJson(text, &syntax).object();
  if (syntax.error != QJsonParseError::NoError) {
    throw FileError(name +
                    " is not a project, or is cut off: " + syntax.errorString().toStdString() +
                    " at byte " + std::to_string(syntax.offset) + ".");
  }
  const int format = object["format"].toInt();
  if (format > project_format) {
    throw FileError(name + " was saved by a newer Certalign, in format " + std::to_string(format) +
                    ". This one reads format " + std::to_string(project_format) +
                    ". Update Certalign to open it.");
  }
  if (format < 1) {
    throw FileError(name + " is not a project: it has no format number.");
  }
  try {
    return ProjectReader(QFileInfo(path).absoluteDir(), format).project_in(object);
  } catch (const UsageError& error) {
    throw FileError(name + " is damaged at " + error.what());
  }
}

Project read_project(const QString& path) {
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) {
    throw FileError("Cannot read " + path.toStdString() + ": " + file.errorString().toStdString() +
                    ".");
  }
  // A large file of another kind is refused by its start, without being read.
  const QByteArray start = file.peek(64);
  if (!start.contains('{') || start.contains('\0')) {
    throw FileError(path.toStdString() + " is not a project: it does not begin as JSON in UTF-8.");
  }
  return parse_project(file.readAll(), path);
}

}  // namespace certalign::gui
