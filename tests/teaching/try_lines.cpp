#include "tests/teaching/try_lines.hpp"

#include <QComboBox>
#include <QSlider>
#include <QTableView>
#include <QTest>

#include "app/gui/inspect/display.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "widgets/plots/histogram_plot.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/teaching/search/space_plot.hpp"

namespace certalign::test {

namespace {

using Attempt = std::function<bool(Student&)>;

Attempt blends_to(double blend) {
  return [blend](Student& student) {
    const double before = student.bench.display.blend();
    student.hit(Qt::Key_A);
    student.rest();
    return before != blend && student.bench.display.blend() == blend;
  };
}

const Report& registered_again(Student& student) {
  student.click("register");
  student.wait();
  return student.report();
}

/// Gives how many pairs are then green.
std::size_t drag_threshold(Student& student, double threshold) {
  auto& plot = student.find<widgets::HistogramPlot>("residuals");
  const auto at = [&](double value) {
    return QPointF(plot.place_of(value, 1.0).x(), plot.area().center().y());
  };
  Driver::drag(plot, {at(plot.threshold()), at(threshold)});
  const gui::Shown& shown = student.bench.display.shown();
  return support_for(*shown.pairs, *shown.pose, shown.threshold).inliers.size();
}

bool orbits_the_animation_view(Student& student) {
  const QImage before = student.animation_view.grab().toImage();
  Driver::drag(student.animation_view, {{200.0, 100.0}, {230.0, 220.0}});
  return student.animation_view.grab().toImage() != before &&
         student.animation_view.showing().orbit.y() > 30.0;
}

/// Drops the ball at every place whose distance from the true angle, in degrees, is as wanted.
Attempt drops(bool (*is_wanted)(double), bool (*ends_as_told)(double)) {
  return [=](Student& student) {
    student.animation_view.grab();
    std::optional<std::size_t> place;
    for (const widgets::Handle& handle : student.animation_view.handles()) {
      const widgets::SharedAnimation animation =
          student.animation_view.animation()->chosen(handle.id, 0.0).animation;
      if (is_wanted(animation->readings(0.0).at("angle-error"))) {
        place = handle.id;
        if (!ends_as_told(animation->readings(animation->length()).at("angle-error"))) {
          return false;
        }
      }
    }
    student.click_handle(place.value());
    student.rest();
    return ends_as_told(student.reading("angle-error"));
  };
}

bool compares_lengths(Student& student) {
  student.click_handle(2);
  student.click_handle(7);
  return student.caption().contains("correspondences 3 and 8");
}

bool right_and_wrong_seldom_agree(Student& student) {
  const PairList& right = student.report().support.inliers;
  std::vector<bool> agreements;
  for (const PairIndex green : right) {
    for (PairIndex white = 0; white < student.report().pairs->size(); ++white) {
      if (!std::ranges::binary_search(right, white)) {
        student.click_handle(green);
        student.click_handle(white);
        agreements.push_back(student.caption().contains("are equal"));
      }
    }
  }
  return 5 * std::ranges::count(agreements, true) < std::ssize(agreements);
}

Attempt replays_until(bool (*shows)(const SolverState&)) {
  return [shows](Student& student) {
    student.hit(Qt::Key_K);
    if (!student.playback.playing() || shows(student.playback.now().solver)) {
      return false;
    }
    while (student.playback.playing() && !shows(student.playback.now().solver)) {
      student.playback.advance(0.1);
    }
    return student.playback.playing();
  };
}

void slide_timeline(Student& student, double share) {
  auto& slider = student.find<QSlider>("timeline-slider");
  slider.setValue(qRound(share * slider.maximum()));
}

bool splits_to_the_end(Student& student) {
  while (student.reading("open") > 0.0) {
    student.click_handle(student.top_handle());
    student.rest();
  }
  return student.reading("angle-error") < 5.0 && student.caption().contains("lowest bound takes");
}

bool inspects_a_cell(Student& student) {
  slide_timeline(student, 0.6);
  student.playback.play();
  student.hit(Qt::Key_K);
  student.click_handle(student.top_handle());
  return !student.playback.playing() && student.replay.selected_cell() &&
         student.caption().contains("bound");
}

Attempt constrains(const QString& choice, Status status) {
  return [=](Student& student) {
    if (!student.find<QWidget>("constraints").isVisible()) {
      student.click("advanced");
    }
    student.select("constraints",
                   student.find<QComboBox>("constraints").findText(choice, Qt::MatchFixedString));
    return registered_again(student).solution.status == status;
  };
}

bool flips_the_rival(Student& student) {
  const bool was_shown = student.bench.display.shown().is_preview;
  student.hit(Qt::Key_R);
  return student.bench.display.shown().is_preview != was_shown;
}

/// By the words that they begin with.
std::vector<std::pair<QString, Attempt>> attempts_in_the_workbench() {
  return {{"Press A to slide", blends_to(1.0)},
          {"Press A to put one inside", blends_to(1.0)},
          {"Press A, and watch each point", blends_to(1.0)},
          {"Press A to see", blends_to(0.0)},
          {"Press A to pull", blends_to(0.0)},
          {"Press R to", flips_the_rival},
          {"Press Register. The answer is the same",
           [](Student& student) {
             const Pose before = student.report().solution.pose;
             return registered_again(student).solution.pose == before;
           }},
          {"Press Page Up to compare with least squares",
           [](Student& student) {
             student.after_step([&] { student.hit(Qt::Key_PageUp); });
             const bool compares = student.report().settings.solver == "least-squares";
             return student.after_step([&] { student.hit(Qt::Key_PageDown); }).empty() && compares;
           }},
          {"Drag the threshold line into the right hill",
           [](Student& student) { return drag_threshold(student, 0.5) > 100; }},
          {"Drag the line to the right until",
           [](Student& student) { return drag_threshold(student, 0.055) == 90; }},
          {"Drag the line back into the valley",
           [](Student& student) {
             drag_threshold(student, 0.045);
             registered_again(student);
             return student.bench.document.report().errors.value().precision == 1.0;
           }},
          {"Press K to see the clique found",
           replays_until([](const SolverState& now) { return !now.ruled_out.empty(); })},
          {"Press K to replay the draws",
           replays_until([](const SolverState& now) { return now.just_chosen.size() == 3; })},
          {"Click the search space",
           [](Student& student) {
             const std::uint64_t before = student.replay.selected_cell().value().id;
             student.find<widgets::SpacePlot>("space").setFocus();
             QTest::keyClick(&student.find<widgets::SpacePlot>("space"), Qt::Key_Right);
             return student.replay.selected_cell().value().id != before &&
                    student.find<widgets::Plot>("contractor").frame().placeholder.isEmpty();
           }},
          {"Click the plot to see the bound",
           [](Student& student) {
             auto& plot = student.find<widgets::Plot>("landscape");
             const QImage before = plot.grab().toImage();
             QTest::mouseClick(&plot, Qt::LeftButton);
             return plot.grab().toImage() != before && student.replay.selected_cell();
           }},
          {"Open Details",
           [](Student& student) {
             student.click("details");
             return student.text_in("result").contains("bound", Qt::CaseInsensitive);
           }},
          {"Set Constraints to all", constrains("all", Status::optimal)},
          {"Set Constraints back to columns", constrains("columns", Status::unproven)},
          {"Drag to orbit the room",
           [](Student& student) {
             const Vector3 before = student.bench.scene.camera().position;
             Driver::drag(student.bench.scene, {{200.0, 100.0}, {260.0, 110.0}, {300.0, 120.0}});
             return student.bench.scene.camera().position != before;
           }},
          {"Click the other rows", [](Student& student) {
             const auto& table = student.find<QTableView>("candidates");
             QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                               table.visualRect(table.model()->index(1, 1)).center());
             return table.isVisible() && student.bench.display.shown().cloud_pose ==
                                             student.report().candidates.at(1).pose;
           }}};
}

std::vector<std::pair<QString, Attempt>> attempts_in_the_animation_view() {
  return {{"Drag the rabbits", orbits_the_animation_view},
          {"Drag the scene", orbits_the_animation_view},
          {"Click the landscape between 30° and 140°",
           drops([](double off) { return off > 120.0; }, [](double off) { return off > 30.0; })},
          {"Click in the lowest minimum",
           drops([](double off) { return off < 8.0; }, [](double off) { return off < 5.0; })},
          {"Press the comma key to go back a step",
           [](Student& student) {
             const std::vector<double> animation_steps =
                 student.animation_view.animation()->animation_steps();
             student.hit(Qt::Key_Comma);
             student.hit(Qt::Key_Comma);
             return student.playback.time() == animation_steps.end()[-3] &&
                    student.caption().contains("surrogate");
           }},
          {"Click two numbers", compares_lengths},
          {"Click a green number and then a white one", right_and_wrong_seldom_agree},
          {"Drag the timeline back",
           [](Student& student) {
             slide_timeline(student, 0.05);
             return student.caption().startsWith("Each angle has a cost");
           }},
          {"Press the comma key to go back a split",
           [](Student& student) {
             const double splits = student.reading("splits");
             student.hit(Qt::Key_Comma);
             const bool went_back = student.reading("splits") == splits - 1.0;
             student.hit(Qt::Key_Period);
             return went_back && student.reading("splits") == splits;
           }},
          {"Drag the timeline to the middle",
           [](Student& student) {
             slide_timeline(student, 0.5);
             return splits_to_the_end(student);
           }},
          {"Click blue intervals", splits_to_the_end},
          {"Pause with K and click a cell", inspects_a_cell},
          {"Press the comma key to see the target alone",
           [](Student& student) {
             student.hit(Qt::Key_Comma);
             return student.playback.time() ==
                    student.animation_view.animation()->marks().at("sweep");
           }},
          {"Click a row of the table", [](Student& student) {
             student.click_handle(0);
             student.rest();
             return student.caption().startsWith("The proved pose");
           }}};
}

}  // namespace

bool bears_out(Student& student, const QString& line) {
  for (const auto& [opening, attempt] : student.animation_view.isVisible()
                                            ? attempts_in_the_animation_view()
                                            : attempts_in_the_workbench()) {
    if (line.startsWith(opening)) {
      return attempt(student);
    }
  }
  throw std::runtime_error("No test tries this line: " + line.toStdString());
}

}  // namespace certalign::test
