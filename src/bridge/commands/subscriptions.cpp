#include "bridge/commands/subscriptions.hpp"

#include <utility>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/neighbours.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::bridge {
namespace {

constexpr std::string_view kEverything = "+/#";

mqtt::Subscription to_commands(const std::string& filter) {
  return {.filter = filter, .qos = 1, .live_only = true, .is_optional = filter.ends_with(kEverything)};
}

}  // namespace

std::vector<std::string> Subscriptions::begin() const {
  return router_.filters(client_.capabilities().wildcards);
}

void Subscriptions::subscribe(std::function<void()> done) {
  const auto& capabilities = client_.capabilities();
  done_ = std::move(done);
  pending_ = 0;
  filters_.emplace();
  if (capabilities.is_v5 && capabilities.retain && capabilities.wildcards && capabilities.is_standard() &&
      std::exchange(may_ask_for_link_states_, !may_ask_for_link_states_)) {
    client_.subscribe({.filter = OldCommands::kLinkStates, .is_optional = true},
                      [this](bool /*granted*/) { may_ask_for_link_states_ = true; });
  }
  if (capabilities.wildcards && !hears_other_clients()) {
    client_.subscribe(
        {.filter = topics_.display("+", discovery::kConnection), .live_only = true, .is_optional = true}, {});
  }
  if (hears_other_clients())
    client_.subscribe({.filter = topics_.bridge("availability"), .live_only = true, .is_optional = true}, {});
  if (config_.web.listen && capabilities.wildcards && capabilities.is_standard()) {
    for (const auto& filter : Neighbours::filters(topics_))
      client_.subscribe({.filter = filter, .is_optional = true}, {});
  }
  for (const auto& filter : command_filters()) {
    filters_->insert(filter);
    ++pending_;
    subscribe_to_commands(filter, [this] { count_answer(); });
  }
  for (const auto& topic : topics_.homeassistant_status()) {
    ++pending_;
    client_.subscribe({.filter = topic, .qos = 1}, [this](bool /*granted*/) { count_answer(); });
  }
}

void Subscriptions::count_answer() {
  if (--pending_ == 0) client_.await_stored(done_);
}

void Subscriptions::follow_router() {
  for (const auto& [link, is_named] : links_) check_link(link);
  if (!filters_) return;
  const auto filters = command_filters();
  const auto former = std::exchange(*filters_, {filters.begin(), filters.end()});
  for (const auto& filter : filters) {
    if (!former.contains(filter)) subscribe_to_commands(filter, [this] { client_.await_stored({}); });
  }
  for (const auto& filter : former) {
    if (!filters_->contains(filter)) client_.unsubscribe(to_commands(filter));
  }
}

/// Hearing other clients needs a broker that can leave our own messages out, and mark the others.
bool Subscriptions::hears_other_clients() const {
  const auto& capabilities = client_.capabilities();
  return capabilities.wildcards && capabilities.subscription_ids && capabilities.is_standard();
}

/// No two filters overlap, since a command could then come twice.
std::vector<std::string> Subscriptions::command_filters() const {
  if (!hears_other_clients()) return router_.filters(client_.capabilities().wildcards);
  std::vector<std::string> filters{topics_.bridge("get")};
  for (const auto& target : router_.targets()) filters.push_back(topics_.display(target, kEverything));
  return filters;
}

void Subscriptions::subscribe_to_commands(const std::string& filter, const std::function<void()>& done) {
  const auto answered = [this, filter, done](bool granted) {
    if (granted || !filter.ends_with(kEverything)) {
      done();
      return;
    }
    // An ACL may allow no more than the commands.
    const auto start = filter.substr(0, filter.size() - kEverything.size());
    for (const auto* rest : {"get", "+/get", "set"}) subscribe_to_commands(start + rest, [] {});
    subscribe_to_commands(start + "+/set", done);
  };
  client_.subscribe(to_commands(filter), answered);
}

void Subscriptions::take(const mqtt::Message& message, Time now) {
  if (const auto link = OldCommands::link_up_in(message); !link.empty()) {
    if (check_link(link) && !message.retain) old_commands_.link_came_up(link, now);
  }
  if (!router_.takes(message)) return;
  const auto& capabilities = client_.capabilities();
  if (OldCommands::must_clear(message, capabilities)) client_.publish({message.topic, "", true, 1});
  if (!message.may_be_stored) {
    router_.route(message, refusal_of(message, now));
  } else if (!message.payload.empty()) {
    const auto [subject, text] = OldCommands::warning(message, capabilities);
    warnings_.warn(subject, text);
  }
}

bool Subscriptions::check_link(const std::string& link) {
  const bool is_named = OldCommands::is_named(link, config_.links);
  if (std::exchange(links_[link], is_named) == is_named) return is_named;
  log::info("broker: its link {} is {}", printable(link),
            is_named
                ? "in mqtt.links, so old commands don't run as it returns"
                : "not in mqtt.links; name it there if it carries commands, or old ones run as it returns");
  return is_named;
}

std::optional<display::Failure> Subscriptions::refusal_of(const mqtt::Message& command, Time now) const {
  const auto link = old_commands_.link_that_may_have_kept(command, now);
  if (link.empty() && !command.may_be_late) return std::nullopt;
  const auto cause = link.empty() ? "a connection to the broker was held up"
                                  : fmt::format("the broker's link {} has just come up", printable(link));
  return display::Failure{
      display::Code::Offline,
      fmt::format("the command wasn't run, since {} and it may be an old one; send it again", cause)};
}

}  // namespace dell2mqtt::bridge
