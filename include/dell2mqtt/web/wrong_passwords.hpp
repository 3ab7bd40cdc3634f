#pragma once

#include <optional>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// Decides what the log says of wrong passwords: a line for each sender, and then one an hour with their
/// count.
class WrongPasswords {
 public:
  static constexpr Duration kQuietTime = 1h;
  /// All further ones count as one.
  static constexpr std::size_t kMostSenders = 16;

  /// Gives the line to log, if one is due.
  std::optional<std::string> count(const Request& request, Time now);

 private:
  struct Sender {
    Time logged;
    Time heard;
    std::size_t unlogged = 0;
  };

  std::map<std::string, Sender> senders_;
};

}  // namespace dell2mqtt::web
