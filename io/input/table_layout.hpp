#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slipwave {

using Cells = std::vector<std::string>;
inline constexpr std::string_view kSeparators = ";\t,| ";

struct TextLine {
  int number = 0;
  std::string text;
  bool is_comment = false;
};

/// Which lines of a table are which, and what parts their cells. No number has been read yet.
struct TableLayout {
  std::vector<TextLine> headings;  ///< Titles, comments and the header, above the first row.
  std::vector<TextLine> rows;
  char separator = ' ';
};

/// Where a header names more than `columns` columns, only those wanted are left in the lines.
TableLayout find_layout(std::string_view text, std::size_t columns);

/// Without quotes. Between spaces, a unit stays with what it follows.
Cells cells_of(std::string_view line, char separator, bool keep_empty = false);

/// "x" for "X (mm)".
std::string column_name(std::string_view cell);

}  // namespace slipwave
