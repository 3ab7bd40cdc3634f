#include "web/api/change_feed.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/catalog/describe.hpp"
#include "dell2mqtt/display/json.hpp"

namespace dell2mqtt::web {
namespace {

/// A command's own messages go first, and a burst of changes makes one answer.
constexpr Duration kGatheringTime = 100ms;
/// Proxies give up on a silent request after 30 s or more.
constexpr Duration kLongestWait = 25s;
/// Half of the connections stay free for commands.
constexpr std::size_t kMostWaiters = 32;
constexpr std::size_t kPieceSize = 8UL * 1024;

/// Higher than any of an earlier run's, so that a page which outlives us starts afresh.
std::uint64_t first_revision() {
  return std::chrono::duration_cast<std::chrono::microseconds>(
             std::chrono::system_clock::now().time_since_epoch())
      .count();
}

/// The names of the settings whose read the unit doesn't know, though its model has one.
std::vector<std::string> unknown_reads(const catalog::Unit& unit) {
  std::vector<std::string> names;
  names.reserve(unit.unreadable.size());
  for (const auto* setting : unit.unreadable) names.push_back(setting->name);
  return names;
}

}  // namespace

Json ChangeFeed::summary_of(const bridge::DisplayTopics& display) const {
  const auto& config = display.config();
  const bool is_online = display.display().is_online();
  Json json{{"name", config.name},
            {"area", config.area},
            {"groups", config.groups},
            {"model", config.unit.model->id},
            {"model_name", config.unit.model->name},
            {"availability", is_online ? "online" : "offline"},
            {"connection", is_online ? "online" : display.display().offline_reason().reason},
            {"last_error", display.last_error().empty() ? Json() : Json(display.last_error())}};
  json["advice"] = problems_.advice_for(display);
  json["problems"] = problems_.of(config.id, Clock::now());
  json["verifying"] = display.display().is_reserved();
  json["outcomes"] = activity_.outcomes(config.id, Clock::now());
  const auto& unit = display.display().store().unit();
  json["scenes"] = unit.scene_names();
  json["scene"] = catalog::to_json(display.display().scene());
  json["sources"] = unit.source_names;
  json["hidden_sources"] = unit.hidden_sources;
  json["unknown_reads"] = unknown_reads(unit);
  const auto waiting = display.display().waiting_values();
  json["waiting"] = display::to_object(display::Values(waiting.begin(), waiting.end()));
  json["state"] = display::to_object(display::state_of(display.display().store()));
  return json;
}

Response for_each_display(const bridge::Displays& displays, std::string head,
                          std::function<std::string(const bridge::DisplayTopics&)> entry, std::string tail) {
  auto more = [&displays, entry = std::move(entry), tail = std::move(tail), last = std::string()]() mutable {
    std::string piece;
    while (piece.size() < kPieceSize) {
      const auto* display = displays.next_after(last);
      if (!display) return piece + std::exchange(tail, {});
      last = display->config().id;
      piece += entry(*display);
    }
    return piece;
  };
  return {.body = std::move(head), .more = std::move(more)};
}

ChangeFeed::ChangeFeed(loop::Loop& loop, const bridge::Bridge& bridge, const bridge::Reloader* reloader,
                       const Activity& activity)
    : bridge_(bridge),
      reloader_(reloader),
      activity_(activity),
      run_(first_revision()),
      revision_(run_),
      reloaded_at_(revision_),
      timer_(loop, [this] { answer_due(); }) {
  reloaded();
}

void ChangeFeed::display_changed(const bridge::DisplayTopics& display) {
  problems_.update(display, Clock::now());
  changed_at_[display.config().id] = advance();
}

/// A display's id may clash with another bridge's now, or no longer.
void ChangeFeed::bridge_changed() {
  advance();
  for (const auto& display : bridge_.displays()) {
    if (problems_.update(*display, Clock::now())) changed_at_[display->config().id] = revision_;
  }
}

void ChangeFeed::reloaded() {
  changed_at_.clear();
  problems_.forget_removed();
  for (const auto& display : bridge_.displays()) problems_.update(*display, Clock::now());
  reloaded_at_ = advance();
}

std::uint64_t ChangeFeed::advance() {
  if (!waiters_.empty() && !std::exchange(has_news_, true)) timer_.after(kGatheringTime);
  return ++revision_;
}

/// A browser has six connections for all of its windows. So only one of them waits, and the others ask again.
bool ChangeFeed::may_wait(const Request& request) {
  std::erase_if(waiters_, [this](const Waiter& waiter) {
    if (!waiter.has_gone()) return false;
    waiter.respond(changes_since(waiter.since));
    return true;
  });
  const auto browser = request.parameter("browser");
  if (!request.may_wait || browser.empty()) return request.may_wait;
  return waiters_.size() < kMostWaiters && std::ranges::count(waiters_, browser, &Waiter::browser) == 0;
}

void ChangeFeed::await_changes(const Request& request, const Respond& respond) {
  const auto since = request.number("since");
  const Duration asked =
      std::chrono::seconds(std::min<std::uint64_t>(request.number("wait"), kLongestWait / 1s));
  const auto wait = request.parameter("wait").empty() ? kLongestWait : asked;
  if (since != revision_ || wait == Duration() || !may_wait(request)) {
    respond(changes_since(since));
    return;
  }
  if (waiters_.empty()) has_news_ = false;
  waiters_.push_back({since, Clock::now() + wait, request.parameter("browser"), request.has_gone, respond});
  if (!has_news_) await_next_due();
  if (waiters_.size() <= kMostWaiters) return;
  const auto& oldest = waiters_.front();
  oldest.respond(oldest.browser.empty() ? error(429, "busy", "too many callers wait for changes")
                                        : changes_since(oldest.since));
  waiters_.pop_front();
}

void ChangeFeed::answer_due() {
  const bool has_news = std::exchange(has_news_, false);
  for (auto& waiter : std::exchange(waiters_, {})) {
    if (has_news || waiter.until <= Clock::now()) {
      waiter.respond(changes_since(waiter.since));
    } else {
      waiters_.push_back(std::move(waiter));
    }
  }
  await_next_due();
}

void ChangeFeed::await_next_due() {
  if (!waiters_.empty()) timer_.at(std::ranges::min_element(waiters_, {}, &Waiter::until)->until);
}

Json ChangeFeed::describe_bridge() const {
  const auto& config = bridge_.config();
  const auto& failure = bridge_.broker_failure();
  const auto& status = bridge_.homeassistant_status();
  const Json broker{{"server", config.has_broker ? mqtt::to_string(config.mqtt.server) : ""},
                    {"connected", failure.empty()},
                    {"reason", failure},
                    {"warning", bridge_.broker_warning()}};
  const Json configuration{{"edit", config.web.edit},
                           {"awaits_password", config.web.awaits_password},
                           {"has_password", config.web.wants_password()},
                           {"fault", reloader_ ? reloader_->fault() : ""},
                           {"passed_over", config.passed_over},
                           {"needs_restart", bridge_.needs_restart()}};
  const std::string heard = status.empty() ? "unknown" : status;
  return {{"id", config.topics.bridge_id},
          {"version", version()},
          {"run", run_},
          {"broker", broker},
          {"homeassistant", config.homeassistant ? heard : "disabled"},
          {"configuration", configuration},
          {"left_behind", bridge_.left_behind()}};
}

Response ChangeFeed::changes_since(std::uint64_t since) const {
  const bool is_whole = since < reloaded_at_ || since > revision_;
  return displays_since(is_whole ? 0 : since,
                        fmt::format(R"({{"revision":{},"whole":{},"bridge":{},"displays":{{)", revision_,
                                    is_whole, dump(describe_bridge())),
                        "}}");
}

Response ChangeFeed::displays_since(std::uint64_t since, std::string head, std::string tail) const {
  auto entry = [this, since, comma = ""](const bridge::DisplayTopics& display) mutable -> std::string {
    const auto& id = display.config().id;
    const auto changed = changed_at_.find(id);
    if (since > 0 && (changed == changed_at_.end() || changed->second <= since)) return {};
    return fmt::format(R"({}"{}":{})", std::exchange(comma, ","), id, dump(summary_of(display)));
  };
  return for_each_display(bridge_.displays(), std::move(head), entry, std::move(tail));
}

}  // namespace dell2mqtt::web
