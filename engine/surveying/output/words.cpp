#include "engine/surveying/output/words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::surveying {
namespace {

std::size_t unreadable_among(std::span<const Scan> scans) {
  return std::ranges::count_if(scans, [](const Scan& scan) { return !scan.error.empty(); });
}

std::vector<Vector3> residuals_of(const Survey& survey, bool of_check_points) {
  std::vector<Vector3> residuals;
  for (const ControlResidual& point : survey.control) {
    if (point.residual && (of_check_points ? point.is_check : point.used)) {
      residuals.push_back(*point.residual);
    }
  }
  return residuals;
}

bool is_on_map(const Survey& survey) {
  return survey.groups[survey.main_group].map_system.has_value();
}

}  // namespace

bool is_in_doubt(const Survey& survey, const Placement& placement) {
  return survey.groups[placement.group].size > 1 &&
         placement.probability.value_or(1.0) < verify::clear_probability;
}

bool has_left_stated_pose(const Survey& survey, const Placement& placement) {
  return placement.moved > notable_move * survey.groups[placement.group].voxel;
}

Verdict verdict_of(const Survey& survey, std::span<const Scan> scans) {
  if (survey.groups.size() == scans.size() && !is_on_map(survey)) {
    return Verdict::none;
  }
  const bool is_borne_out = std::ranges::none_of(survey.links, [](const Link& link) {
    return link.used && link.from != LinkOrigin::prediction && link.verdict != Verdict::clear;
  });
  return survey.groups.size() == 1 + unreadable_among(scans) && !survey.stopped && is_borne_out &&
                 survey.control_warnings.empty()
             ? Verdict::clear
             : Verdict::ambiguous;
}

std::string headline_of(const Survey& survey, std::span<const Scan> scans) {
  if (is_on_map(survey)) {
    const std::size_t placed = survey.groups[survey.main_group].size;
    const std::string all = placed == 1 ? "" : "All ";
    return (placed == scans.size() ? all : count_text(placed) + " of ") +
           counted(scans.size(), "scan") + " in the map frame";
  }
  if (survey.groups.size() == scans.size()) {
    return scans.size() == 1 ? "Not in the map frame" : "No scans linked";
  }
  const std::size_t most = std::ranges::max(survey.groups, {}, &Group::size).size;
  return (most == scans.size() ? "All " : count_text(most) + " of ") +
         counted(scans.size(), "scan") + " in one frame";
}

std::string summary_of(const Survey& survey, std::span<const Scan> scans) {
  std::string text;
  if (survey.stopped) {
    text = survey.refined ? "The time limit ended the search. "
                          : "Stopped, so the poses are neither checked in full nor refined. ";
  }
  text += counted(std::ranges::count(survey.links, true, &Link::used), "link") + " in use, and " +
          counted(std::ranges::count(survey.loops, true, &Loop::closes), "loop") + ".";
  const auto add = [&text](std::size_t count, const char* noun, const char* one, const char* many) {
    if (count > 0) {
      text += " " + counted(count, noun) + " " + (count == 1 ? one : many) + ".";
    }
  };
  add(std::ranges::count_if(survey.links,
                            [](const Link& link) {
                              return link.pair_verdict == Verdict::clear && !link.used &&
                                     link.from != LinkOrigin::hand;
                            }),
      "link", "that is clear by itself was left out", "that are clear by themselves were left out");
  add(std::ranges::count_if(survey.links,
                            [](const Link& link) {
                              return link.used && link.from != LinkOrigin::prediction &&
                                     link.verdict != Verdict::clear;
                            }),
      "link", "in use is in doubt", "in use are in doubt");
  const auto scans_that = [&survey](bool (*holds)(const Survey&, const Placement&)) {
    return std::ranges::count_if(survey.scans,
                                 [&](const Placement& one) { return holds(survey, one); });
  };
  add(scans_that(is_in_doubt), "scan", "has a place that is in doubt",
      "have places that are in doubt");
  add(scans_that(has_left_stated_pose), "scan", "was moved far from its stated pose",
      "were moved far from their stated poses");
  add(std::ranges::count(survey.scans, true, &Placement::hangs_on_one_link), "scan",
      "hangs on a single link", "hang on a single link");
  const std::size_t unreadable = unreadable_among(scans);
  const std::size_t alone = std::ranges::count_if(survey.groups, &Group::is_alone);
  add(survey.groups.size() - std::min(survey.groups.size(), alone + 1), "further group",
      "has a frame of its own", "have frames of their own");
  add(alone - unreadable, "scan", "stays alone", "stay alone");
  add(unreadable, "scan", "could not be used", "could not be used");
  if (survey.untried_pairs > 0 && !survey.stopped) {
    text += " A time limit (--time-limit) lets the search try " +
            counted(survey.untried_pairs, "further pair") + ".";
  }
  for (const std::string& warning : survey.control_warnings) {
    text += " " + warning;
  }
  return text;
}

