#include <QDir>
#include <QFileInfo>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <algorithm>

#include "app/gui/files/project/project_schema.hpp"
#include "app/gui/paths.hpp"
#include "engine/experiment/output/saved_results.hpp"
#include "engine/io/atomic_file.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

class ProjectWriter {
 public:
  explicit ProjectWriter(const QDir& folder) : folder_(folder) {}

  QJsonObject file_of(Project& project) {
    QJsonObject file = json(project).toObject();
    if (project.survey) {
      SavedSurvey saved = saved_form_of(*project.survey);
      file["survey"] = json(saved);
    }
    if (const auto& ranked = project.experiment.ranked) {
      const std::string saved = saved_results(ranked->results, native_path(folder_.path()));
      file["experiment"] = QJsonDocument::fromJson(QByteArray::fromStdString(saved)).object();
      file["experiment_pair"] = json(project.experiment.pair);
      file["shows_trial"] = project.shows_trial;
    }
    QJsonArray sets;
    for (const auto& pairs : pair_sets_) {
      Correspondences copy = *pairs;
      sets << json(copy);
    }
    file["pair_sets"] = sets;
    file["format"] = project_format;
    return file;
  }

 private:
  QJsonValue json(QString& text) { return text; }
  QJsonValue json(std::string& text) { return widgets::qt_text(text); }
  QJsonValue json(Vector3& point) { return QJsonArray{point.x(), point.y(), point.z()}; }

  QJsonValue json(Matrix3& matrix) {
    std::array<Vector3, 3> rows{matrix.row(0), matrix.row(1), matrix.row(2)};
    return json(rows);
  }

  QJsonValue json(schema::Path& path) {
    return path.text.isEmpty() ? QString() : folder_.relativeFilePath(path.text);
  }

  QJsonValue json(Settings& settings) {
    QJsonObject own;
    for (const auto& [name, text] : settings.solver_parameters.texts) {
      own[widgets::qt_text(name)] = widgets::qt_text(text);
    }
    QJsonObject object{{"solver", widgets::qt_text(settings.solver)}, {"set", own}};
    for (const Parameter& parameter : common_parameters()) {
      object[widgets::qt_text(parameter.name)] =
          widgets::qt_text(setting_text(settings, parameter.name));
    }
    return object;
  }

  /// Runs mostly share their pairs, so each set is written once and named by its index.
  QJsonValue json(std::shared_ptr<const Correspondences>& pairs) {
    if (!pairs) {
      return {};
    }
    const qint64 index = std::ranges::find(pair_sets_, pairs) - pair_sets_.begin();
    if (index == std::ssize(pair_sets_)) {
      pair_sets_.push_back(pairs);
    }
    return index;
  }

  template <typename Value>
  QJsonValue json(std::optional<Value>& value) {
    return value ? json(*value) : QJsonValue();
  }

  template <typename Value>
  QJsonValue json(Value& value) {
    if constexpr (std::is_same_v<Value, bool>) {
      return value;
    } else if constexpr (std::is_arithmetic_v<Value>) {
      return static_cast<double>(value);
    } else if constexpr (std::is_enum_v<Value>) {
      return widgets::qt_text(schema::names_of(value)[static_cast<std::size_t>(value)]);
    } else if constexpr (requires { value.begin(); }) {
      QJsonArray array;
      for (auto& entry : value) {
        array << json(entry);
      }
      return array;
    } else {
      QJsonObject object;
      auto field = [this, &object](const char* key, auto&& member) {
        object[key] = this->json(member);
      };
      schema::fields(field, value);
      return object;
    }
  }

  QDir folder_;
  std::vector<std::shared_ptr<const Correspondences>> pair_sets_;
};

}  // namespace

bool is_project_path(const QString& path) {
  return QFileInfo(path).suffix().compare(project_extension, Qt::CaseInsensitive) == 0;
}

void write_project(const QString& path, Project project) {
  const QJsonObject file = ProjectWriter(QFileInfo(path).absoluteDir()).file_of(project);
  io::write_file(native_path(path),
                 QJsonDocument(file).toJson(QJsonDocument::Compact).toStdString() + "\n");
}

}  // namespace certalign::gui
