#include "dell2mqtt/bridge/reconciler.hpp"

#include <algorithm>
#include <utility>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/bridge/router.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::bridge {
namespace {

using Storage = mqtt::BrokerCapabilities::Storage;

constexpr auto kRunsAgain = "it is in the configuration again";
constexpr auto kBrokerIsAway =
    "the broker isn't connected, so its topics go once that is back, unless the bridge restarts first";

}  // namespace

void Reconciler::change_connection(const config::Config& next, const std::vector<std::string>& ids) {
  if (!config_.has_broker) return;
  if (std::exchange(former_server_, config_.mqtt.server) != config_.mqtt.server) former_topics_.clear();
  const bool is_same_broker = next.has_broker && next.mqtt.server == former_server_;
  former_bases_.insert(topics_.base);
  former_bases_.erase(next.topics.base);
  if (!is_same_broker) {
    former_bases_.clear();
    left_behind_.clear();
  }
  former_topics_[topics_.bridge("availability")] = "offline";
  for (const auto& id : ids) {
    former_topics_[topics_.display(id, "availability")] = "offline";
    // The Home Assistant of another broker keeps its devices, as it does when the bridge stops.
    if (!is_same_broker) continue;
    if (config_.homeassistant) former_topics_[topics_.discovery(id)] = "";
    former_topics_.erase(next.topics.display(id, "availability"));
    if (next.homeassistant) former_topics_.erase(next.topics.discovery(id));
  }
}

std::vector<mqtt::Message> Reconciler::former_topics() {
  std::vector<mqtt::Message> messages;
  if (config_.mqtt.server != former_server_) return messages;
  for (const auto& [topic, payload] : std::exchange(former_topics_, {}))
    messages.push_back({topic, payload, true, 1});
  return messages;
}

void Reconciler::remove(const std::vector<std::string>& ids) {
  for (auto entry = to_forget_.begin(); entry != to_forget_.end();) {
    const auto id = (entry++)->first;
    if (is_running_(id)) answer(id, {.failure = kRunsAgain});
  }
  std::erase_if(left_behind_, [this](const auto& entry) { return is_running_(entry.first); });
  removed_.insert(ids.begin(), ids.end());
  needs_search_ = needs_search_ || !ids.empty();
}

void Reconciler::forget_when_removed(const std::string& id, std::set<std::string> written, Done done) {
  answer(id, {.failure = "it was removed again"});
  if (const auto left = left_behind_.find(id); left != left_behind_.end())
    written.insert(left->second.written.begin(), left->second.written.end());
  to_forget_[id] = {std::move(written), std::move(done), true};
}

void Reconciler::forget(const std::string& id, Done done) {
  to_forget_[id] = {.done = std::move(done)};
  ready_.push_back(id);
}

void Reconciler::take_own_info(std::string_view payload) { former_id_ = bridge_id_in_info(payload); }

void Reconciler::take_health(const std::string& bridge_id, std::string_view payload) {
  for (const auto& id : displays_in_health(payload)) {
    if (!is_running_(id)) listed_.emplace(id, bridge_id);
  }
}

/// A read also brings stored messages that others on the connection have subscribed to.
void Reconciler::take(const mqtt::Message& message) {
  const auto& topic = message.topic;
  const std::string id(first_level(topics_.base, topic));
  const bool is_availability = topic == topics_.display(id, "availability");
  if (reading_ == Reading::Displays) {
    const Topics former{topics_.base, former_id_};
    if (topic == former.bridge("availability")) former_is_online_ = message.payload == "online";
    if (topic == former.bridge("health")) take_health(former_id_, message.payload);
    if (is_availability && is_id(id) && !is_running_(id)) owners_.try_emplace(id);
  } else if (reading_ == Reading::Owners) {
    if (!owners_.contains(id) && !listed_.contains(id)) return;
    if (is_availability) owners_.try_emplace(id);
    if (topic == topics_.display(id, "info")) owners_[id] = bridge_id_in_info(message.payload);
  } else if (reading_ != Reading::Nothing) {
    const auto finds_it = [&](const std::string& filter) {
      return filter.ends_with('#') ? topic.starts_with(filter.substr(0, filter.size() - 1)) : topic == filter;
    };
    if (id == ready_.front() || std::ranges::any_of(filters_, finds_it)) held_[topic] = message.payload;
  }
}

