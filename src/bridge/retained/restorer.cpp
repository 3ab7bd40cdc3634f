#include "bridge/retained/restorer.hpp"

#include <algorithm>

#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {
namespace {

/// A bridge that restarts, or whose broker does, is online again within this time.
constexpr Duration kRestartTime = 7s;

}  // namespace

void Restorer::begin(std::vector<std::string> filters, std::function<void()> done) {
  cancel();
  const auto& topics = config_.topics;
  for (const auto& display : displays_) {
    if (display->is_restored()) continue;
    const auto& id = display->config().id;
    reading_[topics.display(id, "state")] = display.get();
    if (config_.homeassistant) reading_[topics.discovery(id)] = display.get();
    if (!display->config().unit.source_names.empty()) reading_[topics.display(id, "info")] = display.get();
    if (display->config().unit.scenes.size() > 1)
      reading_[topics.display(id, catalog::kScene)] = display.get();
    if (display != *displays_.begin()) continue;
    reading_[topics.display(id, "info")] = reading_[topics.bridge("health")] = display.get();
  }
  for (const auto& [topic, display] : reading_) filters.push_back(topic);

  const auto finish = [this, done = std::move(done)] {
    for (const auto& [topic, display] : std::exchange(reading_, {})) display->end_restoring();
    is_idle_ = true;
    done();
    catch_up();
  };
  reader_.read(
      std::move(filters), [this](const mqtt::Message& message) { restore(message); },
      [this, finish] { ask_after_rivals(finish); });
}

/// A rival that is offline is most likely this bridge, from before its base topic was changed.
void Restorer::ask_after_rivals(const std::function<void()>& done) {
  if (rivals_.empty()) {
    done();
    return;
  }
  for (const auto& [topic, display] : rivals_) absent_.insert(topic);
  const auto found = [this](const mqtt::Message& message) {
    for (const auto& [topic, display] : rivals_) {
      if (topic == message.topic && message.payload == "online")
        display->leave_device_to(topic.substr(0, topic.rfind('/')));
    }
  };
  reader_.read({absent_.begin(), absent_.end()}, found, [this, done] {
    std::erase_if(rivals_, [](const auto& rival) { return !rival.second->has_left_device(); });
    for (const auto& [topic, display] : rivals_)
      client_.subscribe({topic}, [this](bool /*granted*/) { client_.await_stored({}); });
    restart_timer_.after(kRestartTime);
    done();
  });
}

void Restorer::take(const mqtt::Message& message) {
  if (message.payload == "online") {
    absent_.erase(message.topic);
  } else if (rivals_.contains(message.topic) && absent_.insert(message.topic).second) {
    restart_timer_.after(kRestartTime);
  }
}

void Restorer::take_devices_back() {
  for (const auto& topic : std::exchange(absent_, {})) {
    while (const auto rival = rivals_.extract(topic)) rival.mapped()->take_device_back();
  }
}

void Restorer::catch_up() {
  if (is_idle_ && !std::ranges::all_of(displays_, &DisplayTopics::is_restored)) begin({}, [] {});
}

void Restorer::restore(const mqtt::Message& message) {
  const auto found = reading_.find(message.topic);
  if (found == reading_.end()) return;
  if (message.topic.ends_with("/info")) {
    if (found->second == displays_.begin()->get()) reconciler_.take_own_info(message.payload);
    found->second->take_old_info(message.payload);
  } else if (message.topic.ends_with("/health")) {
    reconciler_.take_own_health(message.payload);
  } else if (message.topic.ends_with("/state")) {
    found->second->take_old_state(message.payload);
  } else if (message.topic.ends_with("/scene")) {
    found->second->take_old_scene(message.payload);
  } else {
    found->second->take_old_discovery(message.payload);
    const auto bridge = discovery::bridge_availability_in(message.payload);
    if (bridge.ends_with("/availability") && !mqtt::has_wildcard(bridge) &&
        first_level(config_.topics.base, bridge) != "bridge")
      rivals_.emplace(bridge, found->second);
  }
}

void Restorer::forget(const DisplayTopics& display) {
  const auto is_its = [&](const auto& entry) { return entry.second == &display; };
  std::erase_if(reading_, is_its);
  std::erase_if(rivals_, is_its);
}

void Restorer::cancel() {
  restart_timer_.cancel();
  reading_.clear();
  is_idle_ = false;
}

}  // namespace dell2mqtt::bridge
