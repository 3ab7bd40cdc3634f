#include "dell2mqtt/bridge/feedback_throttle.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::bridge {
namespace {

using catalog::Setting;
using catalog::Value;

/// An unchanged value is published once in this time. That ends a loop of one value.
constexpr Duration kRepeatPause = 5s;
/// After so many returns, changes are held until their echoes have all come. That leaves a loop one value.
constexpr int kMostReturns = 4;
constexpr Duration kEchoTime = 1200ms;
constexpr Duration kLongestHold = 1800ms;

// These only lead to a warning. A prompt echo of the present value counts for more than a return to an
// earlier one, which any script makes.
constexpr Duration kSlowestEcho = 10s;
constexpr std::size_t kFewestRecent = 3;
constexpr int kPromptEcho = 5;
constexpr int kEnoughSuspicion = 20;

/// The value that a change names, if any. A published "None" is no valid command, but comes back all the
/// same.
const Value* value_named(const display::Change& change, bool is_in_scene, std::string_view payload,
                         const display::Store& store) {
  if (change.target()) return change.target();
  const bool is_shown = is_in_scene ? std::holds_alternative<catalog::Invalid>(change.input)
                                    : unquote(payload) == catalog::to_text(store.shown(*change.setting));
  return is_shown ? &store.get(*change.setting) : nullptr;
}

}  // namespace

const Setting* FeedbackThrottle::take(display::Command& command, std::string_view payload, Time now) {
  const auto& store = display_.store();
  const Setting* suspect = nullptr;
  std::size_t repeated = 0;
  for (const auto& change : command.changes) {
    if (!change.setting || !change.setting->has_state()) continue;
    const auto& present = store.get(*change.setting);
    auto& topic = topics_[change.setting];
    if (topic.recent.empty()) topic.recent.push_back({.value = present, .has_come_back = true});
    const auto* value = value_named(change, command.is_scene, payload, store);
    if (!value) {
      topic.returns = 0;
      continue;
    }
    if (*value != present || display_.stage_of(*change.setting)) topic.count_return(*value, now);
    topic.weigh_echo(*value, now);
    if (topic.suspicion >= kEnoughSuspicion) suspect = change.setting;
    const auto& last = topic.recent.back();
    if (*value == present && last.is_repeat && now < last.at + kRepeatPause) ++repeated;
  }
  command.republishes = repeated == 0 || repeated < command.changes.size();
  return suspect;
}

void FeedbackThrottle::Topic::count_return(const Value& value, Time now) {
  const auto has_just_had = [&](const Publication& each) {
    return each.value == value && now - kEchoTime < each.replaced;
  };
  returns = std::ranges::any_of(recent, has_just_had) ? std::min(returns + 1, kMostReturns) : 0;
}

void FeedbackThrottle::Topic::weigh_echo(const Value& value, Time now) {
  const auto echoed = std::ranges::find_if(recent, [&](const Publication& each) {
    return each.value == value && !each.has_come_back && now < each.at + kSlowestEcho;
  });
  if (echoed != recent.end()) {
    echoed->has_come_back = true;
    const bool is_prompt = echoed->replaced == kNever && now < echoed->at + kRepeatPause;
    suspicion = std::min(suspicion + (is_prompt ? kPromptEcho : 1), kEnoughSuspicion);
  } else if (value == recent.back().value) {
    suspicion = 0;
  }
}

void FeedbackThrottle::Topic::take_publication(const Value& value, Time now) {
  recent.back().replaced = now;
  recent.push_back({.value = value, .at = now, .is_repeat = value == recent.back().value});
  while (recent.size() > kFewestRecent && recent.front().replaced + kEchoTime <= now) {
    if (!recent.front().has_come_back) suspicion = 0;
    recent.erase(recent.begin());
  }
}

bool FeedbackThrottle::admits(const Setting& setting, Time now) {
  const auto found = topics_.find(&setting);
  if (found == topics_.end()) return true;
  auto& topic = found->second;
  const auto& value = display_.store().get(setting);
  if (topic.returns == kMostReturns && (value != topic.recent.back().value || held_.contains(&setting))) {
    if (held_.empty()) held_since_ = now;
    held_.insert(&setting);
    return false;
  }
  held_.erase(&setting);
  topic.take_publication(value, now);
  published_ = now;
  return true;
}

bool FeedbackThrottle::admits_state(Time now) {
  if (held_.empty()) published_ = now;
  return held_.empty();
}

/// A value that a command is about to replace would go round again. Once the time is up, only one that is
/// being overwritten still waits, since it may be false already.
bool FeedbackThrottle::may_release(Time now) const {
  const bool is_overdue = now >= held_since_ + kLongestHold;
  const auto must_wait = [&](const Setting* setting) {
    const auto stage = display_.stage_of(*setting);
    return is_overdue ? stage == display::CommandStage::Running : stage || now < published_ + kEchoTime;
  };
  return is_holding() && std::ranges::none_of(held_, must_wait);
}

std::set<const Setting*> FeedbackThrottle::release() {
  for (const auto* setting : held_) topics_.at(setting).returns = 0;
  return std::exchange(held_, {});
}

}  // namespace dell2mqtt::bridge
