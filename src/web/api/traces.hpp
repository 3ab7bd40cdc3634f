#pragma once

#include <deque>
#include <list>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/bridge/display_runner.hpp"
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
    bool is_ok = false;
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

/// Traces a display only while somebody keeps asking for its frames.
class Traces {
 public:
  explicit Traces(loop::Loop& loop) : timer_(loop, [this] { end_unwanted(); }) {}

  const Trace& of(bridge::DisplayRunner& runner);
  void forget(const bridge::DisplayRunner& runner);

 private:
  struct Entry {
    Entry(bridge::DisplayRunner& traced, std::uint64_t first_number);
    ~Entry();
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;

    bridge::DisplayRunner& runner;
    Trace trace;
    Time asked;
  };

  void end_unwanted();

  std::list<Entry> entries_;  ///< The one that was last asked for comes last.
  loop::Timer timer_;
};

}  // namespace dell2mqtt::web
