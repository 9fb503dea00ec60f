#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/cli/command.hpp"
#include "app/cli/progress_line.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/io/reports/trace.hpp"
#include "engine/measure/cloud/m3c2.hpp"
#include "engine/pipeline/inquiry.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::cli {

/// One command's run, from reading what its arguments name to delivering what they ask for.
class Job {
 public:
  /// Checks the outputs, so that a long run does not end in a wrong name.
  explicit Job(const Invocation& invocation);

  const RunControl& control() const { return control_; }

  // `input` is an argument's name, and `prefix` that of the flags on how to read it.
  std::shared_ptr<const Cloud> cloud(const std::string& input, const std::string& prefix = {});
  /// SOURCE and TARGET, both at once if there are threads for that.
  std::array<std::shared_ptr<const Cloud>, 2> clouds(int threads);
  /// Adds the paths of SOURCE and TARGET, and what is to be said of their files.
  void describe_files(Report& report, const Cloud& source, const Cloud& target) const;
  std::shared_ptr<const Correspondences> pairs(const std::string& input);

  /// Clears the progress line first.
  void print(const std::string& text);

  /// Prints the report and writes the files. A full disk does not lose the printed result.
  void deliver(Report report, const std::shared_ptr<const Cloud>& source = nullptr,
               const std::shared_ptr<const Cloud>& target = nullptr);

  /// Where a comparison is to leave what --distances writes. Null without that flag.
  measure::Changes* changes() { return invocation_.has("distances") ? &changes_ : nullptr; }
  const pipeline::Inquiry& inquiry() const { return inquiry_; }

  void set_truth(const Pose& truth) { truth_ = truth.matrix(); }

 private:
  template <typename Read>
  auto read_input(const std::string& input, const std::string& prefix, Read read,
                  const RunControl& control) const;
  template <typename Read>
  auto timed_read(const std::string& input, const std::string& prefix, Read read);
  void write_report(const Report& report, const std::shared_ptr<const Cloud>& source,
                    const std::shared_ptr<const Cloud>& target) const;
  /// A Stop that ended the search must not cancel the export of its result too.
  RunControl export_control() const { return control_.cancelled() ? RunControl() : control_; }
  std::vector<std::string> write_aligned(const Cloud& source, const Pose& pose,
                                         const Cloud* target) const;
  std::vector<std::string> write_distances(const Cloud& source, const Pose& pose,
                                           const Cloud& target) const;
  void write_small_files(const Report& report) const;

  const Invocation& invocation_;
  pipeline::Inquiry inquiry_;
  measure::Changes changes_;
  ProgressLine progress_;
  std::optional<io::Trace> trace_;
  RunControl control_;
  Stopwatch clock_;
  double read_seconds_ = 0.0;
  std::optional<Matrix4> truth_;
};

}  // namespace certalign::cli
