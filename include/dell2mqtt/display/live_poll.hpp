#pragma once

#include "dell2mqtt/display/reader.hpp"

namespace dell2mqtt::display {

/// While someone watches a display, reads its settings in rounds, with the time that all else leaves over.
class LivePoll : private Context {
 public:
  static constexpr Duration kInterval = 2s;
  /// A command is often followed by another, which then finds the wire free.
  static constexpr Duration kPauseAfterCommand = 250ms;

  LivePoll(const Context& context, StatusReader& status, Reader& reader)
      : Context(context), status_(status), reader_(reader) {}

  void watch_until(Time end) { end_ = end; }
  bool is_watched() const { return wire_.now() < end_; }
  void command_ran() { paused_until_ = wire_.now() + kPauseAfterCommand; }

  Time due() const;
  /// The next read of the round. The status is its first.
  Task<> step();

 private:
  bool is_wanted(const Poller::Read& read) const;

  StatusReader& status_;
  Reader& reader_;
  Time end_;
  Time paused_until_;
  Time round_at_;
  std::size_t next_ = 0;  ///< Of the poller's reads, counted from 1.
  Duration spent_{};      ///< On the wire, in this round.
};

}  // namespace dell2mqtt::display
