#pragma once

#include "engine/io/writers/cloud_export.hpp"

namespace certalign::io {

// One writer a format. Each gives a file of its own format back as it came, but moved, and builds
// any other from the cloud's columns.

void write_ply(CloudExport& job);
void write_pcd(CloudExport& job);
void write_las(CloudExport& job);
void write_e57(CloudExport& job);
void write_npy(CloudExport& job);
void write_obj(CloudExport& job);
void write_stl(CloudExport& job);
void write_table(CloudExport& job);

/// Chooses by the extension, and completes the file. Returns the notes. Throws as `write_cloud`
/// does.
std::vector<std::string> run_export(CloudExport& job);

}  // namespace certalign::io
