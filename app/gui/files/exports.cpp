#include <QFileInfo>
#include <algorithm>
#include <functional>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/files/repeat_command.hpp"
#include "app/gui/paths.hpp"
#include "app/reporting/reporting.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/io/records/original.hpp"
#include "engine/io/reports/report_json.hpp"
#include "engine/pipeline/distances_file.hpp"
#include "engine/pipeline/given_pose.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

QStringList cloud_filters(const QString& first) {
  QStringList filters;
  for (const std::string_view known : io::writable_cloud_extensions()) {
    const QString extension = widgets::qt_text(known);
    filters.insert(extension == first ? 0 : filters.size(),
                   extension.toUpper() + " (*." + extension + ")");
  }
  return filters;
}

/// A cloud's own format loses nothing. PTX is not written, and E57 is nearest to it.
QString best_extension_for(const Scan& scan) {
  const std::string own = QFileInfo(scan.origin.path).suffix().toLower().toStdString();
  if (std::ranges::count(io::writable_cloud_extensions(), own) > 0) {
    return widgets::qt_text(own);
  }
  return own == "ptx" ? "e57" : "ply";
}

/// File > Export.
class Exports : public Feature {
 public:
  explicit Exports(const Workbench& workbench) : Feature(workbench), menu_(*controls.export_menu) {
    menu_.setTitle(tr("&Export"));
    frame.menu(Menu::file).addMenu(&menu_);
    enabled_while([this] { return document.result_fits() && work().has_clouds(); },
                  frame.add_action(menu_, "export-handover", tr("&Report…"), Qt::CTRL | Qt::Key_E,
                                   [this] { export_client_report(); }));
    const auto has_result = [this] { return document.result_fits(); };
    enabled_while(has_result,
                  add("matrix", tr("&Matrix…"), "-matrix.txt", {tr("Text (*.txt)")}, [this] {
                    return [pose = document.report().final_pose](const QString& path, const auto&) {
                      io::write_matrix(native_path(path), pose);
                    };
                  }));
    enabled_while([this] { return document.result_fits() && work().source.whole; },
                  frame.add_action(menu_, "export-cloud", tr("&Aligned Cloud…"), {},
                                   [this] { export_aligned(); }));
    enabled_while([this] { return document.result_fits() && work().has_clouds(); },
                  frame.add_action(menu_, "export-distances", tr("&Distances…"), {},
                                   [this] { export_distances(); }));
    enabled_while(
        has_result,
        add("pairs", tr("Corres&pondences as CSV…"), "-pairs.csv", {tr("CSV (*.csv)")}, [this] {
          return [report = document.report()](const QString& path, const auto&) {
            io::write_pairs_csv(native_path(path), report);
          };
        }));
    enabled_while(
        has_result,
        add("report", tr("Report as &JSON…"), "-report.json", {tr("JSON (*.json)")}, [this] {
          return [report = document.report()](const QString& path, const auto&) {
            io::write_file(native_path(path), io::report_json(report));
          };
        }));
  }

 private:
  using Write = std::function<void(const QString& path, const RunControl&)>;

  /// `prepare` captures what is on show when the entry is chosen, for the worker to write.
  QAction* add(const QString& name, const QString& text, const QString& ending,
               const QStringList& filters, const std::function<Write()>& prepare) {
    const QString title = tr("Export %1").arg(QString(text).remove('&').remove(u'…'));
    return frame.add_action(menu_, "export-" + name, text, {}, [=, this] {
      choose_output(frame, work(), {title, filters, output_stem(work()) + ending},
                    [this, write = prepare()](const QString& path) {
                      write_in_background(path, std::bind_front(write, path));
                    });
    });
  }

  void export_client_report() {
    const SharedRun run = document.result();
    const Inspection& inspection = work().inspection;
    reporting::Subject subject{.report = document.report(),
                               .source = run->work.source.cloud,
                               .target = run->work.target.cloud,
                               .unit = inspection.unit,
                               .range = inspection.range,
                               .tolerance = inspection.tolerance_band(),
                               .reach = inspection.reach,
                               .section = inspection.section,
                               .client = document.client_details()};
    for (const widgets::PickedPoint& pin : inspection.labels) {
      if (pin.role == widgets::CloudRole::source) {
        subject.labelled.push_back(pin.point);
      }
    }
    const auto write = [run, subject](const QString& path, const RunControl& control) {
      reporting::check_extension(native_path(path));
      reporting::Subject whole = subject;
      const QFileInfo file(path);
      whole.command = command_to_repeat(*run, file.path() + "/" + file.completeBaseName(), control)
                          .toStdString();
      reporting::write(native_path(path), whole, control);
    };
    choose_output(frame, work(),
                  {tr("Export Report"),
                   {tr("PDF (*.pdf)"), tr("Web page (*.html)")},
                   output_stem(work()) + "-report.pdf"},
                  [this, run, write](const QString& path) {
                    write_in_background(path, std::bind_front(write, path));
                    if (has_unwritten_inputs(run->work)) {
                      frame.messages().post(
                          widgets::MessageBar::Kind::note,
                          tr("The report's command needs the inputs that were edited or generated "
                             "here. They are written beside it."));
                    }
                  });
  }

  void export_aligned() {
    export_cloud(tr("Export Aligned Cloud"), "-aligned.", best_extension_for(work().source),
                 [](const Run& run, const std::filesystem::path& path, const RunControl& control) {
                   return io::write_cloud(path, *run.work.source.whole, run.report.final_pose,
                                          control, {io::system_of(*run.work.target.whole)});
                 });
  }

  void export_distances() {
    export_cloud(tr("Export Distances"), "-distances.", "ply",
                 [](const Run& run, const std::filesystem::path& path, const RunControl& control) {
                   const Work& work = run.work;
                   measure::Changes changes;
                   pipeline::with_comparison(run.report, work.source.whole, work.target.cloud, {},
                                             control, &changes);
                   return pipeline::write_distances(path, *work.source.whole, run.report.final_pose,
                                                    changes, {io::system_of(*work.target.whole)},
                                                    control);
                 });
  }

  /// `write` returns sentences for the user.
  void export_cloud(const QString& title, const QString& ending, const QString& extension,
                    std::vector<std::string> (*write)(const Run&, const std::filesystem::path&,
                                                      const RunControl&)) {
    const auto enqueue = [this, write, run = document.result()](const QString& path) {
      write_with_notes(
          path, [=](const RunControl& control) { return write(*run, native_path(path), control); });
    };
    choose_output(frame, work(),
                  {title, cloud_filters(extension), output_stem(work()) + ending + extension},
                  enqueue);
  }

  QMenu& menu_;
};

}  // namespace

std::unique_ptr<QObject> make_exports(const Workbench& workbench) {
  return std::make_unique<Exports>(workbench);
}

}  // namespace certalign::gui
