#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace slipwave {

/// The folder of one run, locked while this lives. A hidden list in it names every file that the
/// program wrote there, so that nothing else is ever replaced or removed.
class ResultFolder {
 public:
  /// Makes and locks the folder, and changes nothing in it. Throws InputError if another run has
  /// it, if it holds results and `overwrite` is false, or if other files are in the way; RunError
  /// if it cannot be written.
  ResultFolder(std::filesystem::path path, bool overwrite);
  /// Leaves no trace if no file was claimed.
  ~ResultFolder();
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  /// The space of earlier results included.
  double available_bytes() const;

  /// Throws InputError if `name` exists and no run wrote it. Call it before any work is done.
  void refuse_foreign(const std::string& name) const;
  void remove_earlier_results();
  /// Enters `name`, such as "snapshots/000003.h5", in the list, and returns the path to write.
  std::filesystem::path claim(const std::string& name);

 private:
  void lock();
  void read_list();
  void release();

  std::filesystem::path path_;
  bool created_ = false;
  int list_ = -1;  ///< The descriptor of the list, which also carries the lock.
  std::set<std::string> written_;
};

/// "snapshots/000003.h5" from 3 and ".h5".
std::string snapshot_name(std::size_t index, const std::string& extension);

/// The free space where `path` is or would be made; infinite if the system does not tell.
double free_bytes(const std::filesystem::path& path);

}  // namespace slipwave
