#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/display/power.hpp"
#include "dell2mqtt/display/scene_tracker.hpp"

namespace dell2mqtt::display {

class ReplyMatcher;

/// The pause that a display needs after each reply, and when to measure it again. The configuration calls
/// this pause `gap`.
class LearnedGap {
 public:
  Duration learned() const { return learned_; }

  /// Call it for each request that was sent just one gap after a reply.
  void followed_reply(bool was_heard) { ignored_ = was_heard ? 0 : ignored_ + 1; }
  /// A reading has shown that an unanswered write did arrive.
  void write_arrived() { ignored_ = 0; }
  /// True after two ignored requests in a row, since one may be chance.
  bool may_be_too_short() const { return ignored_ >= 2; }
  /// Whether it is time to test if the gap is still needed.
  bool may_be_needless(Time now) const { return learned_ > Duration() && now >= retest_at_; }

  /// Call it after each measurement, even if the gap is unchanged.
  void measured(Duration gap, Time now);
  /// True only on the first call, so that the gap is logged once.
  bool should_log() { return !std::exchange(is_logged_, true); }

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

  /// Call it after a write, with the model's `busy` time for it. Returns when the change must have shown.
  Time begin(Duration busy, Time now) {
    busy_until_ = std::max(busy_until_, now + busy);
    ends_ = std::max(busy_until_, now + kUsualTime);
    return ends_;
  }
  /// The change has shown.
  void end() { ends_ = busy_until_; }
  /// Forgets all earlier writes.
  void reset(Time busy_until) { ends_ = busy_until_ = busy_until; }

  /// Until then, an unanswered read doesn't count against the display.
  Time ends() const { return ends_; }
  /// Until then, a refusal doesn't count either.
  Time busy_until() const { return busy_until_; }

 private:
  Time ends_;
  Time busy_until_;
};

/// How long to wait for the acknowledgement of a write that a reading will confirm. The wait becomes short
/// for a display that sends none. Any sign of one makes it long again, so that a slow display isn't
/// interrupted.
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

/// Learns which reads a display answers only after the time-out. Their replies turn up in a later exchange.
class SlowReads {
 public:
  /// What to add to the time-out of a read with this code.
  Duration delay_of(std::uint8_t code) const;

  /// Call it as each exchange ends, with the configured time-out.
  void exchange_ended(const ReplyMatcher& matcher, protocol::Answer answer, Duration timeout, Time now);

 private:
  struct Overdue {
    protocol::Request request;
    Time sent;
  };

  std::optional<Overdue> overdue_;  ///< The first of the reads that are unanswered in a row.
  std::map<std::uint8_t, Duration> delays_;
};

/// Notices a link so slow that every reply comes after the time-out.
class SlowLinkDetector {
 public:
  static constexpr auto kSymptom = "its replies come after the time-out, so its values take minutes";

  /// A time-out that would be long enough. Zero if replies come in time.
  Duration needed_timeout() const;

  /// Call it as each exchange ends, with the configured time-out.
  void exchange_ended(const ReplyMatcher& matcher, protocol::Answer answer, Duration timeout, Time now);

 private:
  struct Overdue {
    protocol::Request request;
    Time sent;
  };

  std::map<std::uint8_t, Overdue> overdue_;   ///< By code.
  std::optional<std::uint8_t> last_in_time_;  ///< The last read's code, if its reply was in time.

  // Since replies last came in time.
  std::set<std::uint8_t> late_codes_;
  Duration longest_delay_{};
};

/// Holds back a drop in a counter that should only rise, such as the lamp's hours. Some displays give 0 for a
/// moment after warm-up, and Home Assistant would count all the hours again when the true value came back.
class HoursFilter {
 public:
  /// A drop is believed once it has lasted this long.
  static constexpr Duration kFallTime = 30s;
  static constexpr Duration kReadingInterval = 2s;

  /// `shown` is the value that the reading would replace.
  bool believes(const catalog::Setting& setting, const catalog::Value& shown, const catalog::Value& reading,
                Time now);
  bool is_in_doubt(const catalog::Setting& setting) const;
  /// We have sent a command that may reset the counters.
  void expect_reset(Time now) { reset_until_ = now + kFallTime; }
  /// Restarts the wait for each drop, since time in standby mustn't count towards it.
  void reading_resumes();

 private:
  struct Total {
    std::int64_t believed = 1;  ///< Starts at 1, so that a first reading of 0 is held back too.
    Time fell_at = kNever;
  };

  std::map<std::string, Total> totals_;
  Time reset_until_;
};

/// A histogram of the time from a command's arrival to its result.
struct CommandTimes {
  static constexpr std::array<Duration, 7> kLimits{50ms, 100ms, 250ms, 1s, 5s, 30s, 120s};

  void add(Duration time) {
    ++count;
    sum += time;
    for (std::size_t i = 0; i < kLimits.size(); ++i) within.at(i) += time <= kLimits.at(i) ? 1 : 0;
  }

  std::array<std::uint64_t, kLimits.size()> within{};  ///< How many took no longer than each limit.
  std::uint64_t count = 0;
  Duration sum{};
};

struct Counters {
  std::uint64_t requests = 0;
  std::uint64_t lost_replies = 0;
  std::uint64_t commands = 0;
  std::uint64_t failed_commands = 0;
  std::uint64_t outages = 0;
  CommandTimes command_times{};  ///< Of those that were neither rejected nor superseded.
};

/// Everything that is learned about a display, other than its values. It survives a reconnect and a reload,
/// so it must hold no pointer into a model or the configuration.
struct LearnedState {
  Power power{};
  Time line_free_at{};  ///< Until then, a reply or the gap after it keeps the line busy.
  Counters counters{};
  LearnedGap gap{};
  SettlingTime settling{};
  SlowLinkDetector slow_link;
  SlowReads slow_reads{};
  AckTimeout ack_timeout{};
  HoursFilter hours{};
  std::optional<protocol::Request> unanswered{};  ///< The last read, if its reply may yet come.
  std::set<std::uint8_t> wants_second_crc{};
  std::set<std::string> reversed{};  ///< The keys whose "up" command lowers the number.
  catalog::Value chosen_source{};
  SceneTracker scenes{};
};

}  // namespace dell2mqtt::display
