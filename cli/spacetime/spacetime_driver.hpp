#pragma once

#include "cli/driver.hpp"

namespace slipwave {

std::unique_ptr<Driver> make_spacetime_driver(Document& document);

}  // namespace slipwave
