#include "dell2mqtt/bridge/strays.hpp"

#include <algorithm>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/route.hpp"
#include "dell2mqtt/display/json.hpp"
#include "dell2mqtt/mqtt/reasons.hpp"

namespace dell2mqtt::bridge {
namespace {

/// So that a client that answers each correction can't start a race.
constexpr Duration kPause = 5s;

bool names_a_verb(std::string_view levels) {
  return std::ranges::any_of(split(lower(levels), '/'), [](const std::string& level) {
    return trim(level) == "set" || trim(level) == "get";
  });
}

}  // namespace

void Strays::take(const mqtt::Message& message) {
  auto* display = displays_.find(first_level(topics_.base, message.topic));
  if (!display || parse_route(topics_.base, message.topic)) return;
  const auto& id = display->config().id;
  const auto start = topics_.display(id, "");
  const auto rest = message.topic.substr(std::min(start.size(), message.topic.size()));
  if (rest == discovery::kConnection) display->contradict(message.payload);
  // Only this tells another client's message from our own.
  if (!message.has_subscription_id || message.payload.empty()) return;
  if (names_a_verb(rest)) {
    warnings_.warn(
        fmt::format("{0}: ignoring the message on {1}; a command goes to {2}KEY/set, and a scene to {2}set",
                    id, printable(message.topic, mqtt::kLongestTopicLogged), start));
  } else {
    take_value(*display, rest, message);
  }
}

void Strays::take_value(DisplayTopics& display, const std::string& leaf, const mqtt::Message& message) {
  const auto& store = display.display().store();
  const auto* setting = store.unit().model->find(leaf);
  if (setting ? !setting->has_state() : leaf != "state") return;
  const auto truth =
      setting ? catalog::to_text(store.shown(*setting)) : display::to_json(display::state_of(store));
  if (message.payload == truth) return;

  const auto& id = display.config().id;
  warnings_.warn(
      id, fmt::format("{}: another client has published on {}, so the true values are published again; a "
                      "command goes to {}",
                      id, message.topic, setting ? topics_.command(id, leaf) : topics_.display(id, "set")));
  overwritten_.insert(id);
  timer_.at(std::max(next_turn_, Clock::now()));
}

/// Only a bridge that has the display online does so, so two never take turns at it.
void Strays::put_right() {
  std::erase_if(overwritten_, [this](const std::string& id) {
    auto* display = displays_.find(id);
    if (display && display->display().is_online()) display->repeat_values();
    return !display || display->display().is_online();
  });
  next_turn_ = Clock::now() + kPause;
  if (!overwritten_.empty()) timer_.at(next_turn_);
}

}  // namespace dell2mqtt::bridge
