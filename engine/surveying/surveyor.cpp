#include "engine/surveying/surveyor.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#include "engine/assess/causes/cause.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/candidates/pose_family.hpp"
#include "engine/io/text/words.hpp"
#include "engine/pipeline/stages/explain.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/downsampling/suggest_voxel.hpp"
#include "engine/surveying/control/georeference.hpp"
#include "engine/surveying/links/schedule.hpp"
#include "engine/surveying/outcome.hpp"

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

/// Adds to the warning of each scan that is alone what is wrong with it, if anything: another
/// coordinate system, or what registering it on a few likely partners names. It tries only the
/// first few such scans. Stop throws Cancelled.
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

std::vector<Scan> cleaned(std::vector<Scan> scans, const pipeline::Cleaning& cleaning,
                          const RunControl& control) {
  for (Scan& scan : scans) {
    if (!scan.sample || cleaning == pipeline::Cleaning()) {
      continue;
    }
    Cloud part =
        pipeline::part_of(*scan.sample, pipeline::points_kept(*scan.sample, cleaning, control));
    // Control points, or a scan of a plane alone, would have nothing left.
    if (part.size() >= 100) {
      scan.voxel = surface::suggest_voxel(part.points, part.points);
      scan.sample = std::make_shared<const Cloud>(std::move(part));
    }
  }
  return scans;
}

}  // namespace

struct Surveyor::Memory {
  std::optional<double> voxel;
  pipeline::Cleaning cleaning;
  MotionModel model;
  std::optional<Stations> stations;
  std::optional<LikelyPairs> likely;
  std::map<std::pair<Ends, candidates::Effort>, Search> searches;
  /// The last whole run, without its control. Marking a point then takes no new one.
  std::optional<std::pair<Plan, Survey>> linked;
};

class Surveyor::Run {
 public:
  Run(const SurveyInputs& site, Memory& memory, const RunControl& control,
      const OnGrowth& on_growth)
      : site_(site),
        memory_(memory),
        control_(control),
        on_growth_(on_growth),
        checks_(site.stations, memory.model, control.silent()),
        assembly_{SpanningForest(site.stations.size())} {
    for (const UserConstraint& user_constraint : site.plan.user_constraints) {
      take(user_constraint);
    }
  }

  Survey result(const RunControl& limited) {
    Survey survey;
    try {
      results_.stated = stated_poses(site_.scans, site_.stations, site_.plan, checks_, control_);
      const bool is_whole = link_stations(limited);
      survey = finish(site_, results_, assembly_, checks_, control_);
      survey.stopped = !is_whole;
      if (is_whole) {
        explain_lone_scans(survey, site_, control_);
      }
    } catch (const Cancelled&) {
      if (!survey.refined) {
        survey = draft_of(site_, results_, assembly_);
        survey.stopped = true;
      }
    }
    survey.untried_pairs = untried_pairs();
    survey.searches = results_.searches.size();
    return survey;
  }

 private:
  void take(const UserConstraint& user_constraint) {
    const auto station_of = [this](std::size_t scan) {
      return static_cast<std::size_t>(std::ranges::find(site_.stations, scan, &Station::scan) -
                                      site_.stations.begin());
    };
    const Ends given{station_of(user_constraint.source), station_of(user_constraint.target)};
    const Ends ends = std::minmax(given.first, given.second);
    if (ends.second == site_.stations.size()) {
      return;
    }
    std::optional<Pose>& pose = results_.user_constraints[ends] = user_constraint.pose;
    if (pose && ends != given) {
      pose = pose->inverse();
    }
    if (pose && memory_.model.motion == Motion::axis) {
      pose = candidates::nearest_allowed(*pose, surfaces_at(site_.stations, ends), memory_.model);
      if (!pose) {
        throw UsageError(
            "The link that was fixed between " + site_.stations[ends.first]->name + " and " +
            site_.stations[ends.second]->name +
            " is not a rotation about the axis. Drop it, or choose the motion 'rigid'.");
      }
    }
  }

  std::size_t untried_pairs() const {
    return !memory_.likely ? 0 : std::ranges::count_if(memory_.likely->all, [this](Ends ends) {
      const auto search = results_.searches.find(ends);
      return !assembly_.forest.connects(ends) && !results_.user_constraints.contains(ends) &&
             (search == results_.searches.end() ||
              (search->second.effort == candidates::Effort::quick && !search->second.is_clear()));
    });
  }

  /// False if time ran out.
  bool link_stations(const RunControl& limited) {
    reassemble(AssemblyPhase::searching);
    // If the overlaps confirm every stated pose, there is nothing to search for.
    if (results_.stated.links.empty() || assembly_.cuts.size() + 1 < site_.stations.size() ||
        !results_.user_constraints.empty()) {
      if (!memory_.likely) {
        memory_.likely = likely_pairs(site_.stations, control_);
      }
      control_.begin_stage("linking");
      // A cut that the retest undoes leaves a group with new pairs to try.
      for (const AssemblyPhase phase : {AssemblyPhase::searching, AssemblyPhase::retesting}) {
        if (!search_likely_pairs(phase, limited)) {
          reassemble(AssemblyPhase::finishing);
          return false;
        }
      }
    }
    reassemble(AssemblyPhase::finishing);
    return true;
  }

  bool search_likely_pairs(AssemblyPhase phase, const RunControl& limited) {
    while (true) {
      reassemble(phase);
      const std::vector<SearchTask> tasks =
          next_searches(site_.stations, *memory_.likely, results_, assembly_, checks_,
                        site_.plan.settings.time_limit.has_value());
      if (tasks.empty() || limited.should_stop()) {
        return tasks.empty();
      }
      search(tasks);
    }
  }

