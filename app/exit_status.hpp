#pragma once

namespace certalign {

// What both programs exit with. Scripts rely on the values.
inline constexpr int exit_success = 0;
inline constexpr int exit_no_pose = 1;
inline constexpr int exit_usage = 2;
inline constexpr int exit_bad_file = 3;

}  // namespace certalign
