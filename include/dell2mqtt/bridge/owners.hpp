#pragma once

#include <deque>

#include "dell2mqtt/base/topics.hpp"
#include "dell2mqtt/mqtt/retained.hpp"

namespace dell2mqtt::bridge {

/// The bridge that a display's retained `info` names. Empty if it names none.
std::string owner_in(std::string_view info);

/// Finds out whether another bridge on this broker runs a display with some id. A command would reach both.
class Owners {
 public:
  /// Is given that bridge's id, or nothing.
  using Done = std::function<void(const std::string&)>;

  Owners(loop::Loop& loop, mqtt::Client& client, const Topics& topics)
      : topics_(topics), reader_(loop, client) {}

  /// Only while the broker is connected.
  void find(std::string id, Done done);
  /// Give it every message.
  void take(const mqtt::Message& message) { reader_.take(message); }
  /// For when the connection is lost: nothing is found.
  void cancel();

 private:
  void read_info();
  void read_owner();
  void finish();

  const Topics& topics_;
  mqtt::RetainedReader reader_;
  std::deque<std::pair<std::string, Done>> requests_;
  std::string owner_;
  bool is_online_ = false;
  bool has_display_ = false;
};

}  // namespace dell2mqtt::bridge
