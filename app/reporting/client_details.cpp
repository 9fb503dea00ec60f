#include "app/reporting/client_details.hpp"

#include <cairo.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "app/reporting/canvas.hpp"
#include "engine/io/input_file.hpp"

namespace certalign::reporting {

Logo read_logo(const std::filesystem::path& path) {
  const io::InputFile file(path);
  using Surface = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)>;
  const Surface given(cairo_image_surface_create_from_png(path.c_str()), cairo_surface_destroy);
  if (cairo_surface_status(given.get()) != CAIRO_STATUS_SUCCESS) {
    file.fail("a logo must be a PNG picture");
  }
  const double width = cairo_image_surface_get_width(given.get());
  const double height = cairo_image_surface_get_height(given.get());
  const double scale = std::min({1.0, 800.0 / width, 200.0 / height});
  const int rows = std::max(1, static_cast<int>(scale * height));
  Logo logo{.columns = std::max(1, static_cast<int>(scale * width))};
  const Surface flat(cairo_image_surface_create(CAIRO_FORMAT_RGB24, logo.columns, rows),
                     cairo_surface_destroy);
  const std::unique_ptr<cairo_t, void (*)(cairo_t*)> context(cairo_create(flat.get()),
                                                             cairo_destroy);
  cairo_set_source_rgb(context.get(), 1.0, 1.0, 1.0);
  cairo_paint(context.get());
  cairo_scale(context.get(), scale, scale);
  cairo_set_source_surface(context.get(), given.get(), 0.0, 0.0);
  cairo_paint(context.get());
  cairo_surface_flush(flat.get());
  logo.pixels.resize(static_cast<std::size_t>(rows) * logo.columns);
  std::memcpy(logo.pixels.data(), cairo_image_surface_get_data(flat.get()), 4 * logo.pixels.size());
  return logo;
}

void add_client_details(ReportModel& model, const ClientDetails& details) {
  if (const Logo& logo = details.logo; !logo.pixels.empty()) {
    const double rows = static_cast<double>(logo.pixels.size()) / logo.columns;
    const double scale = std::min(40.0 / rows, 160.0 / logo.columns);
    const Area area{0.0, 0.0, scale * logo.columns, scale * rows};
    model.blocks.emplace_back(Picture{"", area.height, [logo, area](Canvas& canvas) {
                                        canvas.paint(area, logo.pixels, logo.columns);
                                      }});
  }
  Facts facts{{{"Job", details.job}, {"Operator", details.operator_name}}};
  std::erase_if(facts.rows, [](const auto& row) { return row[1].empty(); });
  if (!facts.rows.empty()) {
    model.blocks.emplace_back(std::move(facts));
  }
}

}  // namespace certalign::reporting
