#pragma once

#include <deque>
#include <functional>
#include <map>

#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::mqtt {

/// Retained payloads, by topic.
using Payloads = std::map<std::string, std::string>;

/// Reads what the broker has retained under some filters. MQTT doesn't say when the last of it has come, so a
/// read waits for one more round trip after its last subscription, then for as long as the client knows the
/// broker to need, and then for a moment of silence. Reads take turns, so a connection needs only one reader.
class RetainedReader {
 public:
  using Found = std::function<void(const Message&)>;

  RetainedReader(loop::Loop& loop, Client& client);

  /// `found` gets each stored message that comes during the read, whatever its topic.
  void read(std::vector<std::string> filters, Found found, std::function<void()> done);
  /// The same, for few enough messages to keep them all.
  void collect(std::vector<std::string> filters, std::function<void(Payloads)> done);
  /// Give it every message.
  void take(const Message& message);
  /// Drops every read, for when the connection is lost.
  void cancel();

 private:
  struct Read {
    std::vector<std::string> filters;
    Found found;
    std::function<void()> done;
  };

  void begin();
  void subscribe_more();
  void finish();

  Client& client_;
  loop::Timer timer_;
  std::deque<Read> reads_;  ///< The first is under way.
  std::size_t asked_ = 0;
  std::size_t answered_ = 0;
  bool awaits_silence_ = false;
  unsigned serial_ = 0;  ///< Tells a cancelled read's answers from the next one's.
};

}  // namespace dell2mqtt::mqtt
