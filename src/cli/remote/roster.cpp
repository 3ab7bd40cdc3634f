#include "cli/remote/roster.hpp"

#include <unistd.h>

#include <algorithm>
#include <set>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::cli {
namespace {

/// Commands that run at once should try the broker on different topics. But ioBroker keeps every topic for
/// ever.
constexpr int kTrialTopics = 32;
constexpr Duration kStartingTime = 4s;

std::string not_running(const std::string& bridge) {
  return fmt::format("its bridge \"{}\" isn't running, or has lost the broker", bridge);
}

/// A copy of `blank` for each display in a bridge's health.
void add_displays_in(std::string_view health, const RemoteDisplay& blank,
                     std::vector<RemoteDisplay>& displays) try {
  const auto json = SortedJson::parse(health);
  for (const auto& [id, entry] : json.at("displays").get_ref<const SortedJson::object_t&>()) {
    if (!is_id(id)) continue;
    auto& display = displays.emplace_back(blank);
    display.id = id;
    display.alerts = entry.value("problems", std::vector<std::string>());
  }
} catch (const SortedJson::exception&) {
  log::debug("the broker has no health of the bridge {}", blank.bridge);
}

/// In the order of the ids. A running bridge's display wins over a stopped one's.
std::vector<RemoteDisplay> one_for_each_id(std::vector<RemoteDisplay> displays) {
  std::ranges::sort(displays, {}, [](const RemoteDisplay& each) {
    return std::tie(each.id, each.bridge_failure, each.bridge);
  });
  std::vector<RemoteDisplay> kept;
  for (auto& display : displays) {
    if (kept.empty() || kept.back().id != display.id) {
      kept.push_back(std::move(display));
    } else if (display.bridge_failure.empty()) {
      kept.back().clash = fmt::format(
          R"(the bridges "{}" and "{}" both have a display with this id, and a command reaches both; rename one)",
          kept.back().bridge, display.bridge);
    }
  }
  return kept;
}

}  // namespace

Roster::Roster(const config::Flags& flags)
    : config_(configure(flags, config::load_if_present)),
      client_(config_, fmt::format("command-{}", getpid() % kTrialTopics)) {
  client_.probe_broker();
}

std::string Roster::bridge_topic(const std::string& bridge, std::string_view leaf) const {
  return Topics{topics().base, bridge}.bridge(leaf);
}

std::vector<RemoteDisplay> Roster::ask_bridges(const std::string& target) {
  // Some brokers find nothing by a wildcard, so our own bridge and the target's are also read by name.
  const auto info = topics().display(target, "info");
  std::set<std::string> bridges{topics().bridge_id};
  if (!target.empty() && !client_.capabilities().can_search())
    bridges.insert(bridge::bridge_id_in_info(client_.read({info})[info]));
  bridges.erase("");
  std::vector<std::string> filters;
  for (const auto* leaf : {"availability", "health"}) {
    filters.push_back(bridge_topic("+", leaf));
    for (const auto& id : bridges) filters.push_back(bridge_topic(id, leaf));
  }
  auto retained = client_.read(filters);
  for (const auto& [topic, payload] : retained) {
    if (const std::string id(bridge::first_level(topics().base + "/bridge", topic)); is_id(id))
      bridges.insert(id);
  }

  std::vector<std::string> questions;
  std::vector<std::string> answers;
  for (const auto& id : bridges) {
    const auto& availability = retained[bridge_topic(id, "availability")];
    const bool may_run =
        availability == "online" || (availability.empty() && !client_.capabilities().serves_retained());
    if (!may_run || client_.capabilities().refuses_trial) continue;
    questions.push_back(bridge_topic(id, "get"));
    answers.push_back(bridge_topic(id, "health"));
  }
  const auto fresh = client_.ask(questions, answers);

  running_.clear();
  std::vector<RemoteDisplay> displays;
  for (const auto& id : bridges) {
    const auto health = bridge_topic(id, "health");
    RemoteDisplay blank{.bridge = id, .has_answered = fresh.contains(health)};
    if (!blank.has_answered && retained[bridge_topic(id, "availability")] != "online") {
      blank.bridge_failure = not_running(id);
    } else if (!blank.has_answered && client_.may_ask()) {
      blank.bridge_failure = fmt::format("its bridge \"{}\" doesn't answer", id);
    }
    if (blank.bridge_failure.empty()) running_.insert(id);
    add_displays_in(blank.has_answered ? fresh.at(health) : retained[health], blank, displays);
  }
  return displays;
}

/// It also drops each display that a stopped bridge still lists, though it has been forgotten or has moved to
/// another bridge.
void Roster::read_info(std::vector<RemoteDisplay>& displays) {
  std::vector<std::string> filters;
  filters.reserve(displays.size());
  for (const auto& display : displays) filters.push_back(topics().display(display.id, "info"));
  auto retained = client_.read(filters);
  for (auto& display : displays)
    display.take_info(Json::parse(retained[topics().display(display.id, "info")], nullptr, false));
  std::erase_if(displays, [](const RemoteDisplay& display) {
    return !display.bridge_failure.empty() && display.announced_by != display.bridge;
  });
}

