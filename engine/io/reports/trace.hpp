#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "engine/run/recording/snapshot.hpp"
#include "engine/run/report.hpp"

namespace certalign::io {

/// A run's progress as a table. A long run is downsampled evenly, so memory stays bounded.
class Trace {
 public:
  void apply(const Event& event, double seconds);

  /// The solve of the report's pairs, from its first pose to the report itself.
  /// The cost never rises and the bound never falls.
  std::string csv(const Report& report, double seconds) const;

 private:
  struct Row {
    double seconds = 0.0;
    std::string stage;
    double best_cost = 0.0;
    double current_cost = 0.0;
    BoundEvent bound;
  };

  struct Solve {
    ProblemEvent problem;
    std::vector<Row> rows;
    std::uint64_t events = 0;
    std::uint64_t stride = 1;  ///< Events for each row.
  };

  const Solve* solve_of(const Report& report) const;

  Snapshot snapshot_;
  std::vector<Solve> solves_;
};

}  // namespace certalign::io
