#include "dell2mqtt/base/version.hpp"

namespace dell2mqtt {

std::string_view version() { return VERSION; }

}  // namespace dell2mqtt
