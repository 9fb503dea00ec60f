#pragma once

#include <memory>
#include <string>

#include "app/cli/flags.hpp"
#include "engine/pipeline/cleaning.hpp"

namespace certalign::cli {

/// --remove-outliers and --remove-plane, with their amounts.
Arguments cleaning_flags();

/// `role` is "source" or "target". Throws UsageError.
pipeline::Cleaning cleaning_from(const Invocation& invocation, const std::string& role);

/// The same as switches, for all the scans of a survey.
Arguments survey_cleaning_flags();
pipeline::Cleaning survey_cleaning_from(Invocation invocation);

/// The cloud itself if there is nothing to do. Otherwise it adds a note of how many points went.
std::shared_ptr<const Cloud> cleaned(const std::shared_ptr<const Cloud>& cloud,
                                     const pipeline::Cleaning& cleaning, const std::string& role,
                                     const RunControl& control, std::vector<std::string>& notes);

}  // namespace certalign::cli
