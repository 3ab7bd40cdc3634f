#include "web/api/commands.hpp"

#include <algorithm>
#include <array>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/display/json.hpp"
#include "web/api/values.hpp"

namespace dell2mqtt::web {
namespace {

using bridge::DisplayTopics;
using Call = Routes::Call;
using Members = std::span<bridge::DisplayRunner* const>;

/// The page asks again well within this.
constexpr Duration kWatchTime = 10s;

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
  bridge::Router::set(display, route, call.request.body, {.on_result = on_result});
}

void set_each(Members members, const bridge::Route& route, const std::string& payload, const Call& call) {
  if (refuse(members, route, payload, call)) return;
  const auto results = std::make_shared<GroupResults>(call.respond);
  bool is_taken = false;
  for (auto* member : members) {
    const auto on_result = [results, id = member->config().id,
                            is_value = route.key.has_value()](const display::Result& result) {
      results->add(id, result, status_for(is_value, result));
    };
    is_taken = bridge::Router::set(*member, route, payload, {.on_result = on_result}) || is_taken;
  }
  if (route.key && !is_taken) {
    results->refusal = error(404, "unknown_setting",
                             fmt::format("no display of this group has \"{}\"", printable(*route.key)));
  }
}

void set_group(bridge::Bridge& bridge, const bridge::Route& route, const Call& call) {
  const auto members = bridge.router().members_of(call.name);
  if (members.empty() || bridge.displays().find(call.name)) {
    call.respond(not_found("group", call.name));
  } else {
    set_each(members, route, call.request.body, call);
  }
}

void set_selection(const bridge::Bridge& bridge, const Call& call) {
  const auto body = parse_body(call.request);
  const auto ids = body.value("displays", Json());
  const auto scene = body.value("scene", Json());
  if (!ids.is_array() || !std::ranges::all_of(ids, &Json::is_string) || !scene.is_object()) {
    call.respond(
        error(400, "invalid_value", R"(send such as {"displays": ["a", "b"], "scene": {"power": "ON"}})"));
    return;
  }
  std::vector<bridge::DisplayRunner*> members;
  for (const auto& id : ids) {
    auto* display = bridge.displays().find(id.get<std::string>());
    if (!display) {
      call.respond(not_found("display", id.get<std::string>()));
      return;
    }
    if (std::ranges::count(members, display) == 0) members.push_back(display);
  }
  set_each(members, {}, dump(scene), call);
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

void add_command_routes(Routes& routes, bridge::Bridge& bridge) {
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
  add("POST /set", [&bridge](const Call& call) { set_selection(bridge, call); });
  add("GET /displays/*/backup", with_display(bridge, back_up));
  routes.add("POST /displays/*/get", with_display(bridge, get_all), Routes::Access::Token);
  routes.add("POST /displays/*/watch", with_display(bridge, watch_display));
}

}  // namespace dell2mqtt::web