  void reassemble(AssemblyPhase phase) {
    assembly_ = assemble(site_.stations, results_, checks_, phase);
    const std::size_t joins = assembly_.cuts.size();
    control_.report(FractionEvent{.done = (static_cast<double>(joins) + 1.0) /
                                          (static_cast<double>(site_.stations.size()) + 1.0)});
    if (on_growth_) {
      on_growth_(draft_of(site_, results_, assembly_));
    }
  }

  /// Keeps the searches that ended before Stop came.
  void search(std::span<const SearchTask> tasks) {
    std::vector<std::optional<Search>> found(tasks.size());
    const auto keep = [&] {
      assembly_.open_joins.clear();  // They point into the searches.
      for (std::size_t at = 0; at < tasks.size(); ++at) {
        if (found[at]) {
          memory_.searches[{tasks[at].ends, tasks[at].effort}] = *found[at];
          results_.searches[tasks[at].ends] = *found[at];
        }
      }
    };
    const RunControl quiet = control_.silent();
    try {
      for_each_block(tasks.size(), 1, quiet, [&](std::size_t at, std::size_t /*end*/) {
        const auto [ends, effort] = tasks[at];
        const auto known = memory_.searches.find({ends, effort});
        Search search = known != memory_.searches.end()
                            ? known->second
                            : search_pair(site_.stations, ends, memory_.model, effort, quiet);
        quiet.throw_if_cancelled();
        found[at] = std::move(search);
      });
    } catch (const Cancelled&) {
      keep();
      throw;
    }
    keep();
  }

  const SurveyInputs& site_;
  Memory& memory_;
  const RunControl& control_;
  const OnGrowth& on_growth_;
  PairChecks checks_;
  PairwiseResults results_;
  Assembly assembly_;
};

Surveyor::Surveyor(std::vector<Scan> scans)
    : scans_(std::move(scans)), memory_(std::make_unique<Memory>()) {}

Surveyor::~Surveyor() = default;

Survey Surveyor::run(const Plan& plan, const RunControl& control, const OnGrowth& on_growth) {
  const Stopwatch clock;
  const Settings& settings = plan.settings;
  check_plan(plan, scans_.size());
  if (memory_->voxel != settings.voxel || memory_->cleaning != plan.cleaning) {
    *memory_ = {.voxel = settings.voxel, .cleaning = plan.cleaning};
  }
  if (std::exchange(memory_->model, settings.model()) != settings.model()) {
    memory_->searches.clear();
  }
  const RunControl limited = control.with_time_limit(
      settings.time_limit.value_or(std::numeric_limits<double>::infinity()));
  Plan linking = plan;
  linking.control = {};
  Survey survey;
  with_threads(settings.threads, [&] {
    if (!plan.control.points.empty() && memory_->linked && memory_->linked->first == linking) {
      survey = memory_->linked->second;
      return;
    }
    try {
      if (!memory_->stations) {
        memory_->stations =
            prepare_stations(cleaned(scans_, plan.cleaning, control), settings.voxel, control);
      }
      const SurveyInputs site{scans_, *memory_->stations, plan};
      survey = Run(site, *memory_, control, on_growth).result(limited);
    } catch (const Cancelled&) {
      survey = draft_of({scans_, {}, plan}, {}, {SpanningForest(0)});
      survey.stopped = true;
    }
  });
  if (!survey.stopped) {
    memory_->linked = {linking, survey};
  }
  // It takes a moment, and a Stop that ended the search must not lose the result.
  survey = georeferenced(std::move(survey), scans_, plan, {});
  survey.seconds = clock.seconds();
  return survey;
}

void check_plan(const Plan& plan, std::size_t scans) {
  check_common_settings(plan.settings);
  if (plan.settings.motion != Motion::rigid && plan.settings.motion != Motion::axis) {
    throw UsageError("A survey's motion is 'rigid' or 'axis', not '" +
                     std::string(name_of(plan.settings.motion)) + "'.");
  }
  if (scans < (plan.control.points.empty() ? 2 : 1)) {
    throw UsageError("A survey needs two scans or more, or one and control points.");
  }
  if (std::ranges::any_of(plan.control.marks, [scans](const Mark& mark) {
        return mark.scan >= scans || !mark.position.allFinite();
      })) {
    throw UsageError("A mark must be a point of one of the " + counted(scans, "scan") + ".");
  }
  if (std::ranges::any_of(plan.control.points, [](const ControlPoint& point) {
        return !point.position.allFinite() || !(point.sigma.value_or(1.0) > 0.0);
      })) {
    throw UsageError("A control point needs three coordinates, and its sigma must be above 0.");
  }
  if (plan.reference.value_or(0) >= scans) {
    throw UsageError("The reference must be one of the " + counted(scans, "scan") + ".");
  }
  if (!plan.starts.empty() && plan.starts.size() != scans) {
    throw UsageError("The starting poses must be as many as the scans.");
  }
  if (std::ranges::any_of(plan.starts, [](const std::optional<Pose>& start) {
        return start && (!start->is_finite() || std::abs(start->scale - 1.0) > 1e-9);
      })) {
    throw UsageError("A starting pose must be rigid: a survey does not scale its scans.");
  }
  for (const UserConstraint& user_constraint : plan.user_constraints) {
    if (user_constraint.source == user_constraint.target ||
        std::max(user_constraint.source, user_constraint.target) >= scans) {
      throw UsageError("A link must join two of the " + counted(scans, "scan") + ".");
    }
    if (user_constraint.pose && (!user_constraint.pose->is_finite() ||
                                 std::abs(user_constraint.pose->scale - 1.0) > 1e-9)) {
      throw UsageError("A link's pose must be rigid: a survey does not scale its scans.");
    }
  }
}

}  // namespace certalign::surveying
