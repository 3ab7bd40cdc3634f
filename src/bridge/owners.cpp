#include "dell2mqtt/bridge/owners.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/health.hpp"

namespace dell2mqtt::bridge {

std::string owner_in(std::string_view info) {
  const auto json = parse_flat_object(info);
  const auto id = json.find("bridge_id");
  const auto text = id != json.end() && id->is_string() ? id->get<std::string>() : "";
  return is_id(text) ? text : "";
}

void Owners::find(std::string id, Done done) {
  requests_.emplace_back(std::move(id), std::move(done));
  if (requests_.size() == 1) read_info();
}

void Owners::cancel() {
  reader_.cancel();
  for (const auto& [id, done] : std::exchange(requests_, {})) done({});
}

void Owners::read_info() {
  owner_.clear();
  is_online_ = has_display_ = false;
  const auto topic = topics_.display(requests_.front().first, "info");
  const auto found = [this, topic](const mqtt::Message& message) {
    if (message.topic == topic) owner_ = owner_in(message.payload);
  };
  reader_.read({topic}, found, [this] { read_owner(); });
}

/// One that is offline may be the bridge that this one replaces.
void Owners::read_owner() {
  if (owner_.empty() || owner_ == topics_.bridge_id) {
    finish();
    return;
  }
  const Topics other{topics_.base, owner_};
  const auto found = [this, other](const mqtt::Message& message) {
    if (message.topic == other.bridge("availability")) is_online_ = message.payload == "online";
    if (message.topic == other.bridge("health"))
      has_display_ = std::ranges::count(displays_in_health(message.payload), requests_.front().first) > 0;
  };
  reader_.read({other.bridge("availability"), other.bridge("health")}, found, [this] { finish(); });
}

void Owners::finish() {
  const auto done = std::move(requests_.front().second);
  const auto owner = is_online_ && has_display_ ? owner_ : "";
  requests_.pop_front();
  if (!requests_.empty()) read_info();
  done(owner);
}

}  // namespace dell2mqtt::bridge
