#pragma once

#include <string>
#include <vector>

#include "io/input/entry.hpp"
#include "physics/elastic3d.hpp"

// The kinds of value that several keys of a 3-D scenario share.

namespace slipwave::spacetime {

Vec3 read_vector(Entry entry, Dimension dimension);
/// Any vector but zero, scaled to unit length.
Vec3 read_direction(Entry entry);
/// [0, 0, 0] unless it is given.
Vec3 read_vector_or_zero(Entry entry, Dimension dimension);
/// A symmetric matrix of `size` rows, as a list of rows.
Eigen::MatrixXd read_symmetric(Entry entry, Dimension dimension, int size);
/// [xx, yy, zz, yz, xz, xy], or three rows.
Mat3 read_tensor(Entry entry, Dimension dimension);
double read_radians(Entry entry);

/// The place of `name` among `names`. If it has none, notes a mistake at `entry` and returns -1.
/// `kind` is such as "region".
int find_name(Entry entry, const std::string& name, const std::vector<std::string>& names,
              const std::string& kind);
/// The optional key "region" of `item`, or -1. `regions` is empty if the mesh could not be read.
int read_region(Entry item, const std::vector<std::string>& regions);

}  // namespace slipwave::spacetime
