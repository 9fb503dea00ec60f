#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <variant>
#include <vector>

namespace certalign::reporting {

class Canvas;

// A report's content, apart from its format. All text is plain.

struct Heading {
  std::string text;
};

struct Paragraph {
  std::string text;
};

struct Banner {
  std::string title;
  std::string text;
  std::uint32_t colour = 0;
};

struct Facts {
  std::vector<std::array<std::string, 2>> rows;
};

struct Table {
  std::vector<std::string> titles;
  std::vector<double> widths;  ///< In points.
  std::vector<std::vector<std::string>> rows;
};

struct Code {
  std::string text;
};

/// The width of the text and of every figure, in points.
inline constexpr double content_width = 495.0;

struct Picture {
  std::string caption;
  double height = 0.0;
  std::function<void(Canvas&)> draw;
};

struct ReportModel {
  std::string title;
  std::vector<std::variant<Heading, Paragraph, Banner, Facts, Table, Code, Picture>> blocks;
};

std::string html_of(const ReportModel& model);
std::string pdf_of(const ReportModel& model);

}  // namespace certalign::reporting
