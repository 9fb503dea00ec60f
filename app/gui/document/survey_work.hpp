#pragma once

#include <QString>
#include <array>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "app/gui/document/run.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::gui {

/// The scans of a survey as they were read. Each list has one entry a scan.
struct SurveyScans {
  std::vector<surveying::Scan> scans;
  std::vector<std::string> checksums;  ///< Empty for a file that could not be read.
  std::vector<std::shared_ptr<const Cloud>> drawn;
};

/// A link's source and target, by their places among the scans.
using LinkEnds = std::array<std::size_t, 2>;

/// A survey as it stands. Copies share the scans and the result, so they are cheap.
struct SurveyWork {
  QString title;
  std::shared_ptr<const SurveyScans> read;
  surveying::Plan plan;
  std::vector<bool> hidden;
  std::string unit;
  std::shared_ptr<const surveying::Survey> result;  ///< Null until it has been run.
  surveying::Plan result_plan;
  std::optional<LinkEnds> link;  ///< The one that is open, with its two scans as the work.
  /// Of the other links that were edited or run again. The lower scan comes first.
  std::map<LinkEnds, PairWork> link_work;
  Inspection inspection;  ///< The survey's own, while a link is open.

  const std::vector<surveying::Scan>& scans() const { return read->scans; }
  bool is_outdated() const { return result && result_plan != plan; }
  /// From the 3D view's coordinates to the result's. They differ in a map frame.
  Pose frame_pose() const;
  /// With no result, and without the links, marks and work that involve those scans.
  SurveyWork without(std::span<const std::size_t> removed) const;
};

}  // namespace certalign::gui
