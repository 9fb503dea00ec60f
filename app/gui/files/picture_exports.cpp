#include <QBuffer>
#include <QDialog>
#include <QSvgGenerator>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/paths.hpp"
#include "engine/io/atomic_file.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/panels/parameter_form.hpp"
#include "widgets/plots/plot.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {
namespace {

std::string svg_of(const widgets::Plot& plot) {
  QBuffer text;
  QSvgGenerator svg;
  svg.setOutputDevice(&text);
  svg.setResolution(plot.logicalDpiY());
  svg.setSize(plot.size());
  svg.setViewBox(plot.rect());
  QPainter painter(&svg);
  plot.paint(painter);
  painter.end();
  return text.data().toStdString();
}

/// File > Export: the 3D view as PNG, and the plots as SVG.
class PictureExports : public Feature {
 public:
  explicit PictureExports(const Workbench& workbench) : Feature(workbench) {
    QMenu& menu = *controls.export_menu;
    menu.addSeparator();
    const auto has_work = [this] { return !document.empty(); };
    enabled_while(has_work, frame.add_action(menu, "export-picture", tr("Pi&cture…"), {},
                                             [this] { export_picture(scene.picture()); }));
    enabled_while(has_work,
                  frame.add_action(menu, "export-sized-picture", tr("Picture at Any &Size…"), {},
                                   [this] { ask_for_size(); }));
    QMenu* plots = menu.addMenu(tr("Plot as S&VG"));
    plots->setObjectName("export-plots");
    connect(&menu, &QMenu::aboutToShow, this, [this, plots] { list_plots(*plots); });
  }

 private:
  void ask_for_size() {
    const auto size = std::make_shared<QSize>(
        scene.size().scaled(3000, 3000, Qt::KeepAspectRatio).expandedTo({100, 100}));
    const auto side = [](const std::string& name, const std::string& title, int pixels) {
      return Parameter{.name = name,
                       .title = title,
                       .help = "Of the picture.",
                       .kind = ParameterKind::integer,
                       .default_text = std::to_string(pixels),
                       .unit = "px",
                       .minimum = 100.0,
                       .maximum = 8192.0};
    };
    auto* form = new widgets::ParameterForm({side("picture-width", "Width", size->width()),
                                             side("picture-height", "Height", size->height())});
    connect(form, &widgets::ParameterForm::edited, this,
            [size](const Parameter& field, const std::string& text) {
              (field.name == "picture-width" ? size->rwidth() : size->rheight()) =
                  static_cast<int>(field.number_from(text));
            });
    connect(widgets::open_dialog(&frame, tr("Export Picture"), form, tr("Export")),
            &QDialog::accepted, this, [this, size] { export_picture(scene.picture(*size)); });
  }

  void export_picture(const QImage& picture) {
    const QString stem =
        document.shows_survey() ? output_stem(*document.survey()) : output_stem(work());
    write_to({tr("Export Picture"), {tr("PNG (*.png)")}, stem + ".png"},
             [picture](const QString& path) { write_png(path, picture); });
  }

  void list_plots(QMenu& menu) {
    menu.clear();
    for (widgets::Plot* plot : frame.findChildren<widgets::Plot*>()) {
      if (const widgets::PlotFrame& shown = plot->frame();
          plot->isVisible() && shown.placeholder.isEmpty()) {
        const QString title = shown.heading.isEmpty() ? shown.y.title : shown.heading;
        menu.addAction(widgets::without_mnemonics(title) + "…", plot, [this, plot] {
          write_to({tr("Export Plot"), {tr("SVG (*.svg)")}, output_stem(work()) + "-plot.svg"},
                   [text = svg_of(*plot)](const QString& path) {
                     io::write_file(native_path(path), text);
                   });
        });
      }
    }
    menu.setEnabled(!menu.isEmpty());
  }

  void write_to(const widgets::FileChoice& choice,
                const std::function<void(const QString&)>& write) {
    choose_output(frame, work(), choice, [this, write](const QString& path) {
      write_in_background(path, [path, write](const RunControl&) { write(path); });
    });
  }
};

}  // namespace

std::unique_ptr<QObject> make_picture_exports(const Workbench& workbench) {
  return std::make_unique<PictureExports>(workbench);
}

}  // namespace certalign::gui
