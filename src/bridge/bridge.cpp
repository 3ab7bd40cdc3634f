#include "dell2mqtt/bridge/bridge.hpp"

#include "bridge/broker/broker_connection.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/changes.hpp"

namespace dell2mqtt::bridge {
namespace {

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
      router_(config_.topics),
      connection_(
          std::make_unique<BrokerConnection>(loop, config_, displays_, router_, std::move(connect_broker))),
      shared_{config_, connection_->outbox(), std::move(open_port)},
      displays_(loop, shared_) {
  connection_->on_change = [this] {
    if (shared_.watcher) shared_.watcher->broker_changed();
  };
  connection_->on_announced = [this] {
    if (on_announced) on_announced();
  };
  connection_->connect();
  take_displays(std::move(config_.displays));
}

Bridge::~Bridge() = default;

Displays::Changes Bridge::take_displays(std::vector<config::Display> displays) {
  auto changes = displays_.configure(
      std::move(displays), [this](DisplayTopics& display) { connection_->display_leaving(display); });
  router_.clear();
  for (const auto& display : displays_) router_.add(*display);
  return changes;
}

void Bridge::reload(config::Config config, std::function<void()> done) {
  if (is_stopping_) return;
  if (done) awaiting_reload_.push_back(std::move(done));
  const auto next = std::make_shared<config::Config>(std::move(config));
  displays_.await_verify(next->displays, "its configuration has changed", kNever,
                         [this, next] { reload_now(std::move(*next)); });
}

void Bridge::reload_now(config::Config config) {
  needs_restart_ = config::hold_until_restart(config_, config);
  const bool reconnects = config::changes_connection(config_, config);
  if (reconnects) connection_->leave_for(config);
  config_ = std::move(config);
  if (reconnects) connection_->connect();

  const auto changes = take_displays(std::move(config_.displays));
  log::info("reloaded: {}{}", describe_changes(changes),
            reconnects ? "; the broker's settings have changed" : "");
  if (!needs_restart_.empty())
    log::warn("reloaded, but a change of {} needs a restart", join(needs_restart_));
  connection_->follow_reload(changes.removed);
  if (shared_.watcher) shared_.watcher->reloaded();
  for (const auto& done : std::exchange(awaiting_reload_, {})) done();
}

void Bridge::forget_when_removed(const std::string& id, std::function<void(const std::string&)> done) {
  const auto* display = displays_.find(id);
  connection_->reconciler().forget_when_removed(
      id, display && display->is_restored() ? display->retained_topics() : std::set<std::string>(),
      [done = std::move(done)](const Reconciler::Outcome& outcome) { done(outcome.failure); });
}

void Bridge::forget(const std::string& id, std::function<void(const std::string&)> done) {
  forget_when_removed(id, std::move(done));
  connection_->follow_reload({id});
}

void Bridge::stop(std::function<void()> done) {
  if (std::exchange(is_stopping_, true)) return;
  static const std::vector<config::Display> none;
  displays_.await_verify(none, "the bridge is stopping", loop_.now() + kLongestPutBack,
                         [this, done = std::move(done)] { connection_->close(done); });
}

const std::string& Bridge::broker_failure() const { return connection_->failure(); }

std::string Bridge::broker_warning() const { return connection_->warning(); }

const Neighbours& Bridge::neighbours() const { return connection_->neighbours(); }

std::map<std::string, std::string> Bridge::left_behind() const {
  return connection_->reconciler().left_behind();
}

Duration Bridge::uptime() const { return connection_->uptime(); }

const std::string& Bridge::homeassistant_status() const { return connection_->homeassistant_status(); }

}  // namespace dell2mqtt::bridge
