#include "app/reporting/canvas.hpp"

#include <cairo-pdf.h>
#include <pango/pangocairo.h>

#include <algorithm>
#include <memory>

#include "engine/base/errors.hpp"

namespace certalign::reporting {

namespace {

template <typename Value, typename Free>
auto owned(Value* value, Free free) {
  return std::unique_ptr<Value, Free>(value, free);
}

cairo_status_t append_to_string(void* bytes, const unsigned char* data, unsigned length) {
  static_cast<std::string*>(bytes)->append(data, data + length);
  return CAIRO_STATUS_SUCCESS;
}

void require_drawn(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS) {
    throw FileError(std::string("Cannot draw the report: ") + cairo_status_to_string(status) + ".");
  }
}

void choose_colour(cairo_t* context, std::uint32_t colour, double opacity) {
  const auto channel = [colour](int shift) { return ((colour >> shift) & 255) / 255.0; };
  cairo_set_source_rgba(context, channel(16), channel(8), channel(0), opacity);
}

auto layout_of(cairo_t* context, const std::string& text, double width, const TextStyle& style) {
  auto layout = owned(pango_cairo_create_layout(context), g_object_unref);
  pango_context_set_round_glyph_positions(pango_layout_get_context(layout.get()), 0);
  const auto font =
      owned(pango_font_description_from_string(style.is_code ? "monospace" : "sans-serif"),
            pango_font_description_free);
  pango_font_description_set_absolute_size(font.get(), style.size * PANGO_SCALE);
  pango_font_description_set_weight(font.get(),
                                    style.is_bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_layout_set_font_description(layout.get(), font.get());
  // A hyphen at a line's end would change a path or a command.
  const auto attributes = owned(pango_attr_list_new(), pango_attr_list_unref);
  pango_attr_list_insert(attributes.get(), pango_attr_insert_hyphens_new(0));
  pango_attr_list_insert(attributes.get(), pango_attr_font_features_new("liga=0"));
  pango_layout_set_attributes(layout.get(), attributes.get());
  pango_layout_set_width(layout.get(), pango_units_from_double(width));
  pango_layout_set_wrap(layout.get(), PANGO_WRAP_WORD_CHAR);
  pango_layout_set_alignment(layout.get(),
                             style.is_centred ? PANGO_ALIGN_CENTER : PANGO_ALIGN_LEFT);
  pango_layout_set_text(layout.get(), owned(g_utf8_make_valid(text.c_str(), -1), g_free).get(), -1);
  return layout;
}

}  // namespace

std::string Canvas::png_of(double width, double height, const Draw& draw) {
  constexpr double pixels_a_point = 3.0;
  const auto surface =
      owned(cairo_image_surface_create(CAIRO_FORMAT_RGB24, static_cast<int>(pixels_a_point * width),
                                       static_cast<int>(pixels_a_point * height)),
            cairo_surface_destroy);
  const auto context = owned(cairo_create(surface.get()), cairo_destroy);
  cairo_scale(context.get(), pixels_a_point, pixels_a_point);
  Canvas canvas(context.get());
  canvas.fill({0.0, 0.0, width, height}, 0xffffff);
  draw(canvas);
  std::string bytes;
  require_drawn(cairo_status(context.get()));
  require_drawn(cairo_surface_write_to_png_stream(surface.get(), append_to_string, &bytes));
  return bytes;
}

std::string Canvas::pdf_of(const std::string& title, double width, double height,
                           const Draw& draw) {
  std::string bytes;
  const auto surface =
      owned(cairo_pdf_surface_create_for_stream(append_to_string, &bytes, width, height),
            cairo_surface_destroy);
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_TITLE, title.c_str());
  const auto context = owned(cairo_create(surface.get()), cairo_destroy);
  Canvas canvas(context.get());
  draw(canvas);
  require_drawn(cairo_status(context.get()));
  cairo_surface_finish(surface.get());
  require_drawn(cairo_surface_status(surface.get()));
  return bytes;
}

void Canvas::fill(const Area& area, std::uint32_t colour, double opacity) {
  choose_colour(context_, colour, opacity);
  cairo_rectangle(context_, area.x, area.y, area.width, area.height);
  cairo_fill(context_);
}

void Canvas::write(const Area& area, const std::string& text, const TextStyle& style) {
  choose_colour(context_, style.colour, 1.0);
  cairo_move_to(context_, area.x, area.y);
  pango_cairo_show_layout(context_, layout_of(context_, text, area.width, style).get());
  cairo_new_path(context_);
}

double Canvas::height_of(const std::string& text, double width, const TextStyle& style) {
  int height = 0;
  pango_layout_get_size(layout_of(context_, text, width, style).get(), nullptr, &height);
  return pango_units_to_double(height);
}

void Canvas::paint(const Area& area, std::span<const std::uint32_t> pixels, int columns) {
  const int rows = static_cast<int>(pixels.size()) / columns;
  const auto image =
      owned(cairo_image_surface_create(CAIRO_FORMAT_RGB24, columns, rows), cairo_surface_destroy);
  require_drawn(cairo_surface_status(image.get()));
  const auto bytes = std::as_bytes(pixels);
  std::copy(bytes.begin(), bytes.end(),
            reinterpret_cast<std::byte*>(cairo_image_surface_get_data(image.get())));
  cairo_surface_mark_dirty(image.get());
  within(area.x, area.y, [&](Canvas&) {
    cairo_scale(context_, area.width / columns, area.height / rows);
    cairo_set_source_surface(context_, image.get(), 0.0, 0.0);
    cairo_paint(context_);
  });
}

void Canvas::within(double x, double y, const Draw& draw) {
  cairo_save(context_);
  cairo_translate(context_, x, y);
  draw(*this);
  cairo_restore(context_);
}

void Canvas::next_page() { cairo_show_page(context_); }

}  // namespace certalign::reporting
