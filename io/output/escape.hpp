#pragma once

#include <string>
#include <string_view>

namespace slipwave {

/// `text` for an XML element or attribute. Control characters, which XML cannot hold, become
/// spaces.
std::string xml_text(std::string_view text);

/// `text` as one CSV cell, which a spreadsheet will not take for a formula.
std::string csv_cell(std::string_view text);

}  // namespace slipwave
