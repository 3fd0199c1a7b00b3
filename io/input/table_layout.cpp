#include "io/input/table_layout.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <optional>

#include "io/input/limits.hpp"
#include "io/input/text.hpp"
#include "io/input/units.hpp"

namespace slipwave {
namespace {

/// What a spreadsheet writes where a formula failed; not a comment.
bool is_failed_cell(std::string_view text) {
  return std::ranges::any_of(
      std::array{"#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?", "#NULL!"},
      [&](const char* mark) { return text.starts_with(mark); });
}

/// Those that are not blank, without comment marks and comments at their ends.
std::vector<TextLine> lines_of(std::string_view text) {
  std::vector<TextLine> lines;
  for (int number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    std::string_view line = trimmed(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    const bool is_comment =
        (line.find_first_of("#%!") == 0 || line.starts_with("//")) && !is_failed_cell(line);
    line = is_comment ? line.substr(std::min(line.find_first_not_of("#%!/ "), line.size()))
                      : line.substr(0, std::min(line.find('#', 1), line.find("//")));
    if (line.find_first_not_of(";\t,| \"") != kNowhere)
      lines.push_back({number, std::string(line), is_comment});
    if (std::ssize(lines) > 2 * limits::kRows) break;
  }
  return lines;
}

bool starts_as_number(const std::string& cell) {
  return number_length(cell) > 0 || same_ignoring_case(cell, "nan") ||
         same_ignoring_case(cell, "inf");
}

/// A number, and perhaps a word for its unit.
bool is_number(const std::string& cell) {
  const std::size_t length = number_length(cell);
  return length > 0 &&
         std::ranges::all_of(trimmed(std::string_view(cell).substr(length)), is_letter);
}

/// The separator that cuts a line into numbers only; failing that, the first that the table has.
char find_separator(const std::vector<TextLine>& lines, std::size_t columns) {
  for (const bool any_count : {false, true}) {
    for (const TextLine& line : lines) {
      if (line.is_comment) continue;
      for (const char separator : kSeparators) {
        const Cells cells = cells_of(line.text, separator);
        const bool fits = any_count ? cells.size() > 1 : cells.size() == columns;
        if (fits && std::ranges::all_of(cells, is_number)) return separator;
      }
    }
  }
  for (const char separator : kSeparators) {
    if (!lines.empty() && lines.back().text.find(separator) != kNowhere) return separator;
  }
  return ' ';
}

/// A first row with a slip in it must be refused, not passed over as a title.
bool is_heading(const TextLine& line, char separator, std::size_t columns) {
  if (line.is_comment) return true;
  const Cells words = cells_of(replaced(replaced(line.text, ";", " "), ",", " "), ' ');
  if (std::ranges::all_of(words, starts_as_number) && words.size() > 1) return false;
  const Cells cells = cells_of(line.text, separator);
  if (std::ranges::all_of(cells, is_number) && std::ranges::all_of(words, is_number)) return false;
  if (cells.size() != columns) return true;
  if (std::ranges::none_of(line.text, is_letter) && std::ranges::any_of(line.text, is_digit))
    return false;
  if (separator != ' ') return std::ranges::none_of(cells, is_number);
  return !is_number(cells[0]) && !starts_as_number(cells[0]) &&
         !(is_number(cells.back()) && std::ranges::any_of(cells[0], is_digit));
}

/// The place of the only cell of `header` that has one of `names`.
std::optional<std::size_t> only_column(const Cells& header, const Cells& names) {
  const auto is_named = [&](const std::string& cell) {
    return std::ranges::find(names, column_name(cell)) != names.end();
  };
  if (std::ranges::count_if(header, is_named) != 1) return std::nullopt;
  return std::ranges::find_if(header, is_named) - header.begin();
}

/// Under a header such as "id,x,y,remark", cuts it and all lines below down to the two wanted.
void keep_named_columns(std::vector<TextLine>& lines) {
  for (auto header = lines.begin(); header != lines.end(); ++header) {
    for (const char separator : kSeparators) {
      const Cells names = cells_of(header->text, separator, true);
      if (names.size() > 1 && is_number(names[0]) && is_number(names[1])) return;
      // Between spaces, "x and y" would pass for three names.
      if (names.size() <= 2 || separator == ' ') continue;
      auto first = only_column(names, {"x"});
      auto second = only_column(names, {"y", "z"});
      if (!first) {
        first = only_column(names, {"t", "time"});
        second = only_column(names, {"value", "amplitude"});
      }
      if (!first || !second) continue;
      const auto next =
          std::find_if_not(header + 1, lines.end(), std::mem_fn(&TextLine::is_comment));
      if (next == lines.end() || cells_of(next->text, separator, true).size() <= 2) continue;
      for (auto line = header; line != lines.end(); ++line) {
        const Cells cells = cells_of(line->text, separator, true);
        // A longer row holds a stray separator, and is left whole to be refused.
        if (cells.size() <= std::max(*first, *second) || cells.size() > names.size()) continue;
        line->text = '"' + cells[*first] + '"' + separator + '"' + cells[*second] + '"';
      }
      return;
    }
  }
}

}  // namespace

Cells cells_of(std::string_view line, char separator, bool keep_empty) {
  Cells cells;
  std::string cell;
  const auto close_cell = [&] {
    const std::string_view text = trimmed(cell);
    if (!text.empty()) {
      const bool is_unit =
          separator == ' ' && !cells.empty() &&
          (text[0] == '(' || text[0] == '[' ||
           (is_letter(text[0]) && number_length(cells.back()) == cells.back().size() &&
            !same_ignoring_case(text, "nan")));
      if (is_unit) {
        cells.back().append(" ").append(text);
      } else {
        cells.emplace_back(text);
      }
    } else if (keep_empty && separator != ' ') {
      cells.emplace_back();
    }
    cell.clear();
  };
  bool in_quotes = false;
  for (const char c : line) {
    if (c == '"') {
      in_quotes = !in_quotes;
    } else if (!in_quotes && (c == separator || (separator == ' ' && c == '\t'))) {
      close_cell();
    } else {
      cell += c;
    }
  }
  close_cell();
  return cells;
}

std::string column_name(std::string_view cell) {
  return lower_case(cell.substr(0, cell.find_first_of(" _/([")));
}

TableLayout find_layout(std::string_view text, std::size_t columns) {
  TableLayout layout{.rows = lines_of(text)};
  std::vector<TextLine>& lines = layout.rows;
  if (columns == 2) keep_named_columns(lines);
  layout.separator = find_separator(lines, columns);
  const auto first_row = std::ranges::find_if_not(
      lines, [&](const TextLine& line) { return is_heading(line, layout.separator, columns); });
  layout.headings.assign(lines.begin(), first_row);
  lines.erase(lines.begin(), first_row);
  std::erase_if(lines, std::mem_fn(&TextLine::is_comment));
  return layout;
}

}  // namespace slipwave
