#include "dell2mqtt/bridge/display_topics.hpp"

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/discovery/device.hpp"
#include "dell2mqtt/display/json.hpp"

namespace dell2mqtt::bridge {
namespace {

/// Home Assistant loses part of a discovery message that follows a different one within a second.
constexpr Duration kDescriptionGap = 1200ms;
/// A display that is slow or silent holds the other announcements up no longer than this.
constexpr Duration kLongestFirstRead = 2s;
constexpr Duration kReleaseCheck = 50ms;
/// Home Assistant takes a state of 255 characters.
constexpr std::size_t kLongestText = 250;

std::string text_of(const display::Store& store, std::string_view key) {
  const auto* setting = store.unit().model->find(key);
  return setting && catalog::is_known(store.get(*setting)) ? catalog::to_text(store.get(*setting)) : "";
}

}  // namespace

DisplayTopics::DisplayTopics(loop::Loop& loop, const Shared& shared, config::Display config,
                             const display::Options& options, display::Handover handover)
    : DisplayRunner(loop, std::move(config), options, std::move(handover), shared.open_port),
      shared_(shared),
      description_timer_(loop,
                         [this] {
                           description_dirty_ = true;
                           schedule_publish();
                         }),
      release_timer_(loop, [this] { release_if_quiet(); }) {
  get_all();
}

void DisplayTopics::follow(const DisplayTopics& former) {
  described_ = former.described_;
  last_error_ = former.last_error_;
  knows_more_than_broker_ = former.is_restored_ || former.knows_more_than_broker_;
  if (knows_more_than_broker_)
    stale_.take_over(former.stale_, *former.config().unit.model, *config().unit.model);
}

void DisplayTopics::take(display::Command command, std::string_view payload) {
  if (const auto* suspect = throttle_.take(command, payload, now())) warn_of_loop(*suspect, command.is_scene);
  if (shared_.watcher) command.envelope.entry = shared_.watcher->command_taken(*this, command);
  submit(std::move(command));
  tell_watcher();
}

void DisplayTopics::get_scene() {
  written_scene_.reset();
  get_all();
}

void DisplayTopics::warn_of_loop(const catalog::Setting& setting, bool is_through_state) {
  if (std::exchange(has_warned_of_loop_, true)) return;
  const auto& topics = bridge_.topics;
  const auto& id = config().id;
  log::warn(
      "{}: commands keep repeating what was published, and they all run. If you don't mean them to, it is a "
      "feedback loop: look for a client that sends each value of {} back to {}",
      id, topics.display(id, is_through_state ? "state" : setting.key),
      is_through_state ? topics.display(id, "set") : topics.command(id, setting.key));
}

void DisplayTopics::release_if_quiet() {
  if (throttle_.may_release(now())) release_held();
  if (throttle_.is_holding()) release_timer_.after(kReleaseCheck);
}

void DisplayTopics::release_held() {
  if (!throttle_.is_holding()) return;
  for (const auto* setting : throttle_.release()) publish_value(*setting);
  publish_state();
}

void DisplayTopics::take_old_discovery(std::string_view payload) {
  stale_.find_entities(discovery::platforms_in(payload), device());
}

void DisplayTopics::leave_device_to(const std::string& bridge) {
  if (has_left_device()) return;
  last_error_ = why_unannounced_ =
      printable(fmt::format("it isn't announced to Home Assistant, since the bridge at {} has a display with "
                            "this id; stop that bridge, give this display another id, or forget it there and "
                            "restart this bridge",
                            bridge),
                kLongestText);
  warn(last_error_);
}

void DisplayTopics::take_device_back() {
  log::info("{}: the other bridge with this id has stopped, so it is announced", config().id);
  if (last_error_ == why_unannounced_) last_error_.clear();
  why_unannounced_.clear();
  announce();
  tell_watcher();
}

/// Only a bridge whose display is online announces it again, so two bridges never take turns at that.
void DisplayTopics::contradict(std::string_view connection) {
  if (!discovery::has_connection_topic(*config().unit.model)) return;
  if (!display().is_online()) {
    is_online_elsewhere_ = is_online_elsewhere_ || connection == "online";
    return;
  }
  if (connection.empty() || connection == "online" || std::exchange(values_follow_description_, true)) return;
  log::debug("{}: another client says that it is offline, so it is announced again", config().id);
  must_repeat_description_ = true;
  describe_again();
}

void DisplayTopics::take_old_info(std::string_view payload) { old_source_names_ = source_names_in(payload); }

void DisplayTopics::take_old_state(std::string_view payload) {
  if (!knows_more_than_broker_) restore(payload, std::exchange(old_source_names_, {}));
  stale_.find_in_state(payload, *config().unit.model);
}

void DisplayTopics::take_old_scene(std::string_view payload) {
  drive([&](display::Display& display) { display.restore_scene(std::string(payload)); });
}

void DisplayTopics::end_restoring() {
  is_restored_ = true;
  ready_at_ = std::min(ready_at_, now() + kLongestFirstRead);
  announce();
  tell_watcher();
}

void DisplayTopics::announce() {
  has_listed_stale_entities_ = false;
  values_dirty_ = description_dirty_ = must_repeat_description_ = true;
  schedule_publish();
}

void DisplayTopics::repeat_values() {
  values_dirty_ = true;
  schedule_publish();
}

void DisplayTopics::change_in_place(config::Display config, const display::Options& options) {
  auto entities = discovery::platforms_of(device());
  // Home Assistant takes a source's new name only once it knows that option.
  const auto& former = this->config().unit;
  if (config.unit.source_names != former.source_names || config.unit.hidden_sources != former.hidden_sources)
    values_follow_description_ = true;
  const bool has_other_scenes = config.unit.scenes != former.scenes;
  reconfigure(std::move(config), options);
  if (has_other_scenes && is_live()) write_scene();
  stale_.find_entities(std::move(entities), device());
  has_listed_stale_entities_ = false;
  description_dirty_ = must_repeat_description_ = true;
  schedule_publish();
}

void DisplayTopics::sign_off() {
  stop("the bridge is stopping");
  release_held();
  write_availability();
}

display::Handover DisplayTopics::retire(const std::string& reason) {
  if (shared_.watcher) shared_.watcher->display_leaving(*this);
  auto handover = stop(reason);
  release_held();
  outbox_.cancel(*this);
  return handover;
}

void DisplayTopics::tell_watcher() const {
  if (shared_.watcher) shared_.watcher->display_changed(*this);
}

void DisplayTopics::went_online() {
  DisplayRunner::went_online();
  log::info("{}: online on {}", config().id, link::to_string(config().port));
  // Its cable has been moved here, and its discovery may still name the bridge that had it.
  if (std::exchange(is_online_elsewhere_, false)) announce();
  if (is_live()) write_availability();
  tell_watcher();
}

void DisplayTopics::went_offline(const std::string& reason) {
  log::warn("{}: offline on {}: {}", config().id, link::to_string(config().port), reason);
  if (is_live()) write_availability();
  tell_watcher();
}

void DisplayTopics::offline_reason_changed() {
  if (is_live()) write_connection();
  tell_watcher();
}

/// A warning may come with advice.
void DisplayTopics::warn(const std::string& text) {
  DisplayRunner::warn(text);
  tell_watcher();
}

void DisplayTopics::publish_value(const catalog::Setting& setting) {
  if (!throttle_.admits(setting, now())) {
    release_timer_.after({});
  } else if (is_live()) {
    write_value(setting);
  }
  if (setting.poll == catalog::Poll::Once) describe_again();
  // Home Assistant can't show a hidden source until it has been given that option.
  if (display().store().unit().hidden_in_use.contains(&setting)) description_timer_.after({});
}

void DisplayTopics::value_changed(const catalog::Setting& setting) {
  if (shared_.watcher) shared_.watcher->value_changed(*this, setting);
}

void DisplayTopics::publish_signal() {
  if (is_live()) write_signal();
}

void DisplayTopics::publish_state() {
  if (!display().is_getting() && std::exchange(ready_at_, {}) != Time()) outbox_.run_soon();
  if (throttle_.admits_state(now()) && is_live()) write_state();
  tell_watcher();
}

void DisplayTopics::options_changed() {
  describe_again();
  tell_watcher();
}

void DisplayTopics::publish_result(const display::Result& result) {
  release_if_quiet();
  // A result comes after the state that it changed, even when that had to wait for the broker.
  if (values_dirty_ && result.ran && outbox_.is_open() && is_restored_) {
    for (const auto& [key, value] : result.data) {
      const auto* setting = config().unit.model->find(key);
      if (setting && setting->has_state()) write_value(*setting);
    }
    write_state();
  }
  if (result.failure) {
    log::debug("{}: {}", config().id, result.failure->message);
    last_error_ = printable(result.failure->message, kLongestText);
    if (is_live()) write_last_error();
  }
  if (shared_.watcher) shared_.watcher->command_ended(*this, result);
  tell_watcher();
  const auto payload = display::to_json(result, config().id);
  const auto& envelope = result.envelope;
  outbox_.send({.topic = bridge_.topics.display(config().id, "result"),
                .payload = payload,
                .correlation_data = envelope.response_topic.empty() ? envelope.correlation_data : ""});
  if (envelope.response_topic.empty()) return;
  outbox_.send(
      {.topic = envelope.response_topic, .payload = payload, .correlation_data = envelope.correlation_data});
}

bool DisplayTopics::is_live() {
  if (!values_dirty_ && outbox_.has_room()) return true;
  repeat_values();
  return false;
}

void DisplayTopics::schedule_publish() {
  if (is_restored_ && !std::exchange(is_scheduled_, true)) outbox_.schedule_publish(*this);
}

/// The wait also gathers the first readings of the options, serial number and firmware into one message.
void DisplayTopics::describe_again() {
  if (!description_dirty_) description_timer_.after(kDescriptionGap);
}

void DisplayTopics::publish_pending() {
  is_scheduled_ = false;
  if (std::exchange(description_dirty_, false)) write_description();
  if (std::exchange(values_dirty_, false)) write_values();
}

discovery::Device DisplayTopics::device() const {
  const auto& store = display().store();
  return {config().id,
          config().name,
          config().area,
          &store.unit(),
          text_of(store, catalog::kSerialNumber),
          text_of(store, catalog::kFirmware),
          bridge_.web.page_of(config().id)};
}

std::set<std::string> DisplayTopics::retained_topics() const {
  const auto& model = *config().unit.model;
  std::set<std::string> topics;
  const auto add = [&](std::string_view leaf) { topics.insert(bridge_.topics.display(config().id, leaf)); };
  for (const auto& setting : model.settings) {
    if (setting.has_state()) add(setting.key);
    if (setting.no_signal) add("signal");
  }
  for (const auto* leaf : {"state", "info", "availability"}) add(leaf);
  add(discovery::kLastError);
  for (const auto& leaf : stale_.topics) add(leaf);
  if (discovery::has_connection_topic(model)) add(discovery::kConnection);
  if (config().unit.may_have_scenes()) add(catalog::kScene);
  if (bridge_.homeassistant && !has_left_device()) topics.insert(bridge_.topics.discovery(config().id));
  return topics;
}

/// Entities that have gone are listed as such in one message, and left out of the next.
void DisplayTopics::write_description() {
  const bool lists_stale_entities = !stale_.entities.empty() && !has_listed_stale_entities_;
  auto payload = discovery::config_payload(device(), bridge_.topics,
                                           lists_stale_entities ? stale_.entities : discovery::Platforms());
  const auto hash = std::hash<std::string>()(payload);
  if (hash == description_hash_ && !must_repeat_description_) return;
  if (hash != description_hash_ && now() < described_ + kDescriptionGap) {
    description_timer_.at(described_ + kDescriptionGap);
    return;
  }
  description_hash_ = hash;
  described_ = now();
  must_repeat_description_ = false;
  if (std::exchange(values_follow_description_, false)) values_dirty_ = true;
  if (bridge_.homeassistant && !has_left_device())
    outbox_.retain_checked(bridge_.topics.discovery(config().id), std::move(payload));
  outbox_.retain_checked(bridge_.topics.display(config().id, "info"), dump(info()));
  // Home Assistant has passed over a hidden source that came before its option.
  if (!values_dirty_) {
    for (const auto& [setting, label] : display().store().unit().hidden_in_use) write_value(*setting);
  }
  if (lists_stale_entities) {
    has_listed_stale_entities_ = true;
    describe_again();
  } else {
    clear_stale_topics();
  }
}

void DisplayTopics::clear_stale_topics() {
  for (const auto& leaf : stale_.topics) retain(leaf, "");
  stale_ = {};
}

Json DisplayTopics::info() const {
  return info_of(config(), display().store().unit(), bridge_.topics.bridge_id);
}

void DisplayTopics::write_values() {
  for (const auto& setting : config().unit.model->settings) {
    if (setting.has_state()) write_value(setting);
    if (setting.no_signal) write_signal();
  }
  written_scene_.reset();
  write_state();
  write_last_error();
  write_availability();
}

void DisplayTopics::write_value(const catalog::Setting& setting) {
  retain(setting.key, catalog::to_text(display().store().shown(setting)));
}

void DisplayTopics::write_signal() { retain("signal", catalog::to_text(display().store().signal())); }

void DisplayTopics::write_state() {
  retain("state", display::to_json(display::state_of(display().store())));
  write_scene();
}

void DisplayTopics::write_scene() {
  const auto scene = display().scene();
  if (config().unit.may_have_scenes() && std::exchange(written_scene_, scene) != scene)
    retain(catalog::kScene, catalog::to_text(scene));
}

void DisplayTopics::write_last_error() {
  retain(discovery::kLastError, last_error_.empty() ? "None" : last_error_);
}

void DisplayTopics::write_availability() {
  write_connection();
  outbox_.retain_checked(bridge_.topics.display(config().id, "availability"),
                         display().is_online() ? "online" : "offline");
}

void DisplayTopics::write_connection() {
  if (!discovery::has_connection_topic(*config().unit.model)) return;
  retain(discovery::kConnection,
         display().is_online() ? "online" : printable(display().offline_reason().reason, kLongestText));
}

void DisplayTopics::retain(std::string_view leaf, std::string payload) {
  outbox_.retain(bridge_.topics.display(config().id, leaf), std::move(payload));
}

}  // namespace dell2mqtt::bridge
