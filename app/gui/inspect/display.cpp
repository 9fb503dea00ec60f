#include "app/gui/inspect/display.hpp"

#include <set>
#include <utility>

#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

Shown shown_of(const Snapshot& snapshot) {
  Shown shown{.pairs = snapshot.problem.pairs,
              .threshold = snapshot.problem.threshold,
              .progress = snapshot,
              .in_progress = true};
  if (snapshot.current) {
    shown.pose = shown.cloud_pose = snapshot.current->pose;
  }
  return shown;
}

Shown shown_of(const Report& report) {
  return {.pairs = report.pairs,
          .pose = report.pose_from == PoseOrigin::pairs ? report.solution.pose : report.final_pose,
          .cloud_pose = report.final_pose,
          .threshold = report.threshold,
          .weights = report.solution.weights};
}

}  // namespace

Display::Display(Document& document, RunController& runs, JobRunner& engine)
    : document_(document), runs_(runs), engine_(engine) {
  connect(&document, &Document::was_reset, this, [this] { set_blend(0.0); });
  connect(&document, &Document::work_changed, this, &Display::follow_work);
  connect(&document, &Document::result_changed, this, &Display::start_over);
  connect(&runs, &RunController::started, this, &Display::start_over);
  glide_.setDuration(600);
  glide_.setEasingCurve(QEasingCurve::InOutCubic);
  connect(&glide_, &QVariantAnimation::valueChanged, this, [this](const QVariant& blend) {
    if (is_gliding()) {
      move_blend(blend.toDouble());
    }
  });
  connect(&runs, &RunController::ended, this, &Display::update);
  connect(&runs, &RunController::progressed, this, [this] {
    if (!moment_) {
      update();
    }
  });
}

void Display::show_moment(const Snapshot& moment, std::vector<float> weights) {
  moment_ = shown_of(moment);
  moment_->is_past = true;
  moment_->weights = std::move(weights);
  update();
}

void Display::show_present() {
  moment_.reset();
  update();
}

void Display::preview_pose(const Pose& pose, const QString& caption) {
  preview_ = pose;
  preview_caption_ = caption;
  update();
}

void Display::end_preview() {
  preview_.reset();
  update();
}

void Display::show_rival() {
  if (!document_.result_fits()) {
    return;
  }
  const Assessment& assessment = document_.result()->report.assessment;
  if (assessment.rival) {
    preview_pose(assessment.rival->pose, tr("Rival pose: %1 of the winner's score")
                                             .arg(widgets::percent_label(assessment.rival_ratio)));
  }
}

void Display::set_blend(double blend) {
  glide_.stop();
  move_blend(blend);
}

void Display::glide_to(double blend) {
  glide_.stop();
  if (blend != blend_) {
    glide_.setStartValue(blend_);
    glide_.setEndValue(blend);
    glide_.start();
  }
}

void Display::move_blend(double blend) {
  if (blend != blend_) {
    blend_ = blend;
    emit blend_changed(blend);
  }
}

/// Another way of looking at a pose leaves it on show.
void Display::follow_work() {
  const Work before = std::exchange(followed_, document_.work());
  if (before.inspection == followed_.inspection || !before.runs_like(followed_)) {
    start_over();
  }
}

void Display::start_over() {
  moment_.reset();
  preview_.reset();
  update();
}

void Display::update() {
  shown_ = moment_ ? *moment_ : present();
  if (preview_) {
    shown_.pose = shown_.cloud_pose = preview_;
    shown_.weights.clear();
    shown_.is_preview = true;
    shown_.caption = preview_caption_;
  }
  apply_edits(shown_.pairs);
  shown_.pairs = joined_.joined;
  shown_.switched_off = joined_.switched_off;
  emit changed();
}

Shown Display::present() const {
  const Work& work = document_.work();
  const Snapshot snapshot = runs_.running() ? engine_.snapshot() : Snapshot();
  const SharedRun& result = document_.result();
  const bool result_fits = document_.result_fits();
  // The last result stays until the next run has a pose, so that Auto-run does not flicker.
  if (snapshot.current || (snapshot.problem.pairs && !result_fits)) {
    return shown_of(snapshot);
  }
  Shown shown = result_fits ? shown_of(result->report) : Shown{.pairs = work.pairs};
  shown.threshold = work.settings.threshold.value_or(shown.threshold);
  shown.progress = snapshot;
  shown.in_progress = runs_.running();
  if (work.start && (!result_fits || result->work.start != work.start)) {
    shown.pose = shown.cloud_pose = work.start;
    shown.weights.clear();
    shown.caption = tr("Not yet refined or verified");
  } else if (result_fits && document_.outdated()) {
    shown.caption = tr("Outdated: the pose of run %1").arg(result->number);
  }
  return shown;
}

void Display::apply_edits(const std::shared_ptr<const Correspondences>& pairs) {
  const PairEdits& edits = document_.work().edits;
  if (pairs == joined_.pairs && edits == joined_.edits) {
    return;
  }
  std::set<PairKey> missing(edits.picked.begin(), edits.picked.end());
  missing.insert(edits.switched_off.begin(), edits.switched_off.end());
  for (std::size_t pair = 0; pairs && !missing.empty() && pair < pairs->size(); ++pair) {
    missing.erase(key_of(*pairs, pair));
  }
  joined_ = {.pairs = pairs, .edits = edits, .joined = pairs};
  if (!missing.empty()) {
    auto joined = std::make_shared<Correspondences>(pairs ? *pairs : Correspondences());
    for (const PairKey& pair : missing) {
      append_pair(*joined, pair);
    }
    joined_.joined = joined;
  }
  if (joined_.joined && edits.by_hand()) {
    joined_.switched_off = all_pairs(joined_.joined->size());
    std::erase_if(joined_.switched_off,
                  [&](PairIndex pair) { return !edits.is_off(key_of(*joined_.joined, pair)); });
  }
}

}  // namespace certalign::gui
