#include "engine/io/version.hpp"

namespace certalign {

std::string_view version() { return CERTALIGN_VERSION; }

}  // namespace certalign
