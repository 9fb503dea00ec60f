#include <QTemporaryDir>
#include <filesystem>

#include "engine/assess/audit.hpp"
#include "engine/core/text.hpp"
#include "engine/io/cloud_file.hpp"
#include "engine/pipeline.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/benchmarks/large_scans.hpp"

namespace certalign::bench {
namespace {

void run_size() {
  const QTemporaryDir folder;
  const std::filesystem::path source = folder.filePath("source.ply").toStdString();
  const std::filesystem::path target = folder.filePath("target.ply").toStdString();
  const Table table({"Points in each cloud", "Read", "Register", "ns a point", "Peak bytes a point",
                     "Error, degrees", "Result"});
  for (const std::size_t wanted : {1'000'000, 3'000'000, 10'000'000}) {
    Demo scans = large_room(wanted);
    const std::size_t points = scans.source->size() + scans.target->size();
    write_cloud(source, *scans.source);
    write_cloud(target, *scans.target);
    scans.source = scans.target = nullptr;

    double reading = 0.0;
    Report report;
    const double bytes = peak_bytes_of([&] {
      reading = seconds_of([&] {
        scans.source = std::make_shared<const Cloud>(read_cloud(source));
        scans.target = std::make_shared<const Cloud>(read_cloud(target));
      });
      report = register_clouds(scans.source, scans.target, {}).report;
    });
    const auto count = static_cast<double>(points);
    table.row({count_text(points / 2), milliseconds_text(reading),
               milliseconds_text(report.seconds.total),
               rounded_text(1e9 * (reading + report.seconds.total) / count),
               rounded_text(bytes / count),
               rounded_text(truth_errors(report, scans.truth).rotation_degrees, 2),
               std::string(name_of(report.solution.status)) + ", " +
                   std::string(name_of(report.assessment.verdict))});
  }
  note("Simulated scans with colour and intensity, as binary PLY files in the page cache.");
}

const bool size_added =
    add_section("size", "reading and registering 1 to 10 million points", run_size);

}  // namespace
}  // namespace certalign::bench
