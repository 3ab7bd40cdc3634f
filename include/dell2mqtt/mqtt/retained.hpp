#pragma once

#include <functional>
#include <string>
#include <vector>

#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::mqtt {

/// Collects what the broker has retained under some filters. MQTT doesn't say when the last of it has come,
/// so this waits for one more round trip after the last subscription, then for as long as the client knows
/// the broker to need, and then for a moment of silence.
class RetainedReader {
 public:
  using Found = std::function<void(const Message&)>;

  RetainedReader(loop::Loop& loop, Client& client);

  /// `done` may start the next read.
  void read(std::vector<std::string> filters, Found found, std::function<void()> done);
  /// Give it every message. `found` gets each stored one that comes during the read, whatever its topic.
  void take(const Message& message);
  /// For when the connection is lost.
  void cancel();

 private:
  void subscribe_more();
  void finish();

  Client& client_;
  loop::Timer timer_;
  std::vector<std::string> filters_;
  Found found_;
  std::function<void()> done_;
  std::size_t asked_ = 0;
  std::size_t answered_ = 0;
  bool awaits_silence_ = false;
  unsigned serial_ = 0;  ///< Tells a cancelled read's answers from the next one's.
};

}  // namespace dell2mqtt::mqtt
