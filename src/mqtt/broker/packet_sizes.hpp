#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <vector>

#include "dell2mqtt/loop/loop.hpp"
#include "dell2mqtt/mqtt/capabilities.hpp"

namespace dell2mqtt::mqtt {

/// Finds the size limit of a broker that states none, and closes the connection at a packet that is over it.
///
/// A packet that is larger than all before it is on trial until a round trip shows that the broker has read
/// past it. If the connection ends first, that size is a suspect, and the next connection starts with padding
/// of that size. So a restart of the broker, or an ACL, isn't taken for a limit. A limit ends when a packet
/// of its size passes.
class PacketSizes {
 public:
  bool is_untried(std::size_t size) const { return size > taken_ && size > on_trial_; }
  /// One at a time, so that it is known which one ended the connection.
  bool has_one_on_trial() const { return on_trial_ > 0; }
  void put_on_trial(std::size_t size) { on_trial_ = size; }
  void pass();

  void connection_lost();
  /// The broker couldn't be reached, so the last connection may have ended with the broker itself.
  void broker_was_away();

  /// These two are zero if there is none.
  std::size_t suspect() const { return suspect_; }
  std::size_t fatal() const { return fatal_; }
  /// Whether the last connection ended during a trial.
  bool explain_drop() const { return explain_drop_; }

 private:
  /// Every broker takes a packet of this size.
  static constexpr std::size_t kAlwaysTaken = 1024;

  std::size_t taken_ = kAlwaysTaken;
  std::size_t on_trial_ = 0;
  std::size_t suspect_ = 0;
  std::size_t fatal_ = 0;
  bool explain_drop_ = false;
};

/// Gathers the messages that are too large for the broker into one warning. It names each topic only once.
class OversizedMessages {
 public:
  OversizedMessages(loop::Loop& loop, const BrokerCapabilities& capabilities)
      : capabilities_(capabilities), timer_(loop, [this] { report(); }) {}

  /// Whether the message is too large, in which case it is noted.
  bool take(const Message& message);
  /// Logs what has been noted. Without a call, that happens a few seconds after the last.
  void report();
  /// The next connection may find a lower limit, so the warning waits for that one's messages.
  void connection_lost() { timer_.cancel(); }

 private:
  std::string describe_limit() const;

  const BrokerCapabilities& capabilities_;
  loop::Timer timer_;
  std::set<std::string> known_;
  std::vector<std::string> topics_;  ///< Not reported yet.
  std::size_t first_size_ = 0;
  std::string limit_;
};

}  // namespace dell2mqtt::mqtt