std::optional<Vector3> control_rms(const Survey& survey, bool of_check_points) {
  const std::vector<Vector3> residuals = residuals_of(survey, of_check_points);
  Vector3 squares = Vector3::Zero();
  for (const Vector3& residual : residuals) {
    squares += residual.cwiseAbs2() / static_cast<double>(residuals.size());
  }
  return residuals.empty() ? std::nullopt : std::optional<Vector3>(squares.cwiseSqrt());
}

std::vector<std::string> control_rms_texts(const Survey& survey, std::string_view unit) {
  std::vector<std::string> texts;
  const auto length = [&](double value) { return residual_text(survey, value).substr(1); };
  for (const bool are_checks : {false, true}) {
    if (const std::optional<Vector3> rms = control_rms(survey, are_checks)) {
      texts.push_back("RMS of " +
                      counted(residuals_of(survey, are_checks).size(),
                              are_checks ? "check point" : "control point") +
                      ": " + length(rms->norm()) + (unit.empty() ? "" : " ") + std::string(unit) +
                      " (east " + length(rms->x()) + ", north " + length(rms->y()) + ", height " +
                      length(rms->z()) + ").");
    }
  }
  return texts;
}

std::string residual_text(const Survey& survey, double residual) {
  const double size = std::max({control_rms(survey, false).value_or(Vector3::Zero()).norm(),
                                0.01 * survey.groups[survey.main_group].voxel, 1e-9});
  const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(size))), 1, 9);
  std::array<char, 330> digits{};
  char* end = std::to_chars(digits.data(), digits.data() + digits.size(), std::abs(residual),
                            std::chars_format::fixed, decimals)
                  .ptr;
  const std::string text(digits.data(), end);
  const bool shows_zero = text.find_first_not_of("0.") == std::string::npos;
  return (residual < 0.0 && !shows_zero ? "-" : "+") + text;
}

std::string proof_text(const Group& group) {
  if (!group.certificate) {
    return "Nothing.";
  }
  const auto& [claim, value, bound, bounds_cost] = *group.certificate;
  return (group.status == Status::optimal
              ? "The pose graph's poses are optimal for " + claim + ": they reach "
              : "The relaxation is not tight. For " + claim + ", the pose graph's poses reach ") +
         rounded_text(value, 4) + ", and none get below " + rounded_text(bound, 4) +
         ". That does not say that the links are right, which their verdicts and loops judge. The "
         "matrices were then refined on the surfaces" +
         (group.map_system ? " and adjusted to the control points" : "") +
         ", which no proof covers.";
}

std::string loop_text(const Loop& loop) {
  std::string text;
  for (const std::size_t scan : loop.scans) {
    text += std::to_string(scan + 1) + " → ";
  }
  return text + std::to_string(loop.scans.front() + 1);
}

bool is_notable(const Link& link) {
  return link.used || link.from == LinkOrigin::hand || link.verdict != Verdict::none ||
         link.pair_verdict == Verdict::clear;
}

}  // namespace certalign::surveying
