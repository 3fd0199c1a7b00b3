#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace slipwave {

/// One line for each file of scenarios/: its name, and its first comment.
std::string example_list();
/// `name` may end in ".json".
std::optional<std::string_view> find_example(std::string_view name);

}  // namespace slipwave
