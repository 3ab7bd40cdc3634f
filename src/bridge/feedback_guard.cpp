#include "dell2mqtt/bridge/feedback_guard.hpp"

#include <algorithm>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::bridge {
namespace {

std::uint32_t hash_of(const catalog::Setting& setting, std::string_view text) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>()(text) * 31 + setting.index);
}

}  // namespace

using catalog::Setting;

void FeedbackGuard::published(const Setting* setting, Time now) {
  const auto& store = display_.store();
  Feedback::Values values;
  for (const auto& each : store.unit().model->settings) {
    if (setting ? &each == setting : each.has_state() && each.writable())
      values.push_back(hash_of(each, catalog::to_text(store.get(each))));
  }
  std::ranges::sort(values);
  values.shrink_to_fit();
  topics_[setting].published(std::move(values), now);
}

void FeedbackGuard::take(display::Command command, std::string_view payload, Time now) {
  const auto* setting = command.changes.size() == 1 ? command.changes.front().setting : nullptr;
  Feedback::Values values;
  for (const auto& change : command.changes) {
    if (!change.setting) continue;
    // What is no value, such as "None", comes back as it was published.
    const auto text = change.target() ? catalog::to_text(*change.target()) : std::string(unquote(payload));
    values.push_back(hash_of(*change.setting, text));
  }
  std::ranges::sort(values);

  auto actions = topics_[setting].take(std::move(command), values, now);
  // A person's command doesn't overtake one that is held, which may be theirs too.
  if (!actions.commands.empty() && actions.commands.back().echo == display::Command::Echo::No) {
    for (auto& [other, topic] : topics_) {
      if (!topic.is_looped()) act(other, topic.release());
    }
  }
  act(setting, std::move(actions));
}

void FeedbackGuard::release() {
  for (auto& [setting, topic] : topics_) act(setting, topic.release());
}

void FeedbackGuard::tick(Time now) {
  for (auto& [setting, topic] : topics_) act(setting, topic.tick(now, display_.has_commands()));
  std::erase_if(topics_, [](const auto& entry) { return entry.second.is_blank(); });
}

Time FeedbackGuard::wake_at() const {
  Time first = kNever;
  for (const auto& [setting, topic] : topics_) first = std::min(first, topic.wake_at());
  return first;
}

void FeedbackGuard::act(const Setting* setting, Feedback::Actions actions) {
  for (auto& command : actions.commands) listener_.run(std::move(command));
  if (actions.publishes_again) listener_.publish_again(setting);
  if (actions.names_loop) listener_.loop_found(setting);
}

}  // namespace dell2mqtt::bridge
