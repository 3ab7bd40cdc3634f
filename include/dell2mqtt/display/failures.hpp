#pragma once

#include "dell2mqtt/display/reading.hpp"

namespace dell2mqtt::display {

// The words for each way in which a change can fail.

/// For any answer but Done.
Failure write_failed(const catalog::Setting& setting, protocol::Answer answer);
/// For a write that nothing can confirm, to a display that acknowledges none.
Failure unconfirmed(const catalog::Setting& setting);
Failure read_failed(const catalog::Setting& setting, const Reading& reading);
Failure no_command(const Store& store, const catalog::Setting& setting, const catalog::Value& target);
Failure not_applied(const Store& store, const catalog::Setting& setting, const catalog::Value& target);

}  // namespace dell2mqtt::display
