#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "fem/spacetime/mesh.hpp"

namespace slipwave::spacetime {

/// Reads Gmsh's formats 2.2 and 4.1, text or binary. Physical volumes become regions, in the order
/// of their numbers, and named physical surfaces become faces. Throws InputError, naming the line
/// or the element; `name` stands for the file in it.
Mesh parse_gmsh(std::string_view bytes, const std::string& name);

Mesh read_gmsh(const std::filesystem::path& file);

}  // namespace slipwave::spacetime
