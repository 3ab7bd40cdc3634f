#pragma once

#include <map>
#include <set>
#include <string>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::mqtt {

/// Some brokers drop a client for a message that they refuse, as Mosquitto does under max_queued_messages 0.
/// Such a topic is left out for a while, so that all else works.
class RefusedTopics {
 public:
  static constexpr Duration kLeftOutFor = 10min;

  void refused(const std::string& topic, Time now) {
    last_topic_ = topic;
    last_refused_ = now;
    topics_.insert(topic);
  }

  /// Whether the broker had refused this topic before, as when an ACL has been mended. All refusals are then
  /// forgotten.
  bool accepted(const std::string& topic) {
    if (!topics_.contains(topic)) return false;
    topics_.clear();
    return true;
  }

  void connection_lost(Time now) {
    if (last_topic_.empty() || now > last_refused_ + 1s) return;
    std::erase_if(left_out_until_, [now](const auto& entry) { return entry.second <= now; });
    dropping_until_ = left_out_until_[last_topic_] = now + kLeftOutFor;
  }

  bool leaves_out(const std::string& topic, Time now) const {
    const auto found = left_out_until_.find(topic);
    return found != left_out_until_.end() && now < found->second;
  }
  /// Whether the broker has lately disconnected us for a refused message.
  bool explain_drops(Time now) const { return now < dropping_until_; }

 private:
  std::set<std::string> topics_;
  std::string last_topic_;
  Time last_refused_;
  Time dropping_until_;
  std::map<std::string, Time> left_out_until_;
};

}  // namespace dell2mqtt::mqtt
