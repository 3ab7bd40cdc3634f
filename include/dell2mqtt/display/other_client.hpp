#pragma once

#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/display/observer.hpp"

namespace dell2mqtt::display {

/// Notices the replies to another client's requests, as a serial server with several connections passes on.
class OtherClient {
 public:
  explicit OtherClient(const catalog::Model& model) : model_(model) {}

  /// For bytes that come between two exchanges.
  void heard(ByteView bytes);
  void reply_lost(Time now) { lost_at_ = now; }
  /// Call it before each request, with the one before. True the first time that it is found.
  bool look(const std::optional<protocol::Request>& last, Time now);
  bool is_found() const { return is_found_; }
  /// One sighting is enough for that.
  bool may_be_there(Time now) const { return now < there_until_; }

 private:
  const catalog::Model& model_;
  Bytes heard_;
  Time lost_at_;
  Time sighted_at_;
  int sightings_ = 0;
  Time there_until_;
  bool is_found_ = false;
};

}  // namespace dell2mqtt::display
