#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/display/power.hpp"

namespace dell2mqtt::display {

class ReplyMatcher;

/// The pause that a display has been found to need after each reply, and when to find that out again.
class LearnedGap {
 public:
  Duration learned() const { return learned_; }

  /// For each request that followed a reply with nothing but the gap between them.
  void followed_reply(bool was_heard) { ignored_ = was_heard ? 0 : ignored_ + 1; }
  /// An unanswered write has arrived all the same.
  void write_arrived() { ignored_ = 0; }
  /// One lost reply is no reason to think so.
  bool may_be_too_short() const { return ignored_ >= 2; }
  /// Whether to see if it is still needed.
  bool may_be_needless(Time now) const { return learned_ > Duration() && now >= retest_at_; }

  /// The outcome of a measurement, changed or not.
  void measured(Duration gap, Time now);
  /// True only the first time.
  bool is_news() { return !std::exchange(is_logged_, true); }

 private:
  static constexpr Duration kFirstRetest = 5min;

  Duration learned_{};
  int ignored_ = 0;
  Time retest_at_;
  Duration retest_after_ = kFirstRetest;
  bool is_logged_ = false;
};

/// The time after a write in which the display may ignore us.
class SettlingTime {
 public:
  /// How long any change may take to show.
  static constexpr Duration kUsualTime = 3s;

  /// A write went out, after which its model says that it is busy for so long. Gives the time by which it
  /// must show.
  Time begin(Duration busy, Time now) {
    busy_until_ = std::max(busy_until_, now + busy);
    ends_ = std::max(busy_until_, now + kUsualTime);
    return ends_;
  }
  /// The change has shown.
  void end() { ends_ = busy_until_; }
  /// Replaces whatever held before.
  void reset(Time busy_until) { ends_ = busy_until_ = busy_until; }

  /// Until then, silence means nothing.
  Time ends() const { return ends_; }
  /// Until then, neither does a refusal.
  Time busy_until() const { return busy_until_; }

 private:
  Time ends_;
  Time busy_until_;
};

/// How long to wait for the acknowledgement of a write that a reading will confirm. It learns that a display
/// sends none, and unlearns that at any sign of one, since a slow display mustn't be interrupted.
class AckTimeout {
 public:
  static constexpr Duration kShort = 150ms;

  Duration get(Duration usual) const { return is_short_ ? std::min(usual, kShort) : usual; }
  bool display_sends_none() const { return is_short_; }

  /// Call it as any write's exchange ends.
  void written(protocol::Answer answer, const ReplyMatcher& matcher);
  /// Call it when a reading shows that the last write arrived.
  void confirmed(const ReplyMatcher& matcher);

 private:
  bool is_short_ = false;
  bool was_silent_ = false;
  std::uint64_t stray_bytes_at_write_ = 0;
};

/// Learns which reads a display answers only after the time-out, from their replies turning up in a later
/// exchange.
class SlowReads {
 public:
  /// What to add to the time-out of a read with this code.
  Duration delay_of(std::uint8_t code) const;

  /// As each exchange ends. `timeout` is the usual one.
  void exchange_ended(const ReplyMatcher& matcher, protocol::Answer answer, Duration timeout, Time now);

 private:
  struct Overdue {
    protocol::Request request;
    Time sent;
  };

  std::optional<Overdue> overdue_;  ///< The first of the reads that are unanswered in a row.
  std::map<std::uint8_t, Duration> delays_;
};

/// Notices a way to the display so slow that every reply comes after the time-out.
class SlowLinkDetector {
 public:
  static constexpr auto kSymptom = "its replies come after the time-out, so its values take minutes";

  /// The time-out that would do. Zero if replies come in time.
  Duration needed_timeout() const;

  /// As each exchange ends. `timeout` is the usual one.
  void exchange_ended(const ReplyMatcher& matcher, protocol::Answer answer, Duration timeout, Time now);

 private:
  struct Overdue {
    protocol::Request request;
    Time sent;
  };

  std::map<std::uint8_t, Overdue> overdue_;   ///< By code.
  std::optional<std::uint8_t> last_in_time_;  ///< The last read's code, if its reply was.

  // Since replies last came in time.
  std::set<std::uint8_t> late_codes_;
  Duration longest_delay_{};
};

/// Doubts a fall of a total, such as the lamp's hours. Some displays give 0 for a moment after warm-up, and
/// Home Assistant would count all the hours once more on their return.
class HoursFilter {
 public:
  /// A fall is believed once it has lasted so long.
  static constexpr Duration kFallTime = 30s;
  static constexpr Duration kReadingInterval = 2s;

  /// `shown` is the value that the reading would replace.
  bool believes(const catalog::Setting& setting, const catalog::Value& shown, const catalog::Value& reading,
                Time now);
  bool is_in_doubt(const catalog::Setting& setting) const;
  /// We have sent what may reset them.
  void expect_reset(Time now) { reset_until_ = now + kFallTime; }
  /// A fall has lasted only while it was being read.
  void reading_resumes();

 private:
  struct Total {
    std::int64_t believed = 1;  ///< So that a 0 with no history has to last too.
    Time fell_at = kNever;
  };

  std::map<std::string, Total> totals_;
  Time reset_until_;
};

struct Counters {
  std::uint64_t requests = 0;
  std::uint64_t lost_replies = 0;
  std::uint64_t commands = 0;
  std::uint64_t failed_commands = 0;
  std::uint64_t outages = 0;
};

/// All that is known of a display, other than its values. It outlives a connection, and points into no model
/// or configuration, so that it can outlive those too. Whatever else is learned of a display belongs here.
struct LearnedState {
  Power power{};
  Time line_free_at{};  ///< Until then a reply may still be due, or the gap after one lasts.
  Counters counters{};
  LearnedGap gap{};
  SettlingTime settling{};
  SlowLinkDetector slow_link;
  SlowReads slow_reads{};
  AckTimeout ack_timeout{};
  HoursFilter totals{};
  std::optional<protocol::Request> unanswered{};  ///< The last read, if its reply may yet come.
  std::set<std::uint8_t> wants_second_crc{};
  std::set<std::string> reversed{};  ///< The numbers that "up" was seen to lower.
  catalog::Value chosen_source{};
};

}  // namespace dell2mqtt::display
