#include "web/api/commands.hpp"

#include <algorithm>
#include <array>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/display/fitted_scene.hpp"
#include "dell2mqtt/display/json.hpp"
#include "web/api/selection.hpp"
#include "web/api/values.hpp"

namespace dell2mqtt::web {
namespace {

using bridge::DisplayTopics;
using Call = Routes::Call;
using Members = std::span<bridge::DisplayRunner* const>;

/// The page asks again well within this.
constexpr Duration kWatchTime = 10s;
/// In bytes of JSON. Each member's activity keeps a copy.
constexpr std::size_t kLongestBatch = 500;

/// The routes for one value give a failure's status. Those for scenes always give 200.
unsigned status_for(bool is_value, const display::Result& result) {
  return is_value && result.failure ? http_status(result.failure->code) : 200;
}

/// Collects the results of a group's members. They share it, and it answers when the last one releases it.
class GroupResults {
 public:
  explicit GroupResults(Respond respond) : respond_(std::move(respond)) {}
  GroupResults(const GroupResults&) = delete;
  GroupResults& operator=(const GroupResults&) = delete;
  ~GroupResults() { respond_(refusal.value_or(Response{status_, '{' + std::move(entries_) + '}'})); }

  /// The highest status is the group's.
  void add(const std::string& id, const display::Result& result, unsigned status) {
    entries_ += fmt::format(R"({}"{}":{})", entries_.empty() ? "" : ",", id, display::to_json(result));
    status_ = std::max(status_, status);
  }

  std::optional<Response> refusal;

