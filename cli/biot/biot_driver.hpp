#pragma once

#include <memory>

#include "cli/driver.hpp"

namespace slipwave {

std::unique_ptr<Driver> make_biot_driver(Document& document);

}  // namespace slipwave
