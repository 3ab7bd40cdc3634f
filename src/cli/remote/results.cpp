#include "cli/remote/results.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/router.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::cli {
namespace {

Json no_answer(const std::string& cause) {
  return {{"status", "error"}, {"code", "no_answer"}, {"error", cause}};
}

/// Keeps track of who has yet to answer one command.
class Results {
 public:
  Results(const Roster& roster, Json transaction, ResultListener& listener)
      : roster_(roster), transaction_(std::move(transaction)), listener_(listener) {}

  void await(const RemoteDisplay& display) { awaited_[display.id] = &display; }
  /// For one that isn't waited for. It gets this result at the end, unless it has answered after all.
  void presume(const std::string& id, Json result) { presumed_[id] = std::move(result); }
  bool is_waiting() const { return !awaited_.empty(); }

  void take(const mqtt::Message& message) {
    const std::string id(bridge::first_level(roster_.topics().base, message.topic));
    if (is_id(id) && message.topic == roster_.topics().display(id, "result")) {
      auto result = Json::parse(message.payload, nullptr, false);
      if (!result.is_object() || result["transaction"] != transaction_) return;
      result.erase("transaction");
      const auto* display = awaited_.contains(id) ? awaited_[id] : nullptr;
      finish(id, display && !display->clash.empty() ? no_answer(display->clash) : result);
    } else if (message.payload == "offline") {
      for (const auto& [waiting, display] : std::map(awaited_)) {
        if (roster_.bridge_topic(display->bridge, "availability") == message.topic)
          finish(waiting,
                 no_answer(
                     "its bridge or the broker went away before a result came; the command may still run"));
      }
    }
    show_waiting();
  }

  void show_waiting() const {
    std::vector<std::string> ids;
    ids.reserve(awaited_.size());
    for (const auto& [id, display] : awaited_) ids.push_back(id);
    listener_.waiting_for(ids);
  }

  /// `cause` is for those that are still waited for.
  void end(const std::string& cause) {
    for (const auto& [id, display] : std::map(awaited_)) finish(id, no_answer(cause));
    for (const auto& [id, result] : presumed_) finish(id, result);
  }

 private:
  void finish(const std::string& id, const Json& result) {
    awaited_.erase(id);
    if (finished_.insert(id).second) listener_.finished(id, result);
  }

  const Roster& roster_;
  Json transaction_;
  ResultListener& listener_;
  std::map<std::string, const RemoteDisplay*> awaited_;
  std::map<std::string, Json> presumed_;
  std::set<std::string> finished_;
};

}  // namespace

void send_and_wait(Roster& roster, const std::string& target, const std::vector<RemoteDisplay>& displays,
                   Json scene, Duration timeout, ResultListener& listener) {
  // MQTT 3.1.1 has no response topics, so the results are known by this.
  scene["transaction"] = config::random_word(12);
  const mqtt::Message command{roster.topics().display(target, "set"), dump(scene), false, 1};
  if (command.payload.size() > display::kLargestPayload)
    throw UsageError(fmt::format("the settings have {} bytes, and the limit is {}", command.payload.size(),
                                 display::kLargestPayload));

  Results results(roster, scene["transaction"], listener);
  std::set<std::string> filters;
  for (const auto& display : displays) {
    const bool is_member = display.id != target;
    const auto takes = [&](const auto& entry) { return display.takes(entry.first); };
    if (is_member && !display.has_info()) {
      results.presume(display.id, no_answer("it may be in the group: " + roster.why_no_info(display)));
    } else if (is_member && std::ranges::none_of(scene.get_ref<const Json::object_t&>(), takes)) {
      results.presume(display.id, {{"status", "skipped"}});
    } else if (!display.bridge_failure.empty()) {
      results.presume(display.id, no_answer(display.bridge_failure));
    } else {
      results.await(display);
      filters.insert(roster.bridge_topic(display.bridge, "availability"));
      filters.insert(roster.topics().display(
          is_member && roster.client().capabilities().wildcards ? "+" : display.id, "result"));
    }
  }

  const auto take = [&](const mqtt::Message& message) {
    results.take(message);
    return !results.is_waiting();
  };
  auto cause = fmt::format("no result came within {} s; the command may still run", to_seconds(timeout));
  results.show_waiting();
  try {
    if (results.is_waiting() &&
        !roster.client().exchange({{filters.begin(), filters.end()}, {command}, take, timeout}))
      cause = "the broker doesn't let this login publish on " + command.topic;
  } catch (const std::runtime_error& failure) {
    cause = fmt::format("{}; the command may still run", failure.what());
  }
  results.end(cause);
}

}  // namespace dell2mqtt::cli
