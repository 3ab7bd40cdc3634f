#pragma once

#include <string_view>

namespace dell2mqtt {

std::string_view version();

}  // namespace dell2mqtt
