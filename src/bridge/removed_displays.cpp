#include "dell2mqtt/bridge/removed_displays.hpp"

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/bridge/owners.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::bridge {

RemovedDisplays::RemovedDisplays(loop::Loop& loop, const config::Config& config, mqtt::Client& client,
                                 const Router& router, Outbox& outbox)
    : topics_(config.topics),
      client_(client),
      router_(router),
      outbox_(outbox),
      reader_(loop, client),
      forgetter_(loop, client, config) {
  forgetter_.is_in_use = [this](const std::string& id) { return router_.find(id) != nullptr; };
}

void RemovedDisplays::take(const mqtt::Message& message) {
  reader_.take(message);
  forgetter_.take(message);
}

void RemovedDisplays::note_own_info(std::string_view payload) { former_id_ = owner_in(payload); }

void RemovedDisplays::note_health(const std::string& bridge_id, std::string_view payload) {
  for (const auto& id : displays_in_health(payload)) {
    if (!router_.find(id)) listed_.emplace(id, bridge_id);
  }
}

void RemovedDisplays::search() {
  is_idle_ = is_done_;
  if (is_done_) return;
  const Topics former{topics_.base, former_id_};
  std::vector<std::string> filters;
  if (client_.traits().can_search()) filters.push_back(topics_.display("+", "availability"));
  if (!former_id_.empty() && former_id_ != topics_.bridge_id) {
    filters.push_back(former.bridge("availability"));
    filters.push_back(former.bridge("health"));
  }

  const auto found = [this, former](const mqtt::Message& message) {
    const std::string id(first_level(topics_.base, message.topic));
    if (message.topic == former.bridge("availability")) former_is_running_ = message.payload == "online";
    if (message.topic == former.bridge("health")) note_health(former_id_, message.payload);
    if (message.topic == topics_.display(id, "availability") && is_id(id) && !router_.find(id)) owners_[id];
  };
  reader_.read(filters, found, [this] {
    is_done_ = removed_.empty();
    read_infos();
  });
}

void RemovedDisplays::read_infos() {
  is_idle_ = false;
  for (const auto& id : removed_) owners_[id];
  std::vector<std::string> filters;
  for (const auto& [id, bridge_id] : listed_) {
    if (owners_.contains(id) || client_.traits().can_search()) continue;
    for (const auto* leaf : {"availability", "info"}) filters.push_back(topics_.display(id, leaf));
  }
  for (const auto& [id, owner] : owners_) filters.push_back(topics_.display(id, "info"));
  const auto found = [this](const mqtt::Message& message) {
    const std::string id(first_level(topics_.base, message.topic));
    if (!owners_.contains(id) && !listed_.contains(id)) return;
    if (message.topic == topics_.display(id, "availability")) owners_[id];
    if (message.topic == topics_.display(id, "info")) owners_[id] = owner_in(message.payload);
  };
  reader_.read(filters, found, [this] { mark_found(); });
}

void RemovedDisplays::mark_found() {
  auto listed = std::exchange(listed_, {});
  for (auto& [id, owner] : std::exchange(owners_, {})) {
    if (owner.empty()) owner = listed[id];
    const bool is_removed = removed_.erase(id) > 0;
    if (router_.find(id)) continue;
    const bool was_ours = owner.empty()
                              ? is_removed
                              : owner == topics_.bridge_id || (owner == former_id_ && !former_is_running_);
    if (was_ours && to_forget_.contains(id)) {
      forget(id);
    } else if (was_ours) {
      mark(id);
    } else if (is_removed) {
      const auto reason = fmt::format("the bridge \"{}\" has it now, so its topics are left alone", owner);
      log::info("{}: {}", id, reason);
      end_forgetting(id, reason);
    }
  }
  is_idle_ = true;
  if (!removed_.empty()) read_infos();
}

void RemovedDisplays::add(const std::vector<std::string>& ids) {
  for (auto entry = to_forget_.begin(); entry != to_forget_.end();) {
    const auto id = (entry++)->first;
    if (router_.find(id)) end_forgetting(id, "it is in the configuration again");
  }
  if (ids.empty()) return;
  removed_.insert(ids.begin(), ids.end());
  is_done_ = false;
  if (is_idle_) read_infos();
  if (!outbox_.is_open()) postpone_forgetting();
}

void RemovedDisplays::forget_when_removed(const std::string& id, Forgotten done) {
  end_forgetting(id, "it was removed again");
  to_forget_[id] = std::move(done);
}

void RemovedDisplays::forget(const std::string& id) {
  forgetter_.forget(id, [this, id](const Forgetter::Outcome& outcome) {
    if (outcome.failure.empty()) {
      log::info("{}: forgotten, with {} retained topics", id, outcome.count);
    } else if (!router_.find(id)) {
      log::warn("{}: not forgotten: {}", id, outcome.failure);
      mark(id);
    }
    end_forgetting(id, outcome.failure);
  });
}

void RemovedDisplays::end_forgetting(const std::string& id, const std::string& failure) {
  const auto entry = to_forget_.extract(id);
  if (entry && entry.mapped()) entry.mapped()(failure);
}

void RemovedDisplays::postpone_forgetting() {
  for (auto& [id, done] : to_forget_) {
    if (router_.find(id)) continue;
    removed_.insert(id);
    is_done_ = false;
    if (!done) continue;
    std::exchange(done, {})(
        "the broker isn't connected, so its topics go once that is back, unless the bridge restarts first");
  }
}

void RemovedDisplays::cancel() {
  reader_.cancel();
  forgetter_.cancel();
  postpone_forgetting();
  is_idle_ = false;
  is_done_ = is_done_ && owners_.empty() && listed_.empty();
  owners_.clear();
}

void RemovedDisplays::mark(const std::string& id) {
  outbox_.retain_checked(topics_.display(id, "availability"), "offline");
  outbox_.retain(topics_.display(id, discovery::kConnection), "no longer in the configuration");
  log::warn(
      "{0}: no longer in the configuration, so it is marked offline; \"dell2mqtt forget {0}\" removes it",
      id);
}

}  // namespace dell2mqtt::bridge
