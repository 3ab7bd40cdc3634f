#include "dell2mqtt/bridge/subscriptions.hpp"

#include <utility>

#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::bridge {

std::vector<std::string> Subscriptions::begin() const { return router_.filters(client_.traits().wildcards); }

void Subscriptions::subscribe(std::function<void()> done) {
  const auto& traits = client_.traits();
  done_ = std::move(done);
  pending_ = 0;
  filters_.emplace();
  if (traits.is_v5 && traits.retain && traits.wildcards && traits.is_standard() &&
      std::exchange(may_ask_for_link_states_, false)) {
    client_.subscribe({.filter = OldCommands::kLinkStates, .is_optional = true},
                      [this](bool /*granted*/) { may_ask_for_link_states_ = true; });
  }
  if (traits.wildcards) {
    client_.subscribe(
        {.filter = topics_.display("+", discovery::kConnection), .live_only = true, .is_optional = true}, {});
  }
  for (const auto& filter : router_.filters(traits.wildcards)) {
    filters_->insert(filter);
    subscribe_to({.filter = filter, .qos = 1, .live_only = true});
  }
  for (const auto& topic : topics_.homeassistant_status()) subscribe_to({.filter = topic, .qos = 1});
}

void Subscriptions::follow_router() {
  if (!filters_) return;
  // Forgetting a display ends the subscriptions that are its own, so one that comes back needs them anew.
  const auto filters = router_.filters(client_.traits().wildcards);
  const auto former = std::exchange(*filters_, {filters.begin(), filters.end()});
  for (const auto& filter : filters) {
    if (former.contains(filter)) continue;
    client_.subscribe({.filter = filter, .qos = 1, .live_only = true},
                      [this](bool /*granted*/) { client_.await_stored({}); });
  }
}

void Subscriptions::subscribe_to(const mqtt::Subscription& subscription) {
  ++pending_;
  client_.subscribe(subscription, [this](bool /*granted*/) {
    if (--pending_ == 0) client_.await_stored(done_);
  });
}

void Subscriptions::take(const mqtt::Message& message) {
  if (old_commands_.take_link_state(message, Clock::now()) || !router_.takes(message)) return;
  const auto& traits = client_.traits();
  if (OldCommands::must_clear(message, traits)) client_.publish({message.topic, "", true, 1});
  if (!old_commands_.may_be_old(message, Clock::now())) {
    router_.route(message);
  } else if (!message.payload.empty()) {
    const auto [subject, text] = OldCommands::warning(message, traits);
    warnings_.warn(subject, text);
  }
}

}  // namespace dell2mqtt::bridge
