#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/output/result_folder.hpp"
#include "io/spacetime/section_view.hpp"

namespace slipwave::spacetime {

/// Writes model.h5, the snapshots with their pictures, and snapshots.xdmf. A node on an interface
/// is one point for each region, so jumps stay sharp.
class Snapshots {
 public:
  /// The arguments must outlive it.
  Snapshots(ResultFolder& folder, const Model& model, const Input& input);

  bool due(std::int64_t step) const;
  /// Writes all that are due, from the state at each vertex.
  void write(std::int64_t step, const std::vector<State3>& states);

 private:
  void write_model() const;
  /// Returns its grid in XDMF.
  std::string write_fields(double time, const std::vector<State3>& states) const;

  ResultFolder& folder_;
  const Model& model_;
  const Input& input_;
  std::optional<SectionView> view_;
  std::size_t written_ = 0;
  std::string grids_;
};

/// What they take on disk.
double snapshot_bytes(const Model& model, const OutputOptions& output);

}  // namespace slipwave::spacetime
