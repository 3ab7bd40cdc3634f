#pragma once

#include "dell2mqtt/display/poller.hpp"
#include "dell2mqtt/display/power.hpp"
#include "dell2mqtt/display/store.hpp"
#include "dell2mqtt/display/wire.hpp"

namespace dell2mqtt::display {

struct Reading {
  protocol::Reply reply{};
  catalog::Value value{};  ///< Unknown unless the reply has a value from the setting's table.
  bool no_signal = false;
  bool gave_way = false;  ///< A command came before the reply could be confirmed.

  bool is_lost() const { return reply.answer == protocol::Answer::Lost; }
  bool has_data() const { return reply.answer == protocol::Answer::Done; }
  bool is_understood() const { return no_signal || catalog::is_known(value); }
};

/// Reads from the display, decides what to believe, and keeps the store, the power phase and the polls in
/// line with it.
class Reader {
 public:
  /// How long any change may take to show.
  static constexpr Duration kSettleTime = 3s;
  /// How often a display on its way to on or off is asked for its status.
  static constexpr Duration kTransitionPoll = 250ms;

  Reader(const Options& options, Listener& listener, Wire& wire, Store& store);

  Power& power() { return power_; }
  Poller& poller() { return poller_; }

  /// Forgets all that held for the last connection.
  void start();
  /// Whether the display has stopped answering since then.
  bool has_gone() const { return has_gone_; }

  /// Reads the status until it is answered, and says whether the answer was believed. In a transition it
  /// tries once. If the display has gone it never returns.
  Task<bool> check_status();
  Time status_due() const { return status_due_; }
  Time status_checked() const { return status_checked_; }
  /// Whether commands have kept the status poll waiting too long.
  bool status_overdue() const;

  /// One try at a poll. Says whether it is over, or due again.
  Task<bool> poll(Poller::Read& read);
  /// A poll gives way to a command at the end of the exchange that is on the wire.
  void set_hurried(bool hurried) { hurried_ = hurried; }

  /// Reads a setting without storing it. `expected` is believed at first sight.
  Task<Reading> read(const catalog::Setting& setting, catalog::Value expected = {}, bool gives_way = false);
  void store(const catalog::Setting& setting, const Reading& reading);
  /// For the reading that confirms a write.
  void store_written(const catalog::Setting& setting, const Reading& reading, const catalog::Value& target);
  /// Gets back in step first, if need be.
  Task<protocol::Reply> exchange(protocol::Request request, Duration timeout);

  /// A write went out: the display may ignore us for a while. Gives the time by which it must show.
  Time begin_settling(const catalog::Setting& setting);
  void end_settling() { settles_at_ = busy_until_; }
  bool is_busy() const { return wire_.now() < busy_until_; }
  void refresh() { poller_.refresh(wire_.now(), busy_until_); }
  void power_commanded(bool to_on, bool acknowledged);

 private:
  Task<protocol::Reply> exchange_after_status(protocol::Request request, Duration timeout);
  Task<Reading> read_mask(std::uint8_t code);
  bool take_status(const Reading& reading);
  /// Says whether the poll is over, or due again.
  bool take_poll(Poller::Read& read, const Reading& reading);
  void end_picture();
  void complain(bool& complained, const std::string& subject, const Reading& reading);

  const catalog::Model& model_;
  const catalog::Setting& status_;
  const Options& options_;
  Listener& listener_;
  Wire& wire_;
  Store& store_;
  Power power_;
  Poller poller_;
  catalog::Value chosen_source_;

  bool has_gone_ = false;
  bool hurried_ = false;
  bool complained_of_status_ = false;
  Time status_due_;
  Time status_checked_;
  Time status_ended_;
  Time settles_at_;  ///< Until then, silence means nothing.
  Time busy_until_;  ///< Until then, neither does a refusal.
};

}  // namespace dell2mqtt::display
