#pragma once

#include "widgets/scene/clouds/cloud_styles.hpp"

namespace certalign::widgets {

/// Colours a cloud as the options ask, and explains the colours in the legend, once for both
/// clouds. False if the cloud lacks what that needs, and keeps the colour of its role.
bool apply_colour_mode(const Scene& scene, CloudRole role, CloudStyle& style, Legend& legend);

QString role_name(CloudRole role);

/// The same for a scan of the site.
void apply_colour_mode(const Scene& scene, const SiteScan& scan, const PlacedCloud& cloud,
                       CloudStyle& style, Legend& legend);

}  // namespace certalign::widgets
