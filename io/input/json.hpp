#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "io/input/node.hpp"

namespace slipwave {

/// JSON in UTF-8, which may have comments and trailing commas. A repeated key is noted on its node.
/// Throws InputError, starting "name:line:", for bad syntax.
std::unique_ptr<Node> parse_json(std::string_view text, std::string_view name);

/// Strict JSON, without the absent values. What is short stays on one line.
std::string write_json(const Node& root);

}  // namespace slipwave
