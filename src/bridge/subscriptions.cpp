#include "dell2mqtt/bridge/subscriptions.hpp"

#include <utility>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::bridge {

std::vector<std::string> Subscriptions::begin() {
  retained_commands_.expect_replays();
  filters_.clear();
  return router_.filters(client_.limits().wildcards);
}

void Subscriptions::subscribe(std::function<void()> done) {
  const auto& limits = client_.limits();
  done_ = std::move(done);
  pending_ = 0;
  if (limits.is_v5 && limits.retain && limits.wildcards && std::exchange(may_ask_for_link_states_, false)) {
    client_.subscribe({.filter = RetainedCommands::kLinkStates, .is_optional = true},
                      [this](bool /*granted*/) { may_ask_for_link_states_ = true; });
  }
  if (limits.wildcards) {
    client_.subscribe(
        {.filter = topics_.display("+", discovery::kConnection), .live_only = true, .is_optional = true}, {});
  }
  for (const auto& filter : router_.filters(limits.wildcards)) {
    filters_.insert(filter);
    subscribe_to({.filter = filter, .qos = 1, .live_only = true});
  }
  for (const auto& topic : topics_.homeassistant_status()) subscribe_to({.filter = topic, .qos = 1});
}

void Subscriptions::follow_router() {
  if (filters_.empty()) return;
  for (const auto& filter : router_.filters(client_.limits().wildcards)) {
    if (filters_.insert(filter).second)
      client_.subscribe({.filter = filter, .qos = 1, .live_only = true}, {});
  }
}

void Subscriptions::subscribe_to(const mqtt::Subscription& subscription) {
  ++pending_;
  client_.subscribe(subscription, [this](bool /*granted*/) {
    if (--pending_ > 0) return;
    // In MQTT 3.1.1 the flag is on only for what was retained when we subscribed.
    if (client_.limits().is_v5) retained_commands_.expect_live();
    done_();
  });
}

void Subscriptions::take(const mqtt::Message& message) {
  using Verdict = RetainedCommands::Verdict;
  if (retained_commands_.take_link_state(message, Clock::now()) || !router_.takes(message)) return;
  const auto verdict = retained_commands_.judge(message, Clock::now());
  if (verdict != Verdict::Run) client_.publish({message.topic, "", true, 1});
  if (verdict == Verdict::IgnoreAndClear) {
    warnings_.warn(fmt::format("ignoring the retained command on {}, which is an old one, and clearing it",
                               printable(message.topic, 200)));
  } else {
    router_.route(message);
  }
}

}  // namespace dell2mqtt::bridge
