#include <QDialog>
#include <QFormLayout>
#include <QLineEdit>
#include <QPushButton>
#include <QSettings>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// The job, the operator and the logo that head a report. The last two are remembered.
class ReportDetails : public Feature {
 public:
  explicit ReportDetails(const Workbench& workbench) : Feature(workbench) {
    enabled_while([this] { return !document.empty(); },
                  frame.add_action(frame.menu(Menu::file), "report-details", tr("Report Deta&ils…"),
                                   {}, [this] { ask(); }));
    take_remembered();
  }

 private:
  void take_remembered() {
    const QSettings settings;
    reporting::ClientDetails& details = document.client_details();
    details.operator_name = settings.value("report/operator").toString().toStdString();
    details.logo = {};
    try {
      if (const QString logo = settings.value("report/logo").toString(); !logo.isEmpty()) {
        details.logo = reporting::read_logo(native_path(logo));
      }
    } catch (const FileError& error) {
      frame.messages().post(widgets::MessageBar::Kind::warning,
                            widgets::qt_text(error.what()) + tr(" Reports will have no logo."));
    }
  }

  void ask() {
    const reporting::ClientDetails& details = document.client_details();
    auto* job = new QLineEdit(widgets::qt_text(details.job));
    auto* person = new QLineEdit(widgets::qt_text(details.operator_name));
    auto* logo = new QLineEdit(QSettings().value("report/logo").toString());
    auto* browse = new QPushButton(tr("&Choose…"));
    job->setObjectName("report-job");
    job->setMinimumWidth(20 * frame.fontMetrics().height());
    logo->setPlaceholderText(tr("A PNG picture"));
    auto* content = new QWidget;
    auto* form = new QFormLayout(content);
    form->addRow(tr("&Job"), job);
    form->addRow(tr("&Operator"), person);
    form->addRow(tr("Logo"), widgets::row_of({logo, browse}));
    connect(browse, &QPushButton::clicked, this, [logo] {
      widgets::choose_file(logo, {tr("Choose a logo"), {tr("PNG (*.png)")}},
                           [logo](const QString& path) { logo->setText(path); });
    });
    connect(widgets::open_dialog(&frame, tr("Report Details"), content, tr("&Use Them")),
            &QDialog::accepted, this, [=, this] {
              document.client_details().job = job->text().toStdString();
              QSettings settings;
              settings.setValue("report/operator", person->text());
              settings.setValue("report/logo", logo->text());
              take_remembered();
            });
  }
};

}  // namespace

std::unique_ptr<QObject> make_report_details(const Workbench& workbench) {
  return std::make_unique<ReportDetails>(workbench);
}

}  // namespace certalign::gui
