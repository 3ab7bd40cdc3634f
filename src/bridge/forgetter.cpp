#include "dell2mqtt/bridge/forgetter.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/bridge/own_leaves.hpp"

namespace dell2mqtt::bridge {
namespace {

using Storage = mqtt::BrokerCapabilities::Storage;

std::set<std::string> leaves_of_every_model(const catalog::Catalog& unread) {
  std::set<std::string> leaves(own_leaves().begin(), own_leaves().end());
  for (const auto& id : unread.ids()) {
    auto catalog = unread;
    for (const auto& setting : catalog.get(id).settings) leaves.insert(setting.key);
  }
  return leaves;
}

}  // namespace

void Forgetter::forget(std::string id, Done done) {
  requests_.push_back({std::move(id), std::move(done)});
  if (requests_.size() == 1) begin();
}

void Forgetter::cancel() {
  reader_.cancel();
  naming_.reset();
  sending_.cancel();
  requests_.clear();
}

std::string Forgetter::by_hand() const {
  return fmt::format("Nothing was removed. In ioBroker, delete the objects of {} and {}",
                     config_.topics.discovery(id()), config_.topics.display(id(), "#"));
}

void Forgetter::begin() {
  count_ = 0;
  if (client_.traits().storage == Storage::Everything) {
    finish("this broker keeps every topic, and no message can clear one. " + by_hand());
    return;
  }
  const auto& topics = config_.topics;
  read({topics.display(id(), "state"), topics.display(id(), "info"),
        Topics{topics.base, id()}.bridge("availability")},
       &Forgetter::choose_filters);
}

/// The reader also passes on what others on this connection have asked for.
void Forgetter::read(std::vector<std::string> filters, void (Forgetter::*next)()) {
  found_.clear();
  const auto keep = [this, names = std::set(filters.begin(), filters.end())](const mqtt::Message& message) {
    if (names.contains(message.topic) || message.topic.starts_with(config_.topics.display(id(), "")))
      found_[message.topic] = message.payload;
  };
  reader_.read(std::move(filters), keep, [this, next] { (this->*next)(); });
}

/// Each topic that the display can have: the `leaves`, and what its retained topics list.
std::vector<std::string> Forgetter::name_topics(std::set<std::string> leaves) {
  const auto topic = [&](std::string_view leaf) { return config_.topics.display(id(), leaf); };
  for (auto& key : keys_under("settings", found_[topic("info")])) leaves.insert(std::move(key));
  const auto state = parse_flat_object(found_[topic("state")]);
  for (const auto& entry : state.items()) leaves.insert(entry.key());

  std::vector<std::string> topics;
  for (const auto& leaf : leaves) {
    if (!catalog::is_key(leaf)) continue;
    for (const auto* verb : {"", "/set", "/get"}) topics.push_back(topic(leaf) + verb);
  }
  return topics;
}

void Forgetter::choose_filters() {
  if (client_.traits().can_search()) {
    search({config_.topics.display(id(), "#")});
    return;
  }
  naming_.emplace(loop_, std::bind_front(leaves_of_every_model, config_.catalog->unread()),
                  [this](std::set<std::string> leaves) { search(name_topics(std::move(leaves))); });
}

void Forgetter::search(std::vector<std::string> filters) {
  const auto& topics = config_.topics;
  filters_ = std::move(filters);
  filters_.push_back(topics.discovery(id()));
  // A bridge is named after its first display, so one that is gone may have left its own topics too.
  const Topics namesake{topics.base, id()};
  if (topics.bridge_id != id() && found_[namesake.bridge("availability")] == "offline") {
    for (const auto* leaf : {"availability", "health", "get", "trial"})
      filters_.push_back(namesake.bridge(leaf));
  }
  read(filters_, &Forgetter::clear);
}

void Forgetter::clear() {
  if (is_in_use && is_in_use(id())) {
    finish("it is in the configuration again");
    return;
  }
  count_ = found_.size();
  if (count_ == 0 && client_.traits().storage == Storage::Unknown) {
    finish(
        "this broker doesn't send us what it has retained, so no topic can be found; does its ACL forbid "
        "reading them? " +
        by_hand());
    return;
  }
  // The device goes first, so that Home Assistant doesn't see its states being emptied. It must be told even
  // if nothing is retained.
  const auto device = config_.topics.discovery(id());
  if (found_.erase(device) > 0 || !client_.traits().retain) client_.publish({device, "", true});
  for (const auto& [topic, payload] : found_) client_.publish({topic, "", true});
  sent_by_ = sending_.now() + 10s;
  await_sending();
}

/// A subscription would overtake the messages that are still waiting. On a busy bridge some always are.
void Forgetter::await_sending() {
  if (client_.backlog() > 0 && sending_.now() < sent_by_) {
    sending_.after(20ms);
  } else {
    read(filters_, &Forgetter::check);
  }
}

void Forgetter::check() {
  finish(found_.empty() ? ""
                        : fmt::format("{} is still retained; is its bridge running, or does the broker's ACL "
                                      "forbid clearing it?",
                                      found_.begin()->first));
}

void Forgetter::finish(std::string failure) {
  const auto done = std::move(requests_.front().done);
  const Outcome outcome{count_, std::move(failure)};
  requests_.pop_front();
  filters_ = std::vector<std::string>();
  found_.clear();
  if (!requests_.empty()) begin();
  done(outcome);
}

}  // namespace dell2mqtt::bridge
