#pragma once

#include <deque>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/display/observer.hpp"
#include "dell2mqtt/protocol/secret_mask.hpp"

namespace dell2mqtt::web {

/// A display's newest exchanges, each with its meaning, and with secrets masked.
class Trace : public display::Observer {
 public:
  static constexpr std::size_t kMostFrames = 200;

  /// `first_number` is higher than any of an earlier trace's.
  Trace(const catalog::Unit& unit, std::uint64_t first_number) : unit_(unit), next_number_(first_number) {
    mask_.sent_unseen();
  }

  /// Those with a higher number.
  Json frames_since(std::uint64_t number, Time now) const;

 private:
  struct Frame {
    std::uint64_t number = 0;
    Time at{};
    Duration took{};
    std::string request{};
    std::string reply{};
    std::string meaning{};
    bool is_sound = false;
  };

  void sent(const std::optional<protocol::Request>& request, ByteView frame, Time now) override;
  void received(ByteView bytes, Time now) override;
  void exchange_ended(const protocol::Reply& reply, Time now) override;

  std::string shown_reply() const;
  void add(Frame frame);

  const catalog::Unit& unit_;
  std::uint64_t next_number_;
  std::deque<Frame> frames_;

  std::optional<Frame> open_;
  std::optional<protocol::Request> request_;
  Bytes received_;
  protocol::SecretMask mask_;
};

}  // namespace dell2mqtt::web
