#include "bridge/broker/broker_connection.hpp"

#include <array>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/bridge/health.hpp"

namespace dell2mqtt::bridge {
namespace {

constexpr Duration kHealthInterval = 1min;
/// Home Assistant subscribes to the states only some time after their discovery. If the broker doesn't retain
/// them, they go out again after each of these pauses.
constexpr std::array<Duration, 2> kRepeatPauses{2s, 8s};

}  // namespace

BrokerConnection::BrokerConnection(loop::Loop& loop, const config::Config& config, const Displays& displays,
                                   Router& router, mqtt::Connect connect)
    : loop_(loop),
      config_(config),
      displays_(displays),
      client_(loop, *this, std::move(connect)),
      subscriptions_(config, client_, router),
      foreign_messages_(loop, config.topics, displays, router),
      reconciler_(config, [this](const std::string& id) { return displays_.find(id) != nullptr; }) {
  reconciler_.on_change = [this] { on_change(); };
}

void BrokerConnection::connect() {
  log_filter_ = {};
  warnings_ = {};
  set_broker_failure(config_.has_broker ? "connecting" : kNoBroker);
  if (config_.has_broker) {
    client_.connect(config_.connection(),
                    mqtt::Message{config_.topics.bridge("availability"), "offline", true, 1});
  } else {
    client_.disconnect();
  }
}

void BrokerConnection::leave_for(const config::Config& next) {
  std::vector<std::string> ids;
  for (const auto& display : displays_) ids.push_back(display->config().id);
  reconciler_.change_connection(next, ids);
  if (broker_failure_.empty()) {
    // First, since there may not be time for the rest. A clean disconnect doesn't send the will.
    outbox_.retain_checked(config_.topics.bridge("availability"), "offline");
    publish_former_topics();
  }
  if (next.mqtt.server != config_.mqtt.server ||
      next.topics.homeassistant_status() != config_.topics.homeassistant_status())
    homeassistant_status_.clear();
  end_connection();
}

void BrokerConnection::publish_former_topics() {
  for (auto& message : reconciler_.former_topics()) outbox_.send(std::move(message));
}

void BrokerConnection::close(std::function<void()> done) {
  stop_reading();
  // A clean disconnect doesn't send the will.
  outbox_.retain_checked(config_.topics.bridge("availability"), "offline");
  for (const auto& display : displays_) display->sign_off();
  outbox_.close();
  client_.close(std::move(done));
}

void BrokerConnection::end_connection() {
  outbox_.close();
  stop_reading();
  subscriptions_.cancel();
  loop_detector_.pause();
  neighbours_.clear();
}

void BrokerConnection::stop_reading() {
  has_announced_ = false;
  reader_.cancel();
  restorer_.cancel();
  cleaner_.cancel();
  reconciler_.postpone();
}

void BrokerConnection::follow_reload(const std::vector<std::string>& removed) {
  subscriptions_.follow_router();
  restorer_.catch_up();
  reconciler_.remove(removed);
  if (has_announced_) cleaner_.run();
  if (!outbox_.is_open()) reconciler_.postpone();
  publish_health();
  start_repeats();
  if (repeats_ == 0) repeat_timer_.after(kRepeatPauses.front());
}

void BrokerConnection::broker_connected() {
  if (log_filter_.takes_connection(loop_.now())) {
    log::info("broker: connected to {}", mqtt::to_string(config_.mqtt.server));
  }
  warnings_.take_refusal({});
  set_broker_failure({});
  client_.probe_broker([this] { begin_connection(); });
}

void BrokerConnection::begin_connection() {
  report_capabilities();
  publish_former_topics();
  // ioBroker 6 may hold back the will of a failed attempt, and send that in place of the topic's next
  // message.
  if (!client_.capabilities().is_standard())
    outbox_.retain_checked(config_.topics.bridge("availability"), "offline");
  const auto open = [this] {
    loop_detector_.resume();
    announce();
    outbox_.open();
  };
  restorer_.begin(subscriptions_.begin(), [this, open] { subscriptions_.subscribe(open); });
}

void BrokerConnection::report_capabilities() {
  warnings_.report(client_.capabilities());
  on_change();
}

void BrokerConnection::broker_refused(const std::string& text) {
  warnings_.take_refusal(text + "; after you change that, restart the bridge");
  on_change();
}

void BrokerConnection::broker_accepts_again() {
  log::info("broker: it takes what it had refused, so all is published again");
  warnings_.take_refusal({});
  on_change();
  if (outbox_.is_open()) announce();
}

void BrokerConnection::broker_lost() {
  end_connection();
  homeassistant_status_.clear();
  set_broker_failure(mqtt::kConnectionLost);
}

void BrokerConnection::broker_failed(const std::string& reason) {
  set_broker_failure(reason);
  if (log_filter_.takes_failure(reason, loop_.now()))
    log::warn("broker: {}: {}", mqtt::to_string(config_.mqtt.server), reason);
}

void BrokerConnection::broker_message(const mqtt::Message& message) {
  // An ACL may have been mended.
  if (warnings_.says_nothing_arrives()) report_capabilities();
  restorer_.take(message);
  reader_.take(message);
  loop_detector_.take(message);
  subscriptions_.take(message, loop_.now());
  take_homeassistant_status(message);
  if (neighbours_.take(message)) on_change();
  if (!outbox_.is_open() || message.may_be_stored) return;
  foreign_messages_.take(message);
  // Our availability is wrong: a bridge with our id has stopped, a former connection's will has come late,
  // or someone has deleted the topic.
  if (message.topic == config_.topics.bridge("availability") && message.has_subscription_id &&
      (message.payload == "offline" || message.payload.empty()))
    outbox_.schedule_last(*this);
  if (message.retain) return;
  if (message.payload == "online" && config_.topics.homeassistant_status().contains(message.topic)) {
    client_.retry_packet_size();
    announce();
  }
  if (message.topic == config_.topics.bridge("get")) outbox_.schedule_last(*this);
}

void BrokerConnection::take_homeassistant_status(const mqtt::Message& message) {
  const bool is_status = message.payload == "online" || message.payload == "offline";
  const auto& topics = config_.topics;
  if (!is_status || !topics.homeassistant_status().contains(message.topic)) return;
  homeassistant_status_ = message.payload;
  on_change();
}

void BrokerConnection::set_broker_failure(std::string reason) {
  if (reason == broker_failure_) return;
  broker_failure_ = std::move(reason);
  on_change();
}

std::string BrokerConnection::warning() const {
  if (!broker_failure_.empty()) return {};
  return loop_detector_.is_found() ? BrokerLoopDetector::kWarning : warnings_.warning();
}

void BrokerConnection::announce() {
  for (const auto& display : displays_) display->announce();
  outbox_.schedule_last(*this);
  start_repeats();
}

void BrokerConnection::start_repeats() {
  repeats_ = client_.capabilities().serves_retained() || !config_.homeassistant ? kRepeatPauses.size() : 0;
  repeat_timer_.cancel();
}

void BrokerConnection::repeat_values() {
  if (!outbox_.is_open()) return;
  ++repeats_;
  for (const auto& display : displays_) display->repeat_values();
  outbox_.schedule_last(*this);
}

void BrokerConnection::publish_pending() {
  outbox_.retain_checked(config_.topics.bridge("availability"), "online");
  publish_health();
  client_.report_oversized();
  if (!std::exchange(has_announced_, true)) {
    reconciler_.begin_search();
    cleaner_.run();
  }
  if (repeats_ < kRepeatPauses.size()) repeat_timer_.after(kRepeatPauses.at(repeats_));
  on_announced();
}

void BrokerConnection::publish_health() {
  health_timer_.after(kHealthInterval);
  if (!outbox_.has_room()) return;
  // At QoS 1, so that we notice an ACL that has changed.
  outbox_.retain_checked(config_.topics.bridge("health"), health_payload(uptime(), displays_));
}

}  // namespace dell2mqtt::bridge
