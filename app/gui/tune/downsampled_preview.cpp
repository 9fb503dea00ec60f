#include <array>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "engine/surface/downsampling/scan_pair.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {
namespace {

/// Shows the clouds as the voxel thins them.
class DownsampledPreview : public Feature {
 public:
  explicit DownsampledPreview(const Workbench& workbench) : Feature(workbench) {
    switch_ = add_switch(frame.menu(Menu::run), "thinned", tr("Show t&he Downsampled Clouds"),
                         Qt::Key_V, [this](bool) { follow(); });
    describe(switch_, tr("Downsampled"), tr("Show the points that the voxel leaves for matching"));
    enabled_while([this] { return work().has_clouds(); }, switch_);
    connect(&document, &Document::was_reset, this, [this] { switch_->setChecked(false); });
    follow_document([this] { follow(); });
  }

 private:
  struct Question {
    std::shared_ptr<const Cloud> source;
    std::shared_ptr<const Cloud> target;
    std::optional<double> voxel;
    double scale = 1.0;

    bool operator==(const Question&) const = default;
  };

  void follow() {
    const double scale = document.result_fits() ? document.result()->report.final_pose.scale : 1.0;
    const Question question =
        switch_->isChecked() && work().has_clouds()
            ? Question{work().source.cloud, work().target.cloud, work().settings.voxel, scale}
            : Question();
    if (std::exchange(asked_, question) == question) {
      return;
    }
    if (!question.source) {
      thinner_.discard();
      show(nullptr, nullptr);
      return;
    }
    thinner_.start({.title = tr("Downsampling the clouds"),
                    .task = [this, question](const RunControl& control) {
                      const surface::ScanPair scans =
                          surface::prepare_scans(question.source, question.target, question.voxel,
                                                 question.scale, control);
                      const auto cloud_of = [](const surface::PreparedScan& scan) {
                        return std::make_shared<Cloud>(Cloud{.points = scan.downsampled.points});
                      };
                      return [this, source = cloud_of(scans.source),
                              target = cloud_of(scans.target)] { show(source, target); };
                    }});
  }

  void show(const std::shared_ptr<const Cloud>& source,
            const std::shared_ptr<const Cloud>& target) {
    scene.set_downsampled(widgets::CloudRole::source, source);
    scene.set_downsampled(widgets::CloudRole::target, target);
  }

  QAction* switch_ = nullptr;
  Question asked_;
  JobRunner& thinner_ = add_runner();
};

}  // namespace

std::unique_ptr<QObject> make_downsampled_preview(const Workbench& workbench) {
  return std::make_unique<DownsampledPreview>(workbench);
}

}  // namespace certalign::gui
