#pragma once

#include <optional>
#include <string>

// The XDMF that leads ParaView to the HDF5 files. Paths are relative, so a folder can be moved.

namespace slipwave {

inline constexpr const char* kModelFile = "model.h5";

/// The dataset at `path`, such as "model.h5:/x". `precision` is the bytes per value.
std::string xdmf_item(const std::string& path, const std::string& shape, const char* type,
                      int precision);
std::string xdmf_attribute(const std::string& name, const std::string& item,
                           const char* type = "Scalar", const char* center = "Node");
/// `content` is a topology, a geometry and attributes, at one time or at all.
std::string xdmf_grid(const std::string& name, std::optional<double> time,
                      const std::string& content);

/// A whole file of one grid.
std::string xdmf_file(const std::string& grid);
/// A whole file of many, as a time series.
std::string xdmf_series(const std::string& name, const std::string& times);

}  // namespace slipwave
