#include "engine/matching/match_clouds.hpp"

#include <algorithm>

#include "engine/matching/matcher.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::matching {

Correspondences match_clouds(const surface::DownsampledCloud& source,
                             const surface::DownsampledCloud& target, const MatchOptions& options,
                             const RunControl& control) {
  const Features from =
      compute_features(source.local, options.features, part_of_stage(control, 0, 0.3));
  const Features to =
      compute_features(target.local, options.features, part_of_stage(control, 0.3, 0.6));
  return match_features(source, from, target, to, options, control);
}

Correspondences match_features(const surface::DownsampledCloud& source, const Features& from,
                               const surface::DownsampledCloud& target, const Features& to,
                               const MatchOptions& options, const RunControl& control) {
  const CodedClouds coded = encode(from.histograms, to.histograms, control);
  std::vector<Match> matches =
      mutual_matches(coded.source.codes, coded.target.codes, part_of_stage(control, 0.6, 1.0));
  if (matches.size() > options.most_pairs) {
    std::ranges::stable_sort(matches, {}, &Match::distance);
    matches.resize(options.most_pairs);
  }
  Correspondences pairs;
  for (const Match& match : matches) {
    pairs.add(source.points[coded.source.points[match.source]],
              target.points[coded.target.points[match.target]]);
  }
  return pairs;
}

}  // namespace certalign::matching
