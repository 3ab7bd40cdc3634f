#pragma once

#include <set>
#include <string>
#include <vector>

#include "dell2mqtt/loop/loop.hpp"
#include "dell2mqtt/mqtt/capabilities.hpp"

namespace dell2mqtt::mqtt {

/// Gathers the messages that are too large for the broker into one warning. It names each topic only once.
class LeftOut {
 public:
  LeftOut(loop::Loop& loop, const BrokerCapabilities& traits)
      : traits_(traits), timer_(loop, [this] { report(); }) {}

  /// Whether the message is too large, in which case it is noted.
  bool take(const Message& message);
  /// Logs what has been noted. Without a call, that happens a few seconds after the last.
  void report();

 private:
  std::string describe_limit() const;

  const BrokerCapabilities& traits_;
  loop::Timer timer_;
  std::set<std::string> known_;
  std::vector<std::string> topics_;  ///< Not reported yet.
  std::size_t first_size_ = 0;
  std::string limit_;
};

}  // namespace dell2mqtt::mqtt
