#include "web/api/commands.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/display/json.hpp"

namespace dell2mqtt::web {
namespace {

using bridge::DisplayTopics;
using Call = Routes::Call;

/// The page asks again well within this.
constexpr Duration kWatchTime = 10s;

/// Collects the results of a group's members. They share it, and it answers when the last one releases it.
class GroupResults {
 public:
  explicit GroupResults(Respond respond) : respond_(std::move(respond)) {}
  GroupResults(const GroupResults&) = delete;
  GroupResults& operator=(const GroupResults&) = delete;
  ~GroupResults() { respond_({.body = '{' + std::move(entries_) + '}'}); }

  void add(const std::string& id, const display::Result& result) {
    entries_ += fmt::format(R"({}"{}":{})", entries_.empty() ? "" : ",", id, display::to_json(result));
  }

 private:
  Respond respond_;
  std::string entries_;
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

void set_display(DisplayTopics& display, const Call& call) {
  const auto on_result = [respond = call.respond](const display::Result& result) {
    respond({.body = display::to_json(result)});
  };
  bridge::Router::set(display, {display.config().id, {}}, call.request.body, {.on_result = on_result});
}

void set_each(std::span<bridge::DisplayRunner* const> members, const std::string& scene,
              const Respond& respond) {
  const auto results = std::make_shared<GroupResults>(respond);
  for (auto* member : members) {
    const auto on_result = [results, id = member->config().id](const display::Result& result) {
      results->add(id, result);
    };
    bridge::Router::set(*member, {}, scene, {.on_result = on_result});
  }
}

void set_group(bridge::Bridge& bridge, const Call& call) {
  const auto members = bridge.router().members_of(call.name);
  if (members.empty() || bridge.displays().find(call.name)) {
    call.respond(not_found("group", call.name));
  } else {
    set_each(members, call.request.body, call.respond);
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
  set_each(members, dump(scene), call.respond);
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
  routes.add("POST /displays/*/set", if_it_may_wait(with_display(bridge, set_display)));
  routes.add("POST /groups/*/set", if_it_may_wait([&bridge](const Call& call) { set_group(bridge, call); }));
  routes.add("POST /set", if_it_may_wait([&bridge](const Call& call) { set_selection(bridge, call); }));
  routes.add("GET /displays/*/backup", if_it_may_wait(with_display(bridge, back_up)));
  routes.add("POST /displays/*/get", with_display(bridge, get_all));
  routes.add("POST /displays/*/watch", with_display(bridge, watch_display));
}

}  // namespace dell2mqtt::web
