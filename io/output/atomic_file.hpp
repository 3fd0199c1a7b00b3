#pragma once

#include <filesystem>
#include <string_view>

namespace slipwave {

/// A file that is whole or absent: it is written under a hidden name, which `commit` renames.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  /// Removes what was not committed.
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  const std::filesystem::path& temporary() const { return temporary_; }
  void commit();
  /// Throws RunError with the file's name and the cause that `errno` holds.
  [[noreturn]] void fail() const;

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
};

std::filesystem::path temporary_name(const std::filesystem::path& path);

/// Writes `bytes` atomically. Throws RunError.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace slipwave
