#include "dell2mqtt/bridge/bridge.hpp"

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/bridge/pacing.hpp"

namespace dell2mqtt::bridge {
namespace {

constexpr Duration kHealthInterval = 1min;
/// A connection that lasts this long has ended the trouble before it.
constexpr Duration kSoundConnection = 30s;

}  // namespace

Bridge::Bridge(loop::Loop& loop, const config::Config& config)
    : config_(config),
      client_(mqtt::connect(loop, config.mqtt, config.topics.client_id(),
                            mqtt::Message{config.topics.bridge("availability"), "offline", true, 1}, *this)),
      reader_(loop, *client_),
      outbox_(loop, *client_),
      router_(config.topics),
      removed_displays_(config.topics, router_, reader_, outbox_),
      health_timer_(loop, [this] { publish_health(); }) {
  loop.set_rest(rest_for(config.displays.size()));
  for (const auto& display : config.displays) {
    auto options = Session::options_for(display);
    options.poll_offset = poll_offset(display.fast_poll, displays_.size(), config.displays.size());
    router_.add(
        *displays_.emplace_back(std::make_unique<DisplayTopics>(loop, config, display, options, outbox_)));
  }
}

void Bridge::stop(std::function<void()> done) {
  if (std::exchange(is_stopping_, true)) return;
  reader_.cancel();
  // A clean disconnect doesn't send the will.
  outbox_.retain(config_.topics.bridge("availability"), "offline");
  for (const auto& display : displays_) display->sign_off();
  outbox_.close();
  client_->close(std::move(done));
}

void Bridge::broker_connected() {
  connected_ = Clock::now();
  if (!std::exchange(has_logged_connection_, true)) {
    log::info("broker: connected to {}", mqtt::to_string(config_.mqtt.server));
  }
  if (is_restored_) {
    subscribe();
  } else {
    restore();
  }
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
  if (message.topic == config_.topics.homeassistant_status()) {
    if (message.payload == "online" && !message.retain && outbox_.is_open()) announce();
  } else {
    router_.route(message);
  }
}

/// Nothing is published before this, or unknown values would replace the last ones.
void Bridge::restore() {
  const auto& topics = config_.topics;
  const auto first_info = topics.display(config_.displays.front().id, "info");
  std::vector filters{first_info};
  for (const auto& display : config_.displays) filters.push_back(topics.display(display.id, "state"));

  const auto found = [this, first_info](const mqtt::Message& message) {
    auto* session = router_.find(first_level(config_.topics.base, message.topic));
    if (message.topic == first_info) removed_displays_.note_own_info(message.payload);
    if (session && message.topic.ends_with("/state")) session->restore(message.payload);
  };
  reader_.read(std::move(filters), found, [this] {
    is_restored_ = true;
    subscribe();
  });
}

void Bridge::subscribe() {
  auto filters = router_.filters();
  filters.push_back(config_.topics.homeassistant_status());
  subscriptions_pending_ = filters.size();
  for (const auto& filter : filters) {
    client_->subscribe(filter, 1, [this, filter](bool granted) {
      if (!granted) log::warn("broker: it refuses the subscription to {}; check its ACL", filter);
      if (--subscriptions_pending_ > 0) return;
      is_new_connection_ = true;
      announce();
      outbox_.open();
    });
  }
}

void Bridge::announce() {
  for (const auto& display : displays_) display->announce();
  outbox_.schedule_last(*this);
}

void Bridge::publish_pending() {
  outbox_.retain(config_.topics.bridge("availability"), "online");
  publish_health();
  if (std::exchange(is_new_connection_, false)) removed_displays_.search();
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
