#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// Puts many scans into one frame. It keeps the prepared scans and the searches for its next run,
/// which saves time and never changes a result. One thread may use it at a time.
class Surveyor {
 public:
  using OnGrowth = std::function<void(const Survey&)>;

  explicit Surveyor(std::vector<Scan> scans);
  ~Surveyor();

  const std::vector<Scan>& scans() const { return scans_; }

  /// After Stop it returns the links found so far, unrefined. The time limit ends only the search.
  /// `on_growth` is shown the pose graph after every few searches. Throws as `check_plan` does.
  Survey run(const Plan& plan, const RunControl& control = {}, const OnGrowth& on_growth = {});

 private:
  class Run;
  struct Memory;
  std::vector<Scan> scans_;
  std::unique_ptr<Memory> memory_;
};

/// Throws UsageError if the plan cannot run on so many scans.
void check_plan(const Plan& plan, std::size_t scans);

}  // namespace certalign::surveying