 private:
  Respond respond_;
  std::string entries_;
  unsigned status_ = 200;
};

Routes::Handler if_it_may_wait(Routes::Handler handler) {
  return [handler = std::move(handler)](const Call& call) {
    if (call.request.may_wait) {
      handler(call);
    } else {
      call.respond(error(429, "busy", "too many callers are waiting for their results, so nothing was sent"));
    }
  };
}

/// Answers a command that mustn't reach any of the displays, and says whether it did.
bool refuse(Members members, const bridge::Route& route, std::string_view payload, const Call& call) {
  const auto is_guarded = [&](const auto* member) {
    return bridge::Router::is_guarded(*member, route, payload);
  };
  if (route.key && payload.empty()) {
    call.respond(
        error(400, "invalid_value", "the body is empty; send the value in it, or PRESS for a button"));
  } else if (call.request.has_only_token && std::ranges::any_of(members, is_guarded)) {
    call.respond(
        error(403, "forbidden", "the token may not send guarded settings or raw bytes, so nothing was sent"));
  } else {
    return false;
  }
  return true;
}

void set_display(DisplayTopics& display, const bridge::Route& route, const Call& call) {
  if (refuse(std::array<bridge::DisplayRunner*, 1>{&display}, route, call.request.body, call)) return;
  const auto on_result = [respond = call.respond,
                          is_value = route.key.has_value()](const display::Result& result) {
    respond({status_for(is_value, result), display::to_json(result)});
  };
  bridge::Router::set(display, route, call.request.body,
                      {.on_result = on_result, .sender = dump(caller_of(call.request))});
}

/// False if the member has none of the command's keys.
bool set_member(bridge::DisplayRunner& member, const bridge::Route& route, const std::string& payload,
                const Json& sender, const std::shared_ptr<GroupResults>& results) {
  const auto on_result = [results, id = member.config().id,
                          is_value = route.key.has_value()](const display::Result& result) {
    results->add(id, result, status_for(is_value, result));
  };
  return bridge::Router::set(member, route, payload, {.on_result = on_result, .sender = dump(sender)});
}

void set_group(bridge::Bridge& bridge, const bridge::Route& route, const Call& call) {
  const auto members = bridge.router().members_of(call.name);
  if (members.empty() || bridge.displays().find(call.name)) {
    call.respond(not_found("group", call.name));
    return;
  }
  if (refuse(members, route, call.request.body, call)) return;
  const auto results = std::make_shared<GroupResults>(call.respond);
  bool is_taken = false;
  for (auto* member : members)
    is_taken = set_member(*member, route, call.request.body, caller_of(call.request), results) || is_taken;
  if (route.key && !is_taken) {
    results->refusal = error(404, "unknown_setting",
                             fmt::format("no display of this group has \"{}\"", printable(*route.key)));
  }
}

void set_selection(const bridge::Bridge& bridge, const Skipped& skipped, const Call& call) {
  const auto body = parse_body(call.request);
  const auto selection = read_selection(body, bridge.displays());
  if (const auto* refusal = std::get_if<Response>(&selection)) {
    call.respond(*refusal);
    return;
  }
  const auto& members = std::get<0>(selection);
  const display::FittedScene whole{dump(body["scene"]), {}};
  if (refuse(members, {}, whole.payload, call)) return;
  const bool skips = body.value("skip", Json()) == true;
  auto caller = caller_of(call.request);
  if (const auto batch = body.value("batch", Json());
      batch.is_object() && dump(batch).size() <= kLongestBatch)
    caller["batch"] = batch;
  const auto results = std::make_shared<GroupResults>(call.respond);
  for (auto* member : members) {
    const auto scene = skips ? display::fit_scene(member->display().store().unit(), body["scene"]) : whole;
    auto sender = caller;
    if (!scene.skipped.empty()) sender["skipped"] = display::to_object(scene.skipped);
    if (scene.payload.empty()) {
      skipped(member->config().id, dump(sender));
    } else {
      set_member(*member, {}, scene.payload, sender, results);
    }
  }
}

void back_up(DisplayTopics& runner, const Call& call) {
  runner.drive([&](display::Display& display) {
    display.get_all(Clock::now(), [&display, respond = call.respond] {
      if (display.is_reserved()) {
        respond(error(409, "busy",
                      "verify is changing its settings, so no backup was made; try again after that"));
        return;
      }
      const auto state = display::to_object(display::backup_of(display.store()));
      respond({.body = dump({{"fresh", display.is_on()}, {"state", state}})});
    });
  });
}

void watch_display(DisplayTopics& runner, const Call& call) {
  runner.drive(
      [](display::Display& display) { display.watch_until(Clock::now() + kWatchTime, Clock::now()); });
  call.respond({.body = "{}"});
}

void get_all(DisplayTopics& display, const Call& call) {
  display.get_all();
  call.respond({202, "{}"});
}

}  // namespace

Routes::Handler with_display(const bridge::Bridge& bridge,
                             std::function<void(DisplayTopics&, const Call&)> handler) {
  return [&bridge, handler = std::move(handler)](const Call& call) {
    if (auto* display = bridge.displays().find(call.name)) {
      handler(*display, call);
    } else {
      call.respond(not_found("display", call.name));
    }
  };
}

Json caller_of(const Request& request) { return {{"from", request.is_from_page() ? "console" : "api"}}; }

void add_command_routes(Routes& routes, bridge::Bridge& bridge, Skipped skipped) {
  const auto add = [&](const std::string& route, Routes::Handler handler) {
    routes.add(route, if_it_may_wait(std::move(handler)), Routes::Access::Token);
  };
  add("POST /displays/*/set", with_display(bridge, [](DisplayTopics& display, const Call& call) {
        set_display(display, {call.name, {}}, call);
      }));
  add("POST /groups/*/set", [&bridge](const Call& call) { set_group(bridge, {call.name, {}}, call); });
  for (const std::string method : {"POST", "PUT"}) {
    add(method + " /displays/*/values/*", with_display(bridge, [](DisplayTopics& display, const Call& call) {
          set_display(display, {call.name, call.key}, call);
        }));
    add(method + " /groups/*/values/*",
        [&bridge](const Call& call) { set_group(bridge, {call.name, call.key}, call); });
  }
  add("POST /set",
      [&bridge, skipped = std::move(skipped)](const Call& call) { set_selection(bridge, skipped, call); });
  add("POST /preview", [&bridge](const Call& call) {
    call.respond(preview_selection(parse_body(call.request), bridge.displays()));
  });
  add("GET /displays/*/backup", with_display(bridge, back_up));
  routes.add("POST /displays/*/get", with_display(bridge, get_all), Routes::Access::Token);
  routes.add("POST /displays/*/watch", with_display(bridge, watch_display));
}

}  // namespace dell2mqtt::web