void Reconciler::take_refusal(const std::string& topic) {
  if (refused_.empty() && cleared_.contains(topic)) refused_ = topic;
}

bool Reconciler::needs_model_keys(const mqtt::BrokerCapabilities& broker) const {
  return reading_ == Reading::Keys && !broker.can_search() && !model_keys_;
}

void Reconciler::begin_search() { begins_search_ = needs_search_; }

Reconciler::Step Reconciler::next(const mqtt::BrokerCapabilities& broker) {
  Step step;
  const auto has_work = [this] {
    return reading_ != Reading::Nothing || begins_search_ || !ready_.empty() || !removed_.empty();
  };
  while (step.filters.empty() && has_work()) advance(broker, step);
  return step;
}

/// Acts on the read that has just ended.
void Reconciler::advance(const mqtt::BrokerCapabilities& broker, Step& step) {
  switch (std::exchange(reading_, Reading::Nothing)) {
    case Reading::Nothing:
      if (std::exchange(begins_search_, false)) {
        read(Reading::Displays, display_filters(broker), step);
      } else if (!ready_.empty()) {
        begin_forgetting(broker, step);
      } else {
        read(Reading::Owners, owner_filters(broker), step);
      }
      break;
    case Reading::Displays:
      needs_search_ = !removed_.empty();
      read(Reading::Owners, owner_filters(broker), step);
      break;
    case Reading::Owners: mark_or_forget(step); break;
    case Reading::Keys: read(Reading::Topics, topic_filters(broker), step); break;
    case Reading::Topics: clear_topics(broker, step); break;
    case Reading::Check: end_forgetting(what_is_left(broker), step); break;
  }
}

void Reconciler::read(Reading reading, std::vector<std::string> filters, Step& step) {
  reading_ = reading;
  step.filters = filters_ = std::move(filters);
  held_.clear();
}

void Reconciler::postpone() {
  needs_search_ = needs_search_ || reading_ != Reading::Nothing || !listed_.empty();
  reading_ = Reading::Nothing;
  begins_search_ = false;
  owners_.clear();
  ready_.clear();
  for (auto& [id, forgetting] : to_forget_) {
    if (is_running_(id)) continue;
    removed_.insert(id);
    needs_search_ = true;
    left_behind_[id].reason = kBrokerIsAway;
    if (forgetting.done) std::exchange(forgetting.done, {})({.failure = kBrokerIsAway});
  }
  if (!to_forget_.empty()) on_change();
}

std::map<std::string, std::string> Reconciler::left_behind() const {
  std::map<std::string, std::string> reasons;
  for (const auto& [id, leftover] : left_behind_) reasons[id] = leftover.reason;
  return reasons;
}

// Finding the displays that were ours.

std::vector<std::string> Reconciler::display_filters(const mqtt::BrokerCapabilities& broker) const {
  std::vector<std::string> filters;
  if (broker.can_search()) filters.push_back(topics_.display("+", "availability"));
  if (former_id_.empty() || former_id_ == topics_.bridge_id) return filters;
  for (const auto* leaf : {"availability", "health"})
    filters.push_back(Topics{topics_.base, former_id_}.bridge(leaf));
  return filters;
}

std::vector<std::string> Reconciler::owner_filters(const mqtt::BrokerCapabilities& broker) {
  for (const auto& id : removed_) owners_.try_emplace(id);
  std::vector<std::string> filters;
  for (const auto& [id, bridge_id] : listed_) {
    if (owners_.contains(id) || broker.can_search()) continue;
    for (const auto* leaf : {"availability", "info"}) filters.push_back(topics_.display(id, leaf));
  }
  for (const auto& [id, owner] : owners_) filters.push_back(topics_.display(id, "info"));
  return filters;
}

