#include "app/reporting/reporting.hpp"

#include "app/reporting/contents.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::reporting {

void check_extension(const std::filesystem::path& path) {
  if (!io::is_one_of(io::extension_of(path), {"html", "htm", "pdf"})) {
    throw FileError("Cannot write " + io::printable(path.string()) +
                    ": a report's extension must be html or pdf.");
  }
}

void write(const std::filesystem::path& path, const Subject& subject, const RunControl& control) {
  check_extension(path);
  control.begin_stage("writing the report");
  const ReportModel model = model_of_report(subject, control);
  io::write_file(path, io::extension_of(path) == "pdf" ? pdf_of(model) : html_of(model));
}

}  // namespace certalign::reporting
