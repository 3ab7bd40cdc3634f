#pragma once

#include <memory>

#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/loop/loop.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// Plain HTTP on the loop, within fixed limits. It hides Beast from the rest.
class Server {
 public:
  /// While this many callers wait for their answers, a further request has `may_wait` set to false.
  static constexpr std::size_t kMostWaiting = 64;
  /// At this limit, a new connection replaces one whose caller has gone, or else the one that has been idle
  /// longest.
  static constexpr std::size_t kMostConnections = kMostWaiting + 8;
  static constexpr std::size_t kLargestHead = 16UL * 1024;
  static constexpr std::size_t kLargestBody = 16UL * 1024;
  /// For a whole request to come, and for each piece of an answer to leave.
  static constexpr Duration kPeerTimeout = 10s;

  using Handler = std::function<void(const Request&, const Respond&)>;
  /// Gives the headers that every answer has.
  using Headers = std::function<std::map<std::string, std::string>()>;

  /// Port 0 takes a free one. Throws if it can't listen.
  Server(loop::Loop& loop, const Endpoint& endpoint, Handler handler, Headers headers);
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  Endpoint endpoint() const;

 private:
  class Connection;
  class Listener;
  std::shared_ptr<Listener> listener_;
};

}  // namespace dell2mqtt::web
