#include "bridge/retained/foreign_messages.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/display/json.hpp"
#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::bridge {
namespace {

/// The pause between two corrections. Another bridge with this id would answer each with one of its own.
constexpr Duration kPause = 2s;
/// A client deletes a tree one topic at a time, so the correction waits for it to finish.
constexpr Duration kDeletionTime = 2s;

/// What the bridge has on that topic, if it is one that Home Assistant shows.
std::optional<std::string> truth_of(const DisplayTopics& display, const std::string& leaf) {
  const auto& store = display.display().store();
  if (const auto* setting = store.unit().model->find(leaf))
    return setting->has_state() ? std::optional(catalog::to_text(store.shown(*setting))) : std::nullopt;
  if (leaf == "state") return display::to_json(display::state_of(store));
  if (leaf == catalog::kScene) return catalog::to_text(display.display().scene());
  if (leaf == "signal") return catalog::to_text(store.signal());
  return std::nullopt;
}

bool looks_like_command(const std::string& levels, const catalog::Model& model) {
  const auto is_verb = [](const std::string& level) { return trim(level) == "set" || trim(level) == "get"; };
  const auto plain = lower(levels);
  return model.find(plain) || std::ranges::any_of(split(plain, '/'), is_verb);
}

}  // namespace

void ForeignMessages::take(const mqtt::Message& message) {
  const auto target = first_level(topics_.base, message.topic);
  const auto members = router_.members_of(target);
  if (members.empty()) return;
  if (const auto route = parse_route(topics_.base, message.topic)) {
    if (route->verb == Route::Verb::Set) take_empty(target, message);
    return;
  }
  const auto start = topics_.display(target, "");
  const auto rest = message.topic.substr(std::min(start.size(), message.topic.size()));
  auto* display = displays_.find(target);
  if (display && rest == discovery::kConnection) display->contradict(message.payload);
  // Only this tells another client's message from our own.
  if (!message.has_subscription_id) return;

  if (message.payload.empty()) {
    if (display && message.retain) take_deletion(*display, rest);
  } else if (display && rest == "availability") {
    display->contradict(message.payload);
  } else if (display && truth_of(*display, rest)) {
    take_overwrite(*display, rest, message);
  } else if (looks_like_command(rest, *members.front()->config().unit.model)) {
    warnings_.warn(
        fmt::format("{0}: ignoring the message on {1}; a command goes to {2}KEY/set, and a scene to {2}set",
                    target, printable(message.topic, mqtt::kLongestTopicLogged), start));
  }
}

/// An empty message with the retain flag only clears a retained command, so it gets no warning.
void ForeignMessages::take_empty(std::string_view target, const mqtt::Message& message) {
  if (!message.payload.empty() || message.retain || !message.has_subscription_id) return;
  warnings_.warn(fmt::format(
      "{}: ignoring the empty message on {}; a command needs a payload, such as PRESS for a button", target,
      printable(message.topic, mqtt::kLongestTopicLogged)));
}

void ForeignMessages::take_overwrite(const DisplayTopics& display, const std::string& leaf,
                                     const mqtt::Message& message) {
  if (message.payload == truth_of(display, leaf)) return;
  const auto& id = display.config().id;
  warnings_.warn(id, fmt::format("{}: another client has published on {}, so the true values are published "
                                 "again. A command goes to {}, and no other bridge may have this id",
                                 id, message.topic,
                                 leaf == "state" ? topics_.display(id, "set") : topics_.command(id, leaf)));
  correct(id, {});
}

void ForeignMessages::take_deletion(const DisplayTopics& display, const std::string& leaf) {
  const bool is_retained =
      truth_of(display, leaf) || leaf == "info" || leaf == "availability" || leaf == discovery::kConnection;
  if (!is_retained) return;
  const auto& id = display.config().id;
  warnings_.warn("deleted " + id,
                 id + ": another client has deleted its retained topics, so they are published again. To "
                      "remove a display, take it out of the configuration first");
  corrections_[id].is_whole = true;
  correct(id, kDeletionTime);
}

void ForeignMessages::correct(const std::string& id, Duration delay) {
  auto& correction = corrections_[id];
  if (correction.due != kNever) return;
  correction.due = std::max(timer_.now() + delay, correction.last + kPause);
  publish_corrections();
}

/// Only a bridge whose display is online corrects its topics.
void ForeignMessages::publish_corrections() {
  std::erase_if(corrections_, [this](const auto& entry) { return !displays_.find(entry.first); });
  const auto now = timer_.now();
  Time next = kNever;
  for (auto& [id, correction] : corrections_) {
    if (auto* display = displays_.find(id); display && correction.due <= now) {
      const bool is_online = display->display().is_online();
      if (is_online && std::exchange(correction.is_whole, false)) display->announce();
      if (is_online) display->repeat_values();
      correction.due = is_online ? kNever : now + kPause;
      correction.last = now;
    }
    next = std::min(next, correction.due);
  }
  timer_.at(next);
}

}  // namespace dell2mqtt::bridge
