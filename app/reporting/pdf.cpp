#include <algorithm>

#include "app/reporting/canvas.hpp"
#include "app/reporting/report_model.hpp"

namespace certalign::reporting {

namespace {

// A4.
constexpr double page_width = 595.0;
constexpr double page_height = 842.0;
constexpr double page_margin = 0.5 * (page_width - content_width);
constexpr std::uint32_t panel_ink = 0xf3f4f6;

/// Sets blocks one below another, and starts a page where the next would not fit.
class Pages {
 public:
  explicit Pages(Canvas& canvas) : canvas_(canvas) { number_page(); }

  void add_text(const std::string& text, const TextStyle& style, double gap = 6.0) {
    canvas_.write(take(canvas_.height_of(text, content_width, style), gap), text, style);
  }

  void operator()(const Heading& heading) {
    y_ += 8.0;
    make_room(90.0);
    add_text(heading.text, {.size = 11.5, .is_bold = true}, 2.0);
    canvas_.fill(take(0.6), rule_ink);
  }

  void operator()(const Paragraph& paragraph) { add_text(paragraph.text, {.colour = muted_ink}); }

  void operator()(const Banner& banner) {
    const double width = content_width - 24.0;
    const Area area = take(38.0 + canvas_.height_of(banner.text, width, {}));
    canvas_.fill(area, panel_ink);
    canvas_.fill({area.x, area.y, 3.5, area.height}, banner.colour);
    canvas_.write({area.x + 14.0, area.y + 8.0, width}, banner.title,
                  {.size = 15.0, .colour = banner.colour, .is_bold = true});
    canvas_.write({area.x + 14.0, area.y + 29.0, width}, banner.text, {});
  }

  void operator()(const Facts& facts) {
    constexpr double indent = 100.0;
    for (const auto& [name, value] : facts.rows) {
      const Area area = take(canvas_.height_of(value, content_width - indent, {}), 3.0);
      canvas_.write({area.x, area.y, indent}, name, {.colour = muted_ink});
      canvas_.write({area.x + indent, area.y, content_width - indent}, value, {});
    }
    y_ += 3.0;
  }

  void operator()(const Table& table) {
    add_row(table, table.titles, {.size = 8.0, .colour = muted_ink});
    for (const std::vector<std::string>& cells : table.rows) {
      add_row(table, cells, {.size = 8.0});
    }
    y_ += 4.0;
  }

  void operator()(const Code& code) {
    const TextStyle style{.size = 7.5, .is_code = true};
    // A long command goes on over the page, in pieces of whole lines.
    constexpr int most_lines = 30;
    for (std::size_t begin = 0, end = 0; begin < code.text.size(); begin = end + 1) {
      end = begin;
      for (int line = 0; line < most_lines && end < code.text.size(); ++line) {
        end = std::min(code.text.find('\n', end + 1), code.text.size());
      }
      const std::string text = code.text.substr(begin, end - begin);
      const Area area = take(12.0 + canvas_.height_of(text, content_width - 16.0, style));
      canvas_.fill(area, panel_ink);
      canvas_.write({area.x + 8.0, area.y + 6.0, content_width - 16.0}, text, style);
    }
  }

  void operator()(const Picture& picture) {
    const TextStyle style{.size = 8.0, .colour = muted_ink};
    make_room(picture.height + 3.0 + canvas_.height_of(picture.caption, content_width, style));
    const Area area = take(picture.height, 3.0);
    canvas_.within(area.x, area.y, picture.draw);
    add_text(picture.caption, style, 12.0);
  }

 private:
  void add_row(const Table& table, const std::vector<std::string>& cells, const TextStyle& style) {
    double height = 0.0;
    for (std::size_t column = 0; column < cells.size(); ++column) {
      height =
          std::max(height, canvas_.height_of(cells[column], table.widths[column] - 6.0, style));
    }
    Area area = take(height + 2.0, 2.0);
    canvas_.fill({area.x, area.y + area.height, content_width, 0.4}, rule_ink);
    for (std::size_t column = 0; column < cells.size(); ++column) {
      canvas_.write({area.x, area.y, table.widths[column] - 6.0}, cells[column], style);
      area.x += table.widths[column];
    }
  }

  void number_page() {
    canvas_.write({page_margin, page_height - 34.0, content_width}, std::to_string(++page_),
                  {.size = 8.0, .colour = muted_ink, .is_centred = true});
  }

  void make_room(double height) {
    if (y_ + height > page_height - page_margin && y_ > page_margin) {
      canvas_.next_page();
      number_page();
      y_ = page_margin;
    }
  }

  Area take(double height, double gap = 6.0) {
    make_room(height);
    const Area area{page_margin, y_, content_width, height};
    y_ += height + gap;
    return area;
  }

  Canvas& canvas_;
  double y_ = page_margin;
  int page_ = 0;
};

}  // namespace

std::string pdf_of(const ReportModel& model) {
  return Canvas::pdf_of(model.title, page_width, page_height, [&](Canvas& canvas) {
    Pages pages(canvas);
    pages.add_text(model.title, {.size = 18.0, .is_bold = true}, 2.0);
    for (const auto& block : model.blocks) {
      std::visit(pages, block);
    }
  });
}

}  // namespace certalign::reporting
