#include "io/output/escape.hpp"

namespace slipwave {

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const unsigned char c : text) {
    if (std::string_view("<>&\"'").find(c) != std::string_view::npos) {
      escaped += "&#" + std::to_string(c) + ";";
    } else {
      escaped += c < ' ' ? ' ' : c;
    }
  }
  return escaped;
}

std::string csv_cell(std::string_view text) {
  std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\"\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

}  // namespace slipwave
