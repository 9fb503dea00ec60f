#include <filesystem>

#include "app/cli/flags.hpp"
#include "app/cli/job.hpp"
#include "app/cli/layout.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/synthetic/demos.hpp"

namespace certalign::cli {
namespace {

void save_demo(const synthetic::Demo& demo, const std::filesystem::path& folder) {
  std::error_code ignored;  // Writing into the folder will name the cause.
  std::filesystem::create_directories(folder, ignored);
  if (demo.pairs) {
    io::write_pairs(folder / "pairs.txt", *demo.pairs);
  } else {
    io::write_cloud(folder / "source.ply", *demo.source);
    io::write_cloud(folder / "target.ply", *demo.target);
  }
  io::write_matrix(folder / "truth.txt", demo.truth);
  print(std::string("Wrote ") + (demo.pairs ? "pairs.txt" : "source.ply, target.ply") +
        " and truth.txt in " + io::printable(folder.string()) + "\n");
}

void run_demo(const Invocation& invocation) {
  if (!invocation.has("NAME")) {
    for (const synthetic::DemoEntry& entry : synthetic::demo_table()) {
      print(labelled(entry.name, entry.title + ". " + entry.summary));
    }
    return;
  }
  const synthetic::Demo demo = synthetic::make_demo(*invocation.value("NAME"));
  const Settings settings = settings_from(invocation, demo.settings);
  if (demo.pairs && invocation.has("aligned")) {
    throw UsageError("This demo has only correspondences, so there is no cloud for --aligned.");
  }
  if (const std::optional<std::string> folder = invocation.value("save")) {
    save_demo(demo, *folder);
    return;
  }
  Job job(invocation);
  job.set_truth(demo.truth);
  job.deliver(
      demo.pairs
          ? pipeline::solve_pairs(demo.pairs, settings, job.control())
          : pipeline::register_clouds(demo.source, demo.target, settings, job.control()).report,
      demo.source);
}

}  // namespace

Command demo_command() {
  std::vector<std::string> names;
  for (const synthetic::DemoEntry& entry : synthetic::demo_table()) {
    names.push_back(entry.name);
  }
  return {.name = "demo",
          .summary = "Solves a built-in problem, or lists them.",
          .arguments = joined(
              {{{.name = "NAME", .help = "The demo. Without it, all are listed.", .choices = names},
                {.name = "save",
                 .value_name = "FOLDER",
                 .help = "Solves nothing, and writes source.ply and target.ply, or pairs.txt, "
                         "with truth.txt."}},
               solver_flags(true),
               run_flags(),
               {save_pairs_flag(), aligned_flag()}}),
          .run = run_demo};
}

}  // namespace certalign::cli
