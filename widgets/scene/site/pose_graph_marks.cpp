#include "widgets/scene/site/pose_graph_marks.hpp"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "widgets/scene/picking.hpp"

namespace certalign::widgets {
namespace {

double node_radius(const Scene& scene) {
  return (scene.site.given.scans.size() > 30 ? 7.5 : 10.0) * scene.theme.choice.scale;
}

/// They would cover a plan or a map.
bool hides_links(const Scene& scene) {
  return scene.slab || scene.options.cloud_colouring == CloudColouring::deviation;
}

void push_apart(std::vector<std::optional<QPointF>>& places, double least) {
  for (int round = 0; round < 12; ++round) {
    for (std::size_t one = 0; one < places.size(); ++one) {
      for (std::size_t other = 0; other < one && places[one]; ++other) {
        const QPointF apart = *places[one] - places[other].value_or(QPointF(1e9, 1e9));
        if (const double squared = QPointF::dotProduct(apart, apart); squared < least * least) {
          const double length = std::sqrt(squared);
          const auto turn = static_cast<double>(one);
          const QPointF push =
              0.5 * (least - length) *
              (length > 0.1 ? apart / length : QPointF(std::cos(turn), std::sin(turn)));
          *places[one] += push;
          *places[other] -= push;
        }
      }
    }
  }
}

void paint_links(QPainter& painter, const Scene& scene,
                 const std::vector<std::optional<QPointF>>& places) {
  const Site& site = scene.site.given;
  const Theme& theme = scene.theme;
  // All the halos first, so that none cuts another link.
  for (const bool is_halo : {true, false}) {
    for (std::size_t at = 0; at < site.links.size(); ++at) {
      const SiteLink& link = site.links[at];
      const bool stands_out = link.is_chosen || scene.site.hovered_link == at;
      const double usual = link.is_used ? 2.0 : 1.5;
      const double width = theme.choice.scale * (stands_out ? 4.5 : usual);
      const QPen halo(with_alpha(theme.surface, link.is_used ? 0.85 : 0.4), width + 2.5);
      const QPen line(verdict_colour(theme, link.verdict), width,
                      link.is_used ? Qt::SolidLine : Qt::DashLine);
      painter.setPen(is_halo ? halo : line);
      if (places[link.source] && places[link.target]) {
        painter.drawLine(*places[link.source], *places[link.target]);
      }
    }
  }
}

}  // namespace

QColor verdict_colour(const Theme& theme, Verdict verdict) {
  return std::array{theme.good, theme.warning, theme.bad}.at(static_cast<std::size_t>(verdict));
}

std::vector<std::optional<QPointF>> node_places(const Scene& scene, const Projection& view) {
  const ShownSite& site = scene.site;
  std::vector<std::optional<QPointF>> places(site.given.scans.size());
  for (std::size_t scan = 0; scan < places.size(); ++scan) {
    if (site.draws(scan)) {
      places[scan] = view.pixel_of(site.placements[scan](site.given.scans[scan].position));
    }
  }
  push_apart(places, (places.size() > 30 ? 2.6 : 5.0) * node_radius(scene));
  return places;
}

void paint_pose_graph(QPainter& painter, const Scene& scene, const Projection& view) {
  const Site& site = scene.site.given;
  const Theme& theme = scene.theme;
  const std::vector<std::optional<QPointF>> places = node_places(scene, view);
  painter.save();
  if (!hides_links(scene)) {
    paint_links(painter, scene, places);
  }
  const double radius = node_radius(scene);
  QFont font = painter.font();
  font.setPixelSize(qRound(1.1 * radius));
  font.setBold(true);
  painter.setFont(font);
  for (std::size_t scan = 0; scan < places.size(); ++scan) {
    if (const SiteScan& shown = site.scans[scan]; places[scan]) {
      painter.setPen(shown.is_chosen ? QPen(theme.text, 3.0) : QPen(theme.surface, 1.5));
      painter.setBrush(shown.colour);
      painter.drawEllipse(*places[scan], radius, radius);
      painter.setPen(qGray(shown.colour.rgb()) > 140 ? Qt::black : Qt::white);
      painter.drawText(QRectF(*places[scan] - QPointF(20.0, 20.0), QSizeF(40.0, 40.0)),
                       Qt::AlignCenter, QString::number(scan + 1));
    }
  }
  painter.restore();
}

void add_pose_graph_legend(const Scene& scene, Legend& legend) {
  if (hides_links(scene)) {
    return;
  }
  const std::vector<SiteLink>& links = scene.site.given.links;
  const std::array titles{QObject::tr("Clear"), QObject::tr("Ambiguous"),
                          QObject::tr("Wrong or dropped")};
  for (const Verdict verdict : {Verdict::clear, Verdict::ambiguous, Verdict::none}) {
    if (std::ranges::count(links, verdict, &SiteLink::verdict) > 0) {
      legend.rows.push_back({verdict_colour(scene.theme, verdict),
                             titles.at(static_cast<std::size_t>(verdict)), 2.0});
    }
  }
  if (!std::ranges::all_of(links, &SiteLink::is_used)) {
    legend.rows.push_back({Qt::transparent, QObject::tr("Dashed: not used")});
  }
}

std::optional<std::size_t> node_at(const Scene& scene, const Projection& view, QPointF pixel) {
  const std::vector<std::optional<QPointF>> places = node_places(scene, view);
  const auto found = std::ranges::find_if(places, [&](const std::optional<QPointF>& place) {
    return place && QLineF(*place, pixel).length() <= node_radius(scene);
  });
  return found == places.end() ? std::nullopt : std::optional<std::size_t>(found - places.begin());
}

std::optional<std::size_t> link_at(const Scene& scene, const Projection& view, QPointF pixel) {
  const std::vector<std::optional<QPointF>> places = node_places(scene, view);
  const std::vector<SiteLink>& links = scene.site.given.links;
  std::optional<std::size_t> nearest;
  double least = 5.0;
  for (std::size_t at = 0; at < links.size(); ++at) {
    const std::optional<QPointF>& from = places[links[at].source];
    const std::optional<QPointF>& to = places[links[at].target];
    if (from && to && distance_to_segment(pixel, *from, *to) < least) {
      least = distance_to_segment(pixel, *from, *to);
      nearest = at;
    }
  }
  return nearest && (hides_links(scene) || node_at(scene, view, pixel)) ? std::nullopt : nearest;
}

}  // namespace certalign::widgets
