#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace slipwave::spacetime {

/// Walks through the words and numbers of a Gmsh file. Whatever is not as expected throws an
/// InputError that names the line, or the byte in a binary file.
class GmshCursor {
 public:
  GmshCursor(std::string_view bytes, std::string name) : bytes_(bytes), name_(std::move(name)) {}

  /// The name of the next section, without its "$"; "" at the end of the file.
  std::string open_section();
  void close_section();
  void skip_section();

  /// Reads the mark that tells the byte order. `size_bytes` is the width of counts and tags.
  void declare_binary(int size_bytes);
  /// Until the section closes, numbers are binary if the file is.
  void begin_data() { raw_ = binary_; }
  bool is_binary() const { return binary_; }

  std::string_view word();
  /// The rest of the line, without its quotes.
  std::string quoted();
  int integer();
  /// A count or tag: an int or, in binary format 4.1, a size_t. Never negative.
  std::int64_t size();
  double real();
  /// In text, requires that the line holds no more.
  void end_line();

  [[noreturn]] void fail(std::string_view message) const;

 private:
  [[noreturn]] void fail_truncated() const;
  void skip_space();
  template <class T>
  T number(std::string_view kind);

  std::string_view bytes_;
  std::string name_;
  std::string section_;
  std::size_t position_ = 0;
  std::size_t mark_ = 0;  ///< Where the latest item began.
  int size_bytes_ = 4;
  bool binary_ = false;
  bool raw_ = false;
  bool swapped_ = false;
};

}  // namespace slipwave::spacetime
