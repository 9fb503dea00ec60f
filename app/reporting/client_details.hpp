#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "app/reporting/report_model.hpp"

namespace certalign::reporting {

/// Rows of 0xRRGGBB from the top, on white.
struct Logo {
  std::vector<std::uint32_t> pixels;
  int columns = 0;
};

/// What heads a report for a client. Any of it may be empty.
struct ClientDetails {
  std::string job;
  std::string operator_name;
  Logo logo;
};

/// Throws FileError unless the file is a PNG picture.
Logo read_logo(const std::filesystem::path& path);

void add_client_details(ReportModel& model, const ClientDetails& details);

}  // namespace certalign::reporting
