#include "app/cli/job.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <future>
#include <iterator>

#include "app/cli/delivery.hpp"
#include "app/cli/flags.hpp"
#include "app/cli/layout.hpp"
#include "app/cli/summary.hpp"
#include "app/reporting/reporting.hpp"
#include "engine/assess/audit.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/io/records/original.hpp"
#include "engine/io/reports/report_json.hpp"
#include "engine/io/text/words.hpp"
#include "engine/pipeline/distances_file.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::cli {

Job::Job(const Invocation& invocation)
    : invocation_(invocation), inquiry_(inquiry_from(invocation)) {
  for (const char* flag : {"aligned", "distances"}) {
    if (const std::optional<std::string> path = invocation.value(flag)) {
      io::check_cloud_extension(*path);
    }
  }
  if (const std::optional<std::string> report = invocation.value("report")) {
    reporting::check_extension(*report);
    client_details_from(invocation);
  }
  precision_from(invocation);
  check_outputs(invocation, {"output", "trace", "save-pairs", "aligned", "distances", "report"},
                {"SOURCE", "TARGET", "CLOUD", "PAIRS", "source", "target", "stable", "pairs",
                 "pose", "start", "truth", "settings"});
  if (const std::optional<std::string> truth = invocation.value("truth")) {
    truth_ = io::read_written_matrix(*truth);
  }
  if (invocation.has("trace")) {
    trace_.emplace();
  }
  const Observer observer = [this](const Event& event) {
    progress_.apply(event);
    if (trace_) {
      trace_->apply(event, clock_.seconds());
    }
  };
  control_ = RunControl(trace_ || progress_.is_shown() ? observer : Observer(), invocation.stop);
}

template <typename Read>
auto Job::read_input(const std::string& input, const std::string& prefix, Read read,
                     const RunControl& control) const {
  const io::ReadOptions options = read_options_from(invocation_, prefix);
  try {
    auto content = read(*invocation_.value(input), control, options);
    return std::make_shared<const decltype(content)>(std::move(content));
  } catch (const io::AmbiguousColumns& error) {
    const io::ColumnQuestion& question = error.question();
    if (!question.is_suggestion_likely) {
      throw FileError(std::string(error.what()) + " If the header is wrong, use --" + prefix +
                      "columns.");
    }
    throw FileError(std::string(error.what()) + " Say which columns are " +
                    listed(question.wanted, "and") + ", as in --" + prefix + "columns " +
                    flags::columns_text({.columns = question.suggested}) + ".");
  }
}

template <typename Read>
auto Job::timed_read(const std::string& input, const std::string& prefix, Read read) {
  const Stopwatch clock;
  auto content = read_input(input, prefix, read, control_);
  read_seconds_ += clock.seconds();
  return content;
}

std::array<std::shared_ptr<const Cloud>, 2> Job::clouds(int threads) {
  const Stopwatch clock;
  // If both files are bad, the error is always the source's.
  std::packaged_task source(
      [this] { return read_input("SOURCE", "source-", io::read_cloud, control_); });
  std::packaged_task target(
      [this] { return read_input("TARGET", "target-", io::read_cloud, control_.silent()); });
  with_threads(threads, [&] {
    for_each_block(2, 1, {},
                   [&](std::size_t side, std::size_t /*end*/) { (side == 0 ? source : target)(); });
  });
  read_seconds_ += clock.seconds();
  return {source.get_future().get(), target.get_future().get()};
}

std::shared_ptr<const Cloud> Job::cloud(const std::string& input, const std::string& prefix) {
  return timed_read(input, prefix, io::read_cloud);
}

std::shared_ptr<const Correspondences> Job::pairs(const std::string& input) {
  return timed_read(input, "", io::read_pairs);
}

void Job::print(const std::string& text) {
  progress_.clear();
  cli::print(text);
}

std::vector<std::string> Job::write_aligned(const Cloud& source, const Pose& pose,
                                            const Cloud* target) const {
  return io::write_cloud(*invocation_.value("aligned"), source, pose, export_control(),
                         {target != nullptr ? std::optional(io::system_of(*target)) : std::nullopt,
                          precision_from(invocation_)});
}

