#pragma once

#include <set>
#include <string>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::bridge {

/// Which of a connection's ups and downs are worth a line. While it keeps failing or breaking, one for each
/// cause is enough, but the last line never says "connected" for long while it isn't.
class BrokerLog {
 public:
  bool takes_connection(Time now);
  bool takes_failure(const std::string& reason, Time now);

 private:
  std::set<std::string> failures_;  ///< Those logged since the connection was last sound.
  Time connected_ = kNever;
  Time lost_ = kNever;
  bool says_connected_ = false;
};

}  // namespace dell2mqtt::bridge
