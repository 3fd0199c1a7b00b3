#include "io/input/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "io/input/limits.hpp"
#include "io/input/text.hpp"
#include "physics/errors.hpp"

namespace slipwave {
namespace {

using Cells = std::vector<std::string>;
constexpr auto kNowhere = std::string_view::npos;
constexpr std::string_view kSeparators = ";\t,| ";

struct TextLine {
  int number = 0;
  std::string_view text;
  bool is_comment = false;
};

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// Those that are not blank, without comment marks and comments at their ends.
std::vector<TextLine> lines_of(std::string_view text) {
  std::vector<TextLine> lines;
  for (int number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    std::string_view line = trimmed(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    // #N/A and its kin are a spreadsheet's failed cells.
    const bool is_comment = (line.find_first_of("#%!") == 0 || line.starts_with("//")) &&
                            !line.starts_with("#N/A") && !line.starts_with("#VALUE!") &&
                            !line.starts_with("#DIV/0!") && !line.starts_with("#REF!");
    line = is_comment ? line.substr(std::min(line.find_first_not_of("#%!/ "), line.size()))
                      : line.substr(0, std::min(line.find('#', 1), line.find("//")));
    if (line.find_first_not_of(";\t,| \"") != kNowhere) lines.push_back({number, line, is_comment});
    if (std::ssize(lines) > 2 * limits::kRows) break;
  }
  return lines;
}

/// Without quotes and empty cells. Between spaces, a unit stays with what it follows.
Cells cells_of(std::string_view line, char separator) {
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
  if (separator != ' ') return std::ranges::none_of(cells, is_number);
  return !is_number(cells[0]) && !starts_as_number(cells[0]) &&
         !(is_number(cells.back()) && std::ranges::any_of(cells[0], is_digit));
}

/// Whether a word of running text names a unit of `kind` other than the SI one.
bool names_scaled_unit(std::string_view word, Dimension kind) {
  const std::string text = lower_case(word);
  const std::string_view base = kind.unit == "m" ? "met" : kind.unit == "s" ? "sec" : "";
  if (base.empty()) return false;
  for (const char* prefix : {"nano", "micro", "milli", "centi", "kilo"}) {
    if (text.starts_with(prefix + std::string(base))) return true;
  }
  if (base == "met" && (text == "feet" || text == "inches" || text == "microns")) return true;
  return word.size() == 2 && word == text && word != "in" && is_unit_of(word, kind);
}

/// What the lines above the data say.
struct Header {
  std::vector<std::size_t> order;  ///< The cell that holds each column.
  Cells units;                     ///< By column; "" where none is stated.
};

class TableReader {
 public:
  TableReader(std::string_view text, std::string_view name, const std::vector<Dimension>& columns)
      : name_(name), columns_(columns), lines_(lines_of(text)) {
    separator_ = find_separator(lines_, columns.size());
    const auto first_row = std::ranges::find_if_not(
        lines_, [&](const TextLine& line) { return is_heading(line, separator_, columns.size()); });
    headings_.assign(lines_.begin(), first_row);
    lines_.erase(lines_.begin(), first_row);
    std::erase_if(lines_, [](const TextLine& line) { return line.is_comment; });
  }

  std::vector<std::vector<double>> read() {
    if (lines_.empty()) {
      throw InputError(fmt::format("{}: holds no row of numbers; write {} numbers on each line",
                                   name_, columns_.size()));
    }
    if (std::ssize(lines_) > limits::kRows) {
      throw InputError(fmt::format("{}: has {} rows or more, and the limit is {}; use fewer", name_,
                                   lines_.size(), limits::kRows));
    }
    const Header header = read_header();
    const bool decimal_commas = has_decimal_commas();
    std::vector<std::vector<double>> rows;
    for (const TextLine& line : lines_) {
      try {
        rows.push_back(read_row(line, header, decimal_commas));
      } catch (const InputError& error) {
        if (!note(line, error.what())) break;
      }
    }
    if (!problems_.empty()) throw InputError(problems_);
    return rows;
  }

 private:
  /// Returns whether there is room for more.
  bool note(const TextLine& line, std::string_view message) {
    problems_ +=
        fmt::format("{}{}:{}: {}", problems_.empty() ? "" : "\n", name_, line.number, message);
    return std::ranges::count(problems_, '\n') < 9;
  }

  Header read_header() {
    Header header{std::vector<std::size_t>(columns_.size()), Cells(columns_.size())};
    std::iota(header.order.begin(), header.order.end(), 0);
    // Units may have a row of their own below the names.
    for (std::size_t n = headings_.size() - std::min<std::size_t>(headings_.size(), 2);
         n < headings_.size(); ++n) {
      read_names(headings_[n], header);
    }
    for (const TextLine& line : headings_) refuse_stray_unit(line, header);
    return header;
  }

  void read_names(const TextLine& line, Header& header) {
    Cells cells = cells_of(line.text, separator_);
    for (const char separator : kSeparators) {
      if (cells.size() != columns_.size()) cells = cells_of(line.text, separator);
    }
    if (cells.size() != columns_.size()) return;
    const auto name_of = [](const std::string& cell) {
      return lower_case(cell.substr(0, cell.find_first_of(" _/([")));
    };
    if (cells.size() == 2) {
      const std::string first = name_of(cells[0]);
      const std::string second = name_of(cells[1]);
      const bool time_is_second = columns_[0].unit == dimension::kTime.unit &&
                                  (second == "t" || second == "time") && !first.starts_with('t');
      if (time_is_second || (second == "x" && (first == "y" || first == "z")))
        header.order = {1, 0};
    }
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      const Dimension kind = columns_[column];
      if (kind.unit.empty()) continue;
      const std::string_view cell = cells[header.order[column]];
      const std::size_t open = cell.find_last_of("([");
      const bool bracketed = open != kNowhere && (cell.ends_with(')') || cell.ends_with(']'));
      const std::string_view unit =
          trimmed(bracketed ? cell.substr(open + 1, cell.size() - open - 2)
                            : cell.substr(cell.find_last_of(" _/") + 1));
      if (is_unit_of(unit, kind)) {
        header.units[column] = unit;
      } else if (bracketed && &line == &headings_.back()) {
        note(line, fmt::format("{} does not give the unit of {}; write one such as ({})",
                               cited(cell), kind.name, kind.unit));
      }
    }
  }

  /// "Coordinates in mm" above the data may or may not be meant for it.
  void refuse_stray_unit(const TextLine& line, const Header& header) {
    std::string letters(line.text);
    std::ranges::replace_if(
        letters, [](char c) { return !is_letter(c) && !is_digit(c); }, ' ');
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      if (!header.units[column].empty()) continue;
      bool after_number = false;  // "a 3 mm hole" states no unit.
      for (const std::string_view word : split(letters, ' ')) {
        if (word.empty()) continue;
        if (!after_number && names_scaled_unit(word, columns_[column])) {
          note(line,
               fmt::format("mentions {}, but the unit of column {} is not stated; add a header "
                           "with the units in brackets, such as 'x (mm), y (mm)'",
                           cited(word), column + 1));
          return;
        }
        after_number = is_digit(word.back());
      }
    }
  }