void Reconciler::mark_or_forget(Step& step) {
  auto listed = std::exchange(listed_, {});
  for (auto& [id, owner] : std::exchange(owners_, {})) {
    if (owner.empty()) owner = listed[id];
    const bool is_removed = removed_.erase(id) > 0;
    if (is_running_(id)) continue;
    const bool was_ours = owner.empty()
                              ? is_removed
                              : owner == topics_.bridge_id || (owner == former_id_ && !former_is_online_);
    if (was_ours && to_forget_.contains(id)) {
      ready_.push_back(id);
    } else if (was_ours) {
      mark_offline(id, step);
    } else if (is_removed) {
      const auto reason = fmt::format("the bridge \"{}\" has it now, so its topics are left alone", owner);
      log::info("{}: {}", id, reason);
      left_behind_.erase(id);
      answer(id, {.failure = reason});
    }
  }
  on_change();
}

void Reconciler::mark_offline(const std::string& id, Step& step) {
  left_behind_.try_emplace(id);
  step.publications.push_back({topics_.display(id, "availability"), "offline", true, 1});
  step.publications.push_back(
      {topics_.display(id, discovery::kConnection), "no longer in the configuration", true});
  log::warn(
      "{0}: no longer in the configuration, so it is marked offline; \"dell2mqtt forget {0}\" removes it",
      id);
}

// Forgetting one display: read which keys it has, read its topics, clear them, and check that they have gone.

void Reconciler::begin_forgetting(const mqtt::BrokerCapabilities& broker, Step& step) {
  const auto& id = ready_.front();
  cleared_.clear();
  refused_.clear();
  if (broker.storage == Storage::Everything) {
    end_forgetting("this broker keeps every topic, and no message can clear one. " + advice_for_iobroker(),
                   step);
    return;
  }
  std::vector filters{topics_.display(id, "state"), topics_.display(id, "info"),
                      Topics{topics_.base, id}.bridge("availability")};
  for (const auto& base : former_bases_) {
    const Topics former{base, topics_.bridge_id};
    filters.push_back(former.display(id, "info"));
    filters.push_back(former.bridge("availability"));
  }
  read(Reading::Keys, std::move(filters), step);
}

/// The present base topic, and each former one under which the display's topics are still ours.
std::vector<Topics> Reconciler::places_of(const std::string& id) {
  std::vector places{topics_};
  for (const auto& base : former_bases_) {
    const Topics former{base, topics_.bridge_id};
    if (bridge_id_in_info(held_[former.display(id, "info")]) == former.bridge_id &&
        held_[former.bridge("availability")] != "online")
      places.push_back(former);
  }
  return places;
}

std::vector<std::string> Reconciler::topic_filters(const mqtt::BrokerCapabilities& broker) {
  const auto& id = ready_.front();
  std::vector<std::string> filters;
  if (broker.can_search()) {
    for (const auto& place : places_of(id)) filters.push_back(place.display(id, "#"));
  } else {
    auto leaves = std::exchange(model_keys_, {}).value_or(std::set<std::string>());
    leaves.insert(own_leaves().begin(), own_leaves().end());
    for (auto& key : keys_under("settings", held_[topics_.display(id, "info")]))
      leaves.insert(std::move(key));
    const auto state = parse_flat_object(held_[topics_.display(id, "state")]);
    for (const auto& entry : state.items()) leaves.insert(entry.key());
    std::erase_if(leaves, [](const std::string& leaf) { return !catalog::is_key(leaf); });
    for (const auto& place : places_of(id)) {
      for (const auto& leaf : leaves) {
        for (const auto* verb : {"", "/set", "/get"}) filters.push_back(place.display(id, leaf) + verb);
      }
    }
  }
  filters.push_back(topics_.discovery(id));
  // A bridge is named after its first display, so one that is gone may have left its own topics too.
  const Topics namesake{topics_.base, id};
  if (topics_.bridge_id != id && held_[namesake.bridge("availability")] == "offline") {
    for (const auto* leaf : {"availability", "health", "get", "trial"})
      filters.push_back(namesake.bridge(leaf));
  }
  return filters;
}

