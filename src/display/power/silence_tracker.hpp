#pragma once

#include <set>
#include <string>

#include "dell2mqtt/display/availability.hpp"
#include "dell2mqtt/display/listener.hpp"
#include "dell2mqtt/display/power.hpp"
#include "display/exchange/reply_matcher.hpp"

namespace dell2mqtt::display {

/// Counts unanswered reads of the status, and names their likeliest cause. Power decides what they mean.
class SilenceTracker {
 public:
  SilenceTracker(const catalog::Model& model, const Options& options, Listener& listener, Power& power)
      : model_(model), options_(options), listener_(listener), power_(power) {}

  /// `mismatch` is how the line differs from what was asked for.
  void port_opened(std::string mismatch);
  void connection_made() { is_first_request_ = true; }
  void connection_closed() { ++closed_connections_; }
  /// Empty once no other program reads the port.
  void set_other_reader(std::string cause) { other_reader_ = std::move(cause); }
  const std::string& other_reader() const { return other_reader_; }

  /// Call it after each read of the status. A serial server may send old, buffered bytes on a new connection,
  /// so its first answer doesn't end a silence.
  bool needs_second_answer();
  /// Call it for every answer.
  void answered(Time now);
  /// `is_excused` if the display may be ignoring us after a write.
  StatusVerdict unanswered(Heard heard, bool is_excused, Time now);
  /// A read has gone unanswered, and its connection is lost. True if it isn't to count: the link will name
  /// the cause if it can't connect again. That holds once, since a server may close after each silence.
  bool excuses_lost_connection();
  /// A read other than the status, sent at this time, has gone unanswered.
  void may_be_stalled_since(Time asked) { stalled_until_ = asked + kLongestStall; }
  /// Whether its last status read went unanswered.
  bool is_silent() const { return is_silent_; }
  /// Starts counting unanswered reads from zero again.
  void reset_count() { silences_ = 0; }
  /// Whether to reconnect, in case what looks like silent standby is a dead connection.
  bool needs_new_connection() const;

  OfflineReason diagnose() const;

 private:
  /// What the user should check when nothing at all comes back.
  std::string likely_causes() const;

  const catalog::Model& model_;
  const Options& options_;
  Listener& listener_;
  Power& power_;

  std::string mismatch_;
  std::string other_reader_;
  std::set<std::string> warnings_;
  bool has_answered_ = false;
  bool is_first_request_ = false;  ///< On this connection.

  // Since the last answer.
  bool is_silent_ = false;
  bool has_echo_ = false;
  bool has_lost_connection_ = false;
  int closed_connections_ = 0;
  int silences_ = 0;
  int noises_ = 0;
  Time stalled_until_;
};

}  // namespace dell2mqtt::display
