#pragma once

#include <map>
#include <set>
#include <vector>

#include "dell2mqtt/display/display.hpp"

namespace dell2mqtt::bridge {

/// Brings a feedback loop to rest: a client that sends each published value back as a command. A loop can't
/// be told from a script, so every command runs, and only what is published is thinned out or put off. It
/// does no I/O and reads no clock.
class FeedbackThrottle {
 public:
  explicit FeedbackThrottle(const display::Display& display) : display_(display) {}

  /// Notes a command, and says in it whether an unchanged value is to be published after it. Gives a setting
  /// whose commands look like a loop, if there is one.
  const catalog::Setting* take(display::Command& command, std::string_view payload, Time now);

  // Whether to publish this now. If not, it is held until release().
  bool admits(const catalog::Setting& setting, Time now);
  bool admits_state(Time now);

  bool is_holding() const { return !held_.empty(); }
  bool may_release(Time now) const;
  /// Gives the settings to publish. The state is to follow them.
  std::set<const catalog::Setting*> release();

 private:
  struct Publication {
    catalog::Value value;
    Time at{};
    Time replaced = kNever;
    bool is_repeat = false;
    bool has_come_back = false;
  };

  /// The topic of a setting that has had a command.
  struct Topic {
    std::vector<Publication> recent{};  ///< The oldest first, and never empty.
    int returns = 0;  ///< Commands in a row that take it back to a value that it has just had.
    int suspicion = 0;

    void count_return(const catalog::Value& value, Time now);
    void weigh_echo(const catalog::Value& value, Time now);
    void take_publication(const catalog::Value& value, Time now);
  };

  const display::Display& display_;
  std::map<const catalog::Setting*, Topic> topics_;
  std::set<const catalog::Setting*> held_;
  Time held_since_;
  Time published_;
};

}  // namespace dell2mqtt::bridge
