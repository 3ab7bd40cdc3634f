#include "dell2mqtt/bridge/bridge.hpp"

#include <array>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/config/changes.hpp"
#include "dell2mqtt/mqtt/reasons.hpp"

namespace dell2mqtt::bridge {
namespace {

constexpr Duration kHealthInterval = 1min;
/// Home Assistant subscribes to the states only some time after their discovery. If the broker doesn't retain
/// them, they go out again after each of these pauses.
constexpr std::array<Duration, 2> kRepeatPauses{2s, 8s};
/// Docker kills a container 10 s after it has asked it to stop.
constexpr Duration kLongestPutBack = 5s;

std::string describe_changes(const Displays::Changes& changes) {
  std::vector<std::string> parts;
  for (const auto& [verb, ids] :
       {std::pair{"added", &changes.added}, {"changed", &changes.changed}, {"removed", &changes.removed}}) {
    if (!ids->empty()) parts.push_back(fmt::format("{} {}", verb, printable(join(*ids), 300)));
  }
  return parts.empty() ? "no display has changed" : join(parts, "; ");
}

}  // namespace

Bridge::Bridge(loop::Loop& loop, config::Config config, mqtt::Connect connect_broker, link::Open open_port)
    : loop_(loop),
      config_(std::move(config)),
      client_(loop, *this, std::move(connect_broker)),
      outbox_(loop, client_),
      router_(config_.topics),
      subscriptions_(config_, client_, router_),
      removed_displays_(loop, config_, client_, router_, outbox_),
      owners_(loop, client_, config_.topics),
      health_timer_(loop, [this] { publish_health(); }),
      repeat_timer_(loop, [this] { repeat_values(); }),
      shared_{config_, outbox_, std::move(open_port)},
      displays_(loop, shared_),
      restorer_(loop, client_, config_, displays_, removed_displays_),
      reclaimer_(loop, displays_),
      strays_(loop, config_.topics, displays_, router_),
      broker_loop_(loop, config_.topics, [this] { tell_watcher(); }) {
  connect();
  take_displays(std::move(config_.displays));
}

void Bridge::connect() {
  log_ = {};
  shortcomings_ = {};
  set_broker_failure(config_.has_broker ? "connecting" : kNoBroker);
  if (config_.has_broker) {
    client_.connect(config_.connection(),
                    mqtt::Message{config_.topics.bridge("availability"), "offline", true, 1});
  } else {
    client_.disconnect();
  }
}

void Bridge::leave_broker(const config::Config& next) {
  former_topics_.note(config_, next, displays_);
  if (broker_failure_.empty()) {
    // First, since there may not be time for the rest. A clean disconnect doesn't send the will.
    outbox_.retain_checked(config_.topics.bridge("availability"), "offline");
    former_topics_.put_right(config_.mqtt.server, outbox_);
  }
  if (next.mqtt.server != config_.mqtt.server ||
      next.topics.homeassistant_status() != config_.topics.homeassistant_status())
    homeassistant_status_.clear();
  end_connection();
}

void Bridge::end_connection() {
  outbox_.close();
  removed_displays_.cancel();
  restorer_.cancel();
  subscriptions_.cancel();
  owners_.cancel();
  broker_loop_.pause();
}

Displays::Changes Bridge::take_displays(std::vector<config::Display> displays) {
  auto changes =
      displays_.configure(std::move(displays), [this](DisplayTopics& display) { restorer_.forget(display); });
  router_.clear();
  for (const auto& display : displays_) router_.add(*display);
  return changes;
}

void Bridge::reload(config::Config config, std::function<void()> done) {
  if (is_stopping_) return;
  if (done) awaiting_reload_.push_back(std::move(done));
  const auto next = std::make_shared<config::Config>(std::move(config));
  reclaimer_.reclaim(next->displays, "its configuration has changed", kNever,
                     [this, next] { reload_now(std::move(*next)); });
}

void Bridge::reload_now(config::Config config) {
  needs_restart_ = config::hold_until_restart(config_, config);
  const bool reconnects = config::changes_connection(config_, config);
  if (reconnects) leave_broker(config);
  config_ = std::move(config);
  if (reconnects) connect();
  const auto changes = take_displays(std::move(config_.displays));
  log::info("reloaded: {}{}", describe_changes(changes), reconnects ? "; the broker's settings have changed" : "");
  if (!needs_restart_.empty())
    log::warn("reloaded, but a change of {} needs a restart", join(needs_restart_));
  removed_displays_.add(changes.removed);
  subscriptions_.follow_router();
  restorer_.catch_up();
  publish_health();
  start_repeats();
  if (repeats_ == 0) repeat_timer_.after(kRepeatPauses.front());
  if (shared_.watcher) shared_.watcher->reloaded();
  for (const auto& done : std::exchange(awaiting_reload_, {})) done();
}

void Bridge::find_other_owner(const std::string& id, const Owners::Done& done) {
  if (outbox_.is_open() && is_id(id) && !displays_.find(id)) {
    owners_.find(id, done);
  } else {
    done({});
  }
}

void Bridge::stop(std::function<void()> done) {
  if (std::exchange(is_stopping_, true)) return;
  static const std::vector<config::Display> none;
  reclaimer_.reclaim(none, "the bridge is stopping", loop_.now() + kLongestPutBack,
                     [this, done = std::move(done)] { stop_now(done); });
}

void Bridge::stop_now(std::function<void()> done) {
  removed_displays_.cancel();
  restorer_.cancel();
  // A clean disconnect doesn't send the will.
  outbox_.retain_checked(config_.topics.bridge("availability"), "offline");
  for (const auto& display : displays_) display->sign_off();
  outbox_.close();
  client_.close(std::move(done));
}

void Bridge::broker_connected() {
  if (log_.takes_connection(loop_.now())) {
    log::info("broker: connected to {}", mqtt::to_string(config_.mqtt.server));
  }
  shortcomings_.take_refusal({});
  set_broker_failure({});
  client_.try_broker([this] { begin_connection(); });
}

void Bridge::begin_connection() {
  report_shortcomings();
  former_topics_.put_right(config_.mqtt.server, outbox_);
  // ioBroker 6 may hold back the will of a failed attempt, and send that in place of the topic's next
  // message.
  if (!client_.traits().is_standard())
    outbox_.retain_checked(config_.topics.bridge("availability"), "offline");
  const auto open = [this] {
    is_new_connection_ = true;
    broker_loop_.resume();
    announce();
    outbox_.open();
  };
  restorer_.begin(subscriptions_.begin(), [this, open] { subscriptions_.subscribe(open); });
}

void Bridge::report_shortcomings() {
  shortcomings_.report(client_.traits());
  tell_watcher();
}

void Bridge::broker_refused(const std::string& text) {
  shortcomings_.take_refusal(text + "; after you change that, restart the bridge");
  tell_watcher();
}

void Bridge::broker_accepts_again() {
  log::info("broker: it takes what it had refused, so all is published again");
  shortcomings_.take_refusal({});
  tell_watcher();
  if (outbox_.is_open()) announce();
}

void Bridge::broker_lost() {
  end_connection();
  homeassistant_status_.clear();
  set_broker_failure(mqtt::kConnectionLost);
}

void Bridge::broker_failed(const std::string& reason) {
  set_broker_failure(reason);
  if (log_.takes_failure(reason, loop_.now()))
    log::warn("broker: {}: {}", mqtt::to_string(config_.mqtt.server), reason);
}

void Bridge::broker_message(const mqtt::Message& message) {
  // An ACL may have been mended.
  if (shortcomings_.says_nothing_arrives()) report_shortcomings();
  removed_displays_.take(message);
  owners_.take(message);
  restorer_.take(message);
  broker_loop_.take(message);
  subscriptions_.take(message, loop_.now());
  take_homeassistant_status(message);
  if (!outbox_.is_open() || message.may_be_stored) return;
  strays_.take(message);
  // A twin has stopped, the will of a former connection is late, or someone has deleted it.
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

void Bridge::take_homeassistant_status(const mqtt::Message& message) {
  const bool is_status = message.payload == "online" || message.payload == "offline";
  const auto& topics = config_.topics;
  if (!is_status || !topics.homeassistant_status().contains(message.topic)) return;
  homeassistant_status_ = message.payload;
  tell_watcher();
}

void Bridge::set_broker_failure(std::string reason) {
  if (reason == broker_failure_) return;
  broker_failure_ = std::move(reason);
  tell_watcher();
}

std::string Bridge::broker_warning() const {
  if (!broker_failure_.empty()) return {};
  return broker_loop_.is_found() ? BrokerLoop::kWarning : shortcomings_.warning();
}

void Bridge::tell_watcher() const {
  if (shared_.watcher) shared_.watcher->broker_changed();
}

void Bridge::announce() {
  for (const auto& display : displays_) display->announce();
  outbox_.schedule_last(*this);
  start_repeats();
}

void Bridge::start_repeats() {
  repeats_ = client_.traits().serves_retained() || !config_.homeassistant ? kRepeatPauses.size() : 0;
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
  client_.report_left_out();
  if (std::exchange(is_new_connection_, false)) removed_displays_.search();
  if (repeats_ < kRepeatPauses.size()) repeat_timer_.after(kRepeatPauses.at(repeats_));
  if (on_announced) on_announced();
}

void Bridge::publish_health() {
  health_timer_.after(kHealthInterval);
  if (!outbox_.has_room()) return;
  // Checked, to notice an ACL that has changed.
  outbox_.retain_checked(config_.topics.bridge("health"), health_payload(loop_.now() - started_, displays_));
}

}  // namespace dell2mqtt::bridge