  /// Whether a comma as in 1,500 is known to be a decimal one.
  bool has_decimal_commas() {
    const TextLine* with_point = nullptr;
    const TextLine* with_comma = nullptr;
    bool certain = separator_ == ';';
    for (const TextLine& line : lines_) {
      for (const std::string& cell : cells_of(line.text, separator_)) {
        const std::string_view number = std::string_view(cell).substr(0, number_length(cell));
        if (number.find('.') != kNowhere && with_point == nullptr) with_point = &line;
        if (number.find(',') == kNowhere) continue;
        if (with_comma == nullptr) with_comma = &line;
        certain = certain || !has_ambiguous_comma(number);
      }
    }
    if (with_point != nullptr && with_comma != nullptr) {
      note(*with_comma,
           fmt::format("has a comma in a number, and line {} a point, so one may group "
                       "thousands; use one decimal mark, and no grouping",
                       with_point->number));
    }
    return certain;
  }

  std::vector<double> read_row(const TextLine& line, const Header& header,
                               bool decimal_commas) const {
    const Cells cells = cells_of(line.text, separator_);
    if (cells.size() != columns_.size()) {
      throw InputError(fmt::format(
          "{} has {} column{}; write {} numbers{}, or start the line with # to leave it out",
          cited(line.text), cells.size(), cells.size() == 1 ? "" : "s", columns_.size(),
          separator_ == ',' ? " (with decimal commas, put semicolons between them)" : ""));
    }
    std::vector<double> row;
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      const std::string& cell = cells[header.order[column]];
      row.push_back(parse_quantity(decimal_commas ? replaced(cell, ",", ".") : cell,
                                   columns_[column], header.units[column]));
      if (std::abs(row.back()) > limits::kLargest) {
        throw InputError(
            fmt::format("{} is too large; stay below {}", cited(cell), limits::kLargest));
      }
    }
    return row;
  }

  std::string_view name_;
  const std::vector<Dimension>& columns_;
  std::vector<TextLine> lines_;
  std::vector<TextLine> headings_;
  char separator_ = ' ';
  std::string problems_;
};

}  // namespace

std::vector<std::vector<double>> parse_table(std::string_view bytes, std::string_view name,
                                             const std::vector<Dimension>& columns) {
  const std::string text = plain_symbols(decode_text(bytes, name));
  return TableReader(text, name, columns).read();
}

}  // namespace slipwave
