#include <glib.h>

#include <cmath>
#include <memory>

#include "app/reporting/canvas.hpp"
#include "app/reporting/report_model.hpp"

namespace certalign::reporting {

namespace {

constexpr const char* page_style = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2128; background: #fff; max-width: 820px;
       margin: 32px auto; padding: 0 20px; }
h1 { font-size: 26px; margin: 0; }
h2 { font-size: 17px; margin: 28px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #d5d9df; }
p, figcaption { color: #5f6875; }
.banner { border-left: 5px solid; padding: 10px 16px; background: #f3f4f6; }
.banner strong { font-size: 22px; }
.banner p { color: #1c2128; margin: 2px 0 0; }
th { text-align: left; vertical-align: top; font-weight: normal; color: #5f6875; width: 150px; }
.list { width: 100%; border-collapse: collapse; table-layout: fixed; font-size: 13px; }
.list th, .list td { width: auto; vertical-align: top; padding: 3px 8px 3px 0;
  border-bottom: 1px solid #d5d9df; }
td, pre { overflow-wrap: anywhere; }
pre { background: #f3f4f6; padding: 10px 12px; white-space: pre-wrap; font-size: 13px; }
figure { margin: 18px 0; break-inside: avoid; }
img { width: 100%; }
)";

std::string taken_from_glib(char* text) {
  return std::unique_ptr<char, void (*)(void*)>(text, g_free).get();
}

std::string escaped(const std::string& text) {
  return taken_from_glib(
      g_markup_escape_text(taken_from_glib(g_utf8_make_valid(text.c_str(), -1)).c_str(), -1));
}

std::string element(const std::string& tag, const std::string& text) {
  return "<" + tag + ">" + escaped(text) + "</" + tag + ">\n";
}

std::string markup_of(const Heading& heading) { return element("h2", heading.text); }
std::string markup_of(const Paragraph& paragraph) { return element("p", paragraph.text); }
std::string markup_of(const Code& code) { return element("pre", code.text); }

std::string markup_of(const Banner& banner) {
  return "<div class=\"banner\" style=\"color: " +
         taken_from_glib(g_strdup_printf("#%06x", banner.colour)) + "\">" +
         element("strong", banner.title) + element("p", banner.text) + "</div>\n";
}

std::string markup_of(const Facts& facts) {
  std::string rows;
  for (const auto& [name, value] : facts.rows) {
    rows += "<tr>" + element("th", name) + element("td", value) + "</tr>\n";
  }
  return "<table>" + rows + "</table>\n";
}

std::string markup_of(const Table& table) {
  const auto row_of = [](const std::string& tag, const std::vector<std::string>& cells) {
    std::string row = "<tr>";
    for (const std::string& cell : cells) {
      row += element(tag, cell);
    }
    return row + "</tr>\n";
  };
  std::string rows;
  for (const double width : table.widths) {
    rows += "<col style=\"width: " + std::to_string(std::lround(100.0 * width / content_width)) +
            "%\">";
  }
  rows += row_of("th", table.titles);
  for (const std::vector<std::string>& cells : table.rows) {
    rows += row_of("td", cells);
  }
  return "<table class=\"list\">" + rows + "</table>\n";
}

std::string markup_of(const Picture& picture) {
  const std::string png = Canvas::png_of(content_width, picture.height, picture.draw);
  return "<figure><img alt=\"" + escaped(picture.caption) + "\" src=\"data:image/png;base64," +
         taken_from_glib(g_base64_encode(reinterpret_cast<const guchar*>(png.data()), png.size())) +
         "\">" + element("figcaption", picture.caption) + "</figure>\n";
}

}  // namespace

std::string html_of(const ReportModel& model) {
  std::string page =
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width\">\n" +
      element("title", model.title) + "<style>" + page_style + "</style></head><body>\n" +
      element("h1", model.title);
  for (const auto& block : model.blocks) {
    page += std::visit([](const auto& one) { return markup_of(one); }, block);
  }
  return page + "</body></html>\n";
}

}  // namespace certalign::reporting