/// A broker that has restarted may have forgotten our own bridge.
void Roster::add_unannounced(std::vector<RemoteDisplay>& displays) const {
  const auto& own = topics().bridge_id;
  if (running_.contains(own) || std::ranges::count(displays, own, &RemoteDisplay::bridge) > 0) return;
  for (const auto& display : config_.displays) {
    RemoteDisplay& added = displays.emplace_back(RemoteDisplay{display.id, own, not_running(own)});
    added.take_info(bridge::info_of(display, display.unit, own));
  }
}

std::vector<RemoteDisplay> Roster::find_now(const std::string& target) {
  auto displays = ask_bridges(is_id(target) ? target : "");
  const auto is_target = [&](const RemoteDisplay& display) { return display.id == target; };
  const auto is_running_target = [&](const RemoteDisplay& display) {
    return is_target(display) && display.bridge_failure.empty();
  };
  if (std::ranges::any_of(displays, is_running_target))
    std::erase_if(displays, std::not_fn(is_running_target));
  read_info(displays);
  add_unannounced(displays);
  displays = one_for_each_id(std::move(displays));

  if (const auto found = std::ranges::find_if(displays, is_target); found != displays.end()) return {*found};
  const auto is_member = [&](const RemoteDisplay& display) {
    return target.empty() || std::ranges::count(display.groups, target) > 0;
  };
  if (std::ranges::none_of(displays, is_member)) throw_unknown(target, displays);
  std::erase_if(displays,
                [&](const RemoteDisplay& display) { return display.has_info() && !is_member(display); });
  return displays;
}

/// A bridge that is starting or reconnecting takes commands a little before it says that it is online.
/// Without this wait, a command could run on a display that is reported as failed.
bool Roster::await_absent_bridges(const std::vector<RemoteDisplay>& displays) {
  std::set<std::string> absent;
  for (const auto& display : displays) {
    if (display.bridge_failure == not_running(display.bridge))
      absent.insert(bridge_topic(display.bridge, "availability"));
  }
  if (absent.empty()) return false;
  const std::vector filters(absent.begin(), absent.end());
  const auto take = [&](const mqtt::Message& message) {
    if (message.payload == "online") absent.erase(message.topic);
    return absent.empty();
  };
  client_.exchange({filters, {}, take, kStartingTime});
  return std::ranges::any_of(client_.read(filters),
                             [](const auto& entry) { return entry.second == "online"; });
}

std::vector<RemoteDisplay> Roster::find(const std::string& target) {
  auto displays = find_now(target);
  if (await_absent_bridges(displays)) displays = find_now(target);
  const auto& broker = client_.capabilities();
  if (displays.front().id != target && (!broker.wildcards || !broker.stored_by_wildcard)) {
    log::warn(
        "this broker finds nothing retained by a wildcard, so only the displays of the bridge \"{}\" are "
        "known",
        topics().bridge_id);
  }
  return displays;
}

void Roster::throw_unknown(const std::string& target, const std::vector<RemoteDisplay>& displays) const {
  const auto& broker = client_.capabilities();
  if (running_.empty()) {
    const bool may_be_hidden = !broker.delivers || broker.refuses_trial;
    throw std::runtime_error(fmt::format("no bridge is running on {} under the topic {}{}",
                                         mqtt::to_string(config_.mqtt.server), topics().base,
                                         may_be_hidden ? ", or this login may not read its topics" : ""));
  }
  if (displays.empty()) throw std::runtime_error("the bridge has no displays");
  if (const auto unknown = std::ranges::find_if_not(displays, &RemoteDisplay::has_info);
      unknown != displays.end())
    throw std::runtime_error(fmt::format(R"(there is no display "{}", and no such group is known: {})",
                                         printable(target), why_no_info(*unknown)));
  std::set<std::string> names;
  for (const auto& display : displays) {
    names.insert(display.id);
    names.insert(display.groups.begin(), display.groups.end());
  }
  throw UsageError(fmt::format(R"(there is no display or group "{}"; the nearest is "{}")", printable(target),
                               nearest(target, {names.begin(), names.end()})));
}

std::string Roster::why_no_info(const RemoteDisplay& display) const {
  if (!client_.capabilities().serves_retained())
    return "this broker gives no retained messages, so the displays' settings and groups can't be read";
  return fmt::format("the broker has nothing on {}; the bridge's log may say why",
                     topics().display(display.id, "info"));
}

std::string Roster::why_unknown(const RemoteDisplay& display) const {
  const auto failure = display.bridge_failure + display.clash;
  return failure.empty() && !display.has_info() ? why_no_info(display) : failure;
}

std::map<std::string, Roster::Reading> Roster::read_states(const std::vector<RemoteDisplay>& displays) {
  std::vector<std::string> filters;
  for (const auto& display : displays) {
    for (const auto* leaf : {"state", "availability", "connection"})
      filters.push_back(topics().display(display.id, leaf));
  }
  auto retained = client_.read(filters);
  std::map<std::string, Reading> readings;
  for (const auto& display : displays) {
    const auto of = [&](const char* leaf) -> const std::string& {
      return retained[topics().display(display.id, leaf)];
    };
    auto failure = why_unknown(display);
    if (failure.empty() && of("availability") != "online")
      failure = "offline: " + printable(of("connection"), 300);
    readings.emplace(display.id, Reading{parse_flat_object(of("state")), failure});
  }
  return readings;
}

}  // namespace dell2mqtt::cli
