#include "engine/surveying/causes.hpp"

#include <algorithm>
#include <tuple>

#include "engine/assess/causes/units_hint.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/text/words.hpp"
#include "engine/pipeline/stages/explain.hpp"

namespace certalign::surveying {
namespace {

constexpr std::size_t most_explained = 4;
constexpr std::size_t most_partners = 2;

/// Those in a group come first, and then the nearest in the list.
std::vector<std::size_t> partners_of(std::size_t lone, const Survey& survey,
                                     std::span<const Scan> scans) {
  std::vector<std::size_t> partners;
  for (std::size_t scan = 0; scan < scans.size(); ++scan) {
    if (scan != lone && scans[scan].sample && scans[scan].sample->size() >= 100) {
      partners.push_back(scan);
    }
  }
  std::ranges::stable_sort(partners, {}, [&](std::size_t scan) {
    return std::tuple(survey.groups[survey.scans[scan].group].size == 1,
                      std::max(scan, lone) - std::min(scan, lone));
  });
  partners.resize(std::min(partners.size(), most_partners));
  return partners;
}

std::optional<std::string> cause_against(const Scan& lone, const Scan& partner,
                                         const RunControl& control) {
  try {
    const auto scans = pipeline::downsample_scans({lone.sample, partner.sample}, control);
    const auto first_look = pipeline::propose({scans}, {.seconds = 0.0}, control);
    if (const std::optional<assess::Cause> cause = pipeline::explain(*first_look, control)) {
      return cause->reason;
    }
  } catch (const NoPoseError&) {
    return std::nullopt;
  }
  return assess::units_hint(*lone.sample, *partner.sample);
}

}  // namespace

void explain_lone_scans(Survey& survey, const SurveyInputs& site, const RunControl& control) {
  const Scan& frame = site.scans[survey.groups[survey.main_group].frame];
  std::size_t tried = 0;
  for (std::size_t at = 0; at < site.scans.size(); ++at) {
    const Scan& scan = site.scans[at];
    std::string& warning = survey.scans[at].warning;
    if (!scan.sample || survey.groups[survey.scans[at].group].size > 1) {
      continue;
    }
    if (scan.system.differs_from(frame.system)) {
      warning += " It declares the coordinate system " + io::printable(scan.system.name()) +
                 ", and " + io::printable(frame.input.name) + " declares " +
                 io::printable(frame.system.name()) + ".";
    }
    if (scan.sample->size() < 100) {
      warning += " It has too few points to be matched.";
      continue;
    }
    if (++tried > most_explained) {
      continue;
    }
    control.begin_stage("looking for a cause");
    for (const std::size_t partner : partners_of(at, survey, site.scans)) {
      if (const auto cause = cause_against(scan, site.scans[partner], control.silent())) {
        warning += " As the source, with " + io::printable(site.scans[partner].input.name) +
                   " as the target: " + *cause;
        break;
      }
    }
  }
}

}  // namespace certalign::surveying