std::vector<std::string> Job::write_distances(const Cloud& source, const Pose& pose,
                                              const Cloud& target) const {
  return pipeline::write_distances(*invocation_.value("distances"), source, pose, changes_,
                                   {io::system_of(target), precision_from(invocation_)},
                                   export_control());
}

void Job::describe_files(Report& report, const Cloud& source, const Cloud& target) const {
  report.source->path = *invocation_.value("SOURCE");
  report.target->path = *invocation_.value("TARGET");
  std::vector<std::string>& notes = report.solution.notes;
  for (const std::string role : {"source", "target"}) {
    const Cloud& cloud = role == "source" ? source : target;
    std::ranges::copy(io::reading_notes(cloud, role), std::back_inserter(notes));
    if (const std::size_t scans = cloud.original->scans.size();
        scans > 1 && !invocation_.has(role + "-scan")) {
      notes.push_back("The " + role + " is all " + counted(scans, "scan") + " of its file. --" +
                      role + "-scan chooses one.");
    }
  }
  const io::CoordinateSystem from = io::system_of(source);
  const io::CoordinateSystem to = io::system_of(target);
  if (!report.pairs && from.differs_from(to)) {
    notes.push_back("The source declares the coordinate system " + from.name() +
                    ", and the target " + to.name() + ". Nothing was converted.");
  }
}

void Job::write_report(const Report& report, const std::shared_ptr<const Cloud>& source,
                       const std::shared_ptr<const Cloud>& target) const {
  reporting::write(*invocation_.value("report"),
                   {.report = report,
                    .source = source,
                    .target = target,
                    .command = "certalign-cli " + flags::shell_command(invocation_.words),
                    .unit = io::printable(invocation_.value("unit").value_or("")),
                    .tolerance = inquiry_.tolerance,
                    .reach = inquiry_.max_distance,
                    .up = inquiry_.up,
                    .client = client_details_from(invocation_)},
                   export_control());
}

void Job::deliver(Report report, const std::shared_ptr<const Cloud>& source,
                  const std::shared_ptr<const Cloud>& target) {
  report.seconds.read = read_seconds_;
  report.seconds.total += read_seconds_;
  if (truth_) {
    report.errors = assess::truth_errors(
        report, pose_from_matrix(
                    *truth_, centroid(source != nullptr ? source->points : report.pairs->source)));
  }
  Delivery delivery;
  const auto notes = std::back_inserter(report.solution.notes);
  delivery.attempt(invocation_.has("aligned"), [&] {
    std::ranges::copy(write_aligned(*source, report.final_pose, target.get()), notes);
  });
  delivery.attempt(invocation_.has("distances"), [&] {
    std::ranges::copy(write_distances(*source, report.final_pose, *target), notes);
  });
  delivery.attempt(true, [&] {
    if (report.pairs) {
      print(invocation_.has("json") ? io::report_json(report) : summary_of(report));
    } else {
      print(invocation_.has("json") ? io::comparison_json(report) : comparison_summary(report));
    }
  });
  delivery.attempt(true, [&] { write_small_files(report); });
  delivery.attempt(invocation_.has("report"), [&] { write_report(report, source, target); });
  delivery.throw_first_failure();
}

void Job::write_small_files(const Report& report) const {
  if (const std::optional<std::string> path = invocation_.value("output")) {
    io::write_matrix(*path, report.final_pose);
    const std::string extension = io::extension_of(*path);
    if (extension != "txt" && extension != "csv" &&
        std::ranges::count(io::writable_cloud_extensions(), extension) > 0) {
      std::fprintf(stderr,
                   "certalign-cli: %s holds the matrix. For the moved cloud, use --aligned.\n",
                   io::printable(*path).c_str());
    }
  }
  if (trace_) {
    io::write_file(*invocation_.value("trace"), trace_->csv(report, clock_.seconds()));
  }
  if (const std::optional<std::string> path = invocation_.value("save-pairs")) {
    io::extension_of(*path) == "csv" ? io::write_pairs_csv(*path, report)
                                     : io::write_pairs(*path, *report.pairs);
  }
}

}  // namespace certalign::cli
