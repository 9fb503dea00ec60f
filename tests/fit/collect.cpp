// Registers every example, and prints a table with one row for each hypothesis. fit.py reads it.

#include <atomic>
#include <iostream>
#include <regex>
#include <sstream>

#include "engine/base/errors.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/run/blocks.hpp"
#include "engine/verify/model.hpp"
#include "tests/fit/generated_examples.hpp"

namespace certalign::test {
namespace {

std::vector<Example> all_examples(std::uint64_t seed) {
  const std::vector<Example> tables = table_examples();
  const std::vector<Example> sets = set_examples();
  std::vector<Example> all;
  for (const std::vector<Example>& part :
       {tables, sets, survey_examples(), varied_examples(tables, sets, seed),
        simulated_examples(seed)}) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

std::string header() {
  std::string names =
      "set\tsite\tname\tseconds\tsymmetric\tstated\tdiagnosed\tchosen\tlabel\tmethod\tdegenerate";
  for (const verify::Measure& measure : verify::measures()) {
    names += "\t" + std::string(measure.name);
  }
  return names + "\n";
}

bool is_diagnosis(const std::string& reason) {
  return reason.starts_with("A mirror image") || reason.starts_with("The target's distances");
}

std::string rows_for(const Example& example) {
  const LabelledPair pair = example.load();
  // The proof takes most of the time, and no part in the verdict.
  Settings settings{.motion = pair.motion, .threads = 1};
  settings.solver_parameters.texts["prove"] = "off";
  Report report;
  try {
    report = pipeline::register_clouds(pair.source, pair.target, settings).report;
  } catch (const NoPoseError&) {
    report.final_pose.translation.setConstant(1e30);
  }
  if (report.candidates.empty()) {
    report.candidates.push_back({.pose = report.final_pose, .method = "none"});
  }
  std::ostringstream rows;
  for (const Candidate& candidate : report.candidates) {
    rows << example.set << '\t' << example.site << '\t' << example.name << '\t'
         << report.seconds.total << '\t' << pair.symmetric << '\t'
         << report.assessment.probability.value_or(0.0) << '\t'
         << is_diagnosis(report.assessment.reason) << '\t' << (candidate.pose == report.final_pose)
         << '\t' << static_cast<int>(pair.label_of(candidate.pose)) << '\t' << candidate.method
         << '\t' << candidate.evidence.is_degenerate;
    for (const verify::Measure& measure : verify::measures()) {
      rows << '\t' << candidate.evidence.*measure.value;
    }
    rows << '\n';
  }
  return rows.str();
}

/// `pattern` chooses among the sets, and `every` thins the large ones.
void collect(const std::regex& pattern, std::size_t every, std::uint64_t seed) {
  std::vector<Example> examples = all_examples(seed);
  std::erase_if(examples, [&](const Example& example) {
    return !std::regex_search(example.set, pattern) ||
           (!example.set.ends_with(".tsv") && random_for(example.name + "?").index(every) != 0);
  });
  std::vector<std::string> rows(examples.size());
  std::atomic<std::size_t> done = 0;
  for_each_block(examples.size(), 1, {}, [&](std::size_t at, std::size_t /*end*/) {
    rows[at] = rows_for(examples[at]);
    if (const std::size_t count = ++done; count % 100 == 0) {
      std::cerr << std::to_string(count) + " of " + std::to_string(examples.size()) + "\n";
    }
  });
  std::cout << header();
  for (const std::string& row : rows) {
    std::cout << row;
  }
}

}  // namespace
}  // namespace certalign::test

int main(int count, char** arguments) {
  if (count != 4 || certalign::test::data_folder().empty()) {
    std::cerr << "Usage: CERTALIGN_DATA_DIR=FOLDER certalign-collect SETS EVERY SEED\n";
    return 2;
  }
  try {
    const std::span<char*> given(arguments, 4);
    certalign::test::collect(std::regex(given[1]), std::stoul(given[2]), std::stoul(given[3]));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return 0;
}
