#include "app/cli/cleaning_flags.hpp"

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"

namespace certalign::cli {
namespace {

struct CleaningStep {
  Parameter clouds;
  Parameter amount;

  std::optional<double> amount_for(const Invocation& invocation, const std::string& role) const {
    const std::optional<std::string> which = invocation.value(clouds.name);
    if (!which) {
      if (invocation.has(amount.name)) {
        throw UsageError("--" + amount.name + " needs --" + clouds.name + ".");
      }
      return std::nullopt;
    }
    clouds.check(*which);
    const double value =
        amount.number_from(invocation.value(amount.name).value_or(amount.default_text));
    return *which == "both" || *which == role ? std::optional(value) : std::nullopt;
  }
};

CleaningStep outlier_step() {
  return {pipeline::cleaned_clouds_parameter(
              "remove-outliers",
              "First removes stray points, from both clouds, the source or the target."),
          pipeline::outlier_limit_parameter()};
}

CleaningStep plane_step() {
  return {pipeline::cleaned_clouds_parameter(
              "remove-plane",
              "First removes the dominant plane, from both clouds, the source or the target."),
          pipeline::plane_reach_parameter()};
}

}  // namespace

Arguments cleaning_flags() {
  Arguments arguments;
  for (const auto& [clouds, amount] : {outlier_step(), plane_step()}) {
    arguments.push_back({.name = clouds.name,
                         .value_name = "WHICH",
                         .help = clouds.help,
                         .choices = clouds.choices});
    arguments.push_back(argument_of(flags::flag_of(amount)));
  }
  return arguments;
}

pipeline::Cleaning cleaning_from(const Invocation& invocation, const std::string& role) {
  return {outlier_step().amount_for(invocation, role), plane_step().amount_for(invocation, role)};
}

Arguments survey_cleaning_flags() {
  return {{.name = "remove-outliers", .help = "Links the scans without their stray points."},
          argument_of(flags::flag_of(outlier_step().amount)),
          {.name = "remove-plane",
           .help = "Links the scans without their dominant planes, such as a turntable."},
          argument_of(flags::flag_of(plane_step().amount))};
}

pipeline::Cleaning survey_cleaning_from(Invocation invocation) {
  for (const CleaningStep& step : {outlier_step(), plane_step()}) {
    if (invocation.has(step.clouds.name)) {
      invocation.values[step.clouds.name] = {"both"};
    }
  }
  return cleaning_from(invocation, "source");
}

std::shared_ptr<const Cloud> cleaned(const std::shared_ptr<const Cloud>& cloud,
                                     const pipeline::Cleaning& cleaning, const std::string& role,
                                     const RunControl& control, std::vector<std::string>& notes) {
  if (cleaning == pipeline::Cleaning()) {
    return cloud;
  }
  auto part = std::make_shared<const Cloud>(
      pipeline::part_of(*cloud, pipeline::points_kept(*cloud, cleaning, control)));
  if (part->points.empty()) {
    throw NoPoseError("Cleaning left no point of the " + role + ".");
  }
  notes.push_back("Cleaning removed " + count_text(cloud->size() - part->size()) + " of the " +
                  role + "'s " + counted(cloud->size(), "point") + ".");
  return part;
}

}  // namespace certalign::cli
