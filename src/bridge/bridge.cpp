#include "dell2mqtt/bridge/bridge.hpp"

#include <array>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/bridge/pacing.hpp"

namespace dell2mqtt::bridge {
namespace {

constexpr Duration kHealthInterval = 1min;
/// A connection that lasts this long has ended the trouble before it.
constexpr Duration kSoundConnection = 30s;
/// Home Assistant subscribes to the states only some time after their discovery. If the broker doesn't retain
/// them, they go out again after each of these pauses.
constexpr std::array<Duration, 2> kRepeatPauses{2s, 8s};

}  // namespace

Bridge::Bridge(loop::Loop& loop, const config::Config& config)
    : config_(config),
      client_(mqtt::connect(loop, config.connection(),
                            mqtt::Message{config.topics.bridge("availability"), "offline", true, 1}, *this)),
      reader_(loop, *client_),
      outbox_(loop, *client_),
      router_(config.topics),
      subscriptions_(config.topics, *client_, router_),
      removed_displays_(config.topics, router_, reader_, outbox_),
      health_timer_(loop, [this] { publish_health(); }),
      repeat_timer_(loop, [this] { repeat_values(); }) {
  loop.set_rest(rest_for(config.displays.size()));
  for (const auto& display : config.displays) {
    auto options = Session::options_for(display);
    options.poll_offset = poll_offset(display.fast_poll, displays_.size(), config.displays.size());
    auto& added =
        *displays_.emplace_back(std::make_unique<DisplayTopics>(loop, config, display, options, outbox_));
    router_.add(added);
    to_restore_[config.topics.display(display.id, "state")] = &added;
    if (config.homeassistant) to_restore_[config.topics.discovery(display.id)] = &added;
    if (displays_.size() == 1) to_restore_[config.topics.display(display.id, "info")] = &added;
  }
}

void Bridge::stop(std::function<void()> done) {
  if (std::exchange(is_stopping_, true)) return;
  reader_.cancel();
  // A clean disconnect doesn't send the will.
  outbox_.retain_checked(config_.topics.bridge("availability"), "offline");
  for (const auto& display : displays_) display->sign_off();
  outbox_.close();
  client_->close(std::move(done));
}

void Bridge::broker_connected() {
  connected_ = Clock::now();
  if (!std::exchange(has_logged_connection_, true)) {
    log::info("broker: connected to {}", mqtt::to_string(config_.mqtt.server));
  }
  if (!client_->limits().retain) {
    warnings_.warn(
        "broker: it retains no messages, so a client that connects later sees no state until it sends a get, "
        "and last values don't outlast a restart of the bridge");
  }
  read_retained();
}

void Bridge::broker_failed(const std::string& reason) {
  outbox_.close();
  reader_.cancel();
  if (Clock::now() - kSoundConnection > std::exchange(connected_, kNever)) failures_.clear();
  // While the connection keeps failing or breaking, one line for each cause is enough.
  if (!failures_.insert(reason).second) return;
  log::warn("broker: {}: {}", mqtt::to_string(config_.mqtt.server), reason);
  has_logged_connection_ = false;
}

void Bridge::broker_message(const mqtt::Message& message) {
  reader_.take(message);
  subscriptions_.take(message);
  if (message.retain || !outbox_.is_open()) return;
  if (message.payload == "online" && config_.topics.homeassistant_status().contains(message.topic))
    announce();
  if (message.topic == config_.topics.bridge("get")) outbox_.schedule_last(*this);
}

/// Nothing is announced before this, or unknown values would replace the last ones.
void Bridge::read_retained() {
  auto filters = subscriptions_.begin();
  for (const auto& [topic, display] : to_restore_) filters.push_back(topic);
  const auto open = [this] {
    is_new_connection_ = true;
    announce();
    outbox_.open();
  };
  reader_.read(
      std::move(filters), [this](const mqtt::Message& message) { restore(message); },
      [this, open] {
        to_restore_.clear();
        subscriptions_.subscribe(open);
      });
}

void Bridge::restore(const mqtt::Message& message) {
  const auto found = to_restore_.find(message.topic);
  if (found == to_restore_.end()) return;
  if (message.topic.ends_with("/info")) {
    removed_displays_.note_own_info(message.payload);
  } else if (message.topic.ends_with("/state")) {
    found->second->take_old_state(message.payload);
  } else {
    found->second->take_old_discovery(message.payload);
  }
}

void Bridge::announce() {
  for (const auto& display : displays_) display->announce();
  outbox_.schedule_last(*this);
  repeats_ = client_->limits().retain || !config_.homeassistant ? kRepeatPauses.size() : 0;
  repeat_timer_.cancel();
}

void Bridge::repeat_values() {
  if (!outbox_.is_open()) return;
  ++repeats_;
  for (const auto& display : displays_) display->repeat_values();
  outbox_.schedule_last(*this);
}

void Bridge::publish_pending() {
  outbox_.retain_checked(config_.topics.bridge("availability"), "online");
  publish_health();
  if (std::exchange(is_new_connection_, false)) removed_displays_.search();
  if (repeats_ < kRepeatPauses.size()) repeat_timer_.after(kRepeatPauses.at(repeats_));
  if (on_announced) on_announced();
}

void Bridge::publish_health() {
  health_timer_.after(kHealthInterval);
  if (!outbox_.has_room()) return;
  std::vector<const Session*> sessions;
  sessions.reserve(displays_.size());
  for (const auto& display : displays_) sessions.push_back(display.get());
  outbox_.retain(config_.topics.bridge("health"), health_payload(Clock::now() - started_, sessions));
}

}  // namespace dell2mqtt::bridge