void Reconciler::clear_topics(const mqtt::BrokerCapabilities& broker, Step& step) {
  const auto& id = ready_.front();
  const auto request = to_forget_.find(id);
  if (request == to_forget_.end() || is_running_(id)) {
    end_forgetting(kRunsAgain, step);
    return;
  }
  has_seen_topics_ = held_.contains(topics_.display(id, "availability"));
  if (broker.retain) cleared_ = request->second.written;
  for (const auto& [topic, payload] : held_) cleared_.insert(topic);
  if (cleared_.empty() && broker.storage == Storage::Unknown) {
    end_forgetting(
        "this broker doesn't send us what it has retained, so no topic can be found; does its ACL forbid "
        "reading them? " +
            advice_for_iobroker(),
        step);
    return;
  }
  // No read can show that a hidden topic has gone, so two go at QoS 1, where the broker tells of a refusal.
  const auto device = topics_.discovery(id);
  const auto clear = [&](const std::string& topic) {
    const bool is_hidden = cleared_.contains(topic) && !held_.contains(topic);
    const bool is_checked = is_hidden && (topic == device || topic == topics_.display(id, "availability"));
    step.publications.push_back({topic, "", true, is_checked ? 1 : 0});
  };
  // The device goes first, so that Home Assistant doesn't see its states being emptied. It must be told even
  // if the broker retains nothing, or lets us write to Home Assistant but not read there.
  const bool was_announced = config_.homeassistant && !cleared_.empty();
  if (cleared_.contains(device) || was_announced || !broker.retain) clear(device);
  for (const auto& topic : cleared_) {
    if (topic != device) clear(topic);
  }
  read(Reading::Check, filters_, step);
}

std::string Reconciler::what_is_left(const mqtt::BrokerCapabilities& broker) const {
  if (!held_.empty()) {
    return fmt::format(
        "{} is still retained; is its bridge running, or does the broker's ACL forbid clearing it?",
        held_.begin()->first);
  }
  if (!refused_.empty()) return fmt::format("the broker refuses to clear {}; check its ACL", refused_);
  if (has_seen_topics_ || broker.is_v5 || broker.storage != Storage::Unknown) return {};
  return "this broker neither shows its topics nor tells of a refusal, so they may still be there; check its "
         "ACL";
}

void Reconciler::end_forgetting(const std::string& failure, Step& step) {
  const auto id = std::move(ready_.front());
  ready_.pop_front();
  const auto count = std::exchange(cleared_, {}).size();
  held_.clear();
  const auto request = to_forget_.find(id);
  if (request != to_forget_.end() && request->second.follows_removal) {
    if (failure.empty()) {
      log::info("{}: forgotten, with {} retained topics", id, count);
      left_behind_.erase(id);
    } else if (!is_running_(id)) {
      log::warn("{}: not forgotten: {}", id, failure);
      left_behind_[id] = {failure, request->second.written};
      mark_offline(id, step);
    }
    on_change();
  }
  answer(id, {count, failure});
}

void Reconciler::answer(const std::string& id, const Outcome& outcome) {
  const auto request = to_forget_.extract(id);
  if (request && request.mapped().done) request.mapped().done(outcome);
}

std::string Reconciler::advice_for_iobroker() const {
  const auto& id = ready_.front();
  return fmt::format("Nothing was removed. In ioBroker, delete the objects of {} and {}",
                     topics_.discovery(id), topics_.display(id, "#"));
}

}  // namespace dell2mqtt::bridge
