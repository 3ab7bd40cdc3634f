#include "web/api/api.hpp"

#include <nlohmann/json.hpp>

#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/catalog/describe.hpp"
#include "web/api/commands.hpp"
#include "web/api/configuration.hpp"
#include "web/api/metrics.hpp"
#include "web/api/values.hpp"

namespace dell2mqtt::web {
namespace {

using bridge::DisplayTopics;
using Access = Routes::Access;
using Call = Routes::Call;

Response recent_log() {
  auto lines = Json::array();
  for (const auto& [time, level, text] : log::recent_lines())
    lines.push_back(
        {{"time", time}, {"level", log::level_names().at(static_cast<std::size_t>(level))}, {"text", text}});
  return {.body = dump(lines)};
}

/// Only a model that a display has is loaded.
Response model_response(const bridge::Displays& displays, const std::string& id) {
  for (const auto& display : displays) {
    const auto* model = display->config().unit.model;
    if (model->id == id) return {.body = dump(catalog::describe(catalog::Unit{model}))};
  }
  return not_found("display of the model", id);
}

Response homeassistant_file(const bridge::Displays& displays, const std::string& name) {
  for (const auto& file : {discovery::package_file(), discovery::dashboard_file()}) {
    if (name != file.name) continue;
    const auto entry = [write = file.entry](const DisplayTopics& display) { return write(display.device()); };
    auto response = for_each_display(displays, file.head, entry, {});
    response.type = "application/yaml";
    return response;
  }
  return not_found("file", name);
}

/// A run of `verify` as the activity takes it.
display::Result result_of(const Reports::Outcome& outcome, std::uint64_t entry) {
  display::Result result{.envelope = {.entry = entry}};
  for (const auto& [key, before, after] : outcome.not_put_back)
    result.failures.emplace_back(key,
                                 fmt::format("it couldn't put {} back to {}", key, catalog::to_text(before)));
  if (!result.failures.empty()) {
    result.failure = {display::Code::NotApplied, result.failures.front().second};
  } else if (!outcome.problem.empty()) {
    result.failure = {display::Code::Refused, outcome.problem};
  }
  return result;
}

}  // namespace

Api::Api(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader, PortLister ports)
    : bridge_(bridge),
      reloader_(reloader),
      feed_(loop, bridge, reloader, activity_),
      traces_(loop),
      verification_(loop),
      editor_(loop, bridge, reloader, ports),
      ports_(loop, bridge, std::move(ports)),
      esphome_ports_(loop, bridge),
      models_(loop) {
  bridge_.set_watcher(this);
  verification_.on_change = [this](const std::string& id) {
    feed_.display_changed(*bridge_.displays().find(id));
  };
  verification_.on_end = [this](const Reports::Outcome& outcome) {
    activity_.command_ended(outcome.display, result_of(outcome, std::exchange(verify_entry_, 0)),
                            Clock::now());
  };
  ports_.on_found = [this](const std::string& port, const catalog::Model& model) {
    feed_.problems().take_answer(port, model);
  };
  if (reloader_) reloader_->on_fault = [this] { feed_.bridge_changed(); };
}

Api::~Api() {
  bridge_.set_watcher(nullptr);
  if (reloader_) reloader_->on_fault = {};
}

void Api::display_changed(const DisplayTopics& display) {
  activity_.review(display.config().id, display.display());
  feed_.display_changed(display);
}

std::uint64_t Api::command_taken(const DisplayTopics& display, const display::Command& command) {
  return activity_.command_taken(display.config().id, command, display.display().store().unit(),
                                 Clock::now());
}

void Api::command_ended(const DisplayTopics& display, const display::Result& result) {
  activity_.command_ended(display.config().id, result, Clock::now());
}

void Api::value_changed(const DisplayTopics& display, const catalog::Setting& setting) {
  activity_.value_changed(display.config().id, display.display(), setting, Clock::now());
}

Response Api::start_verify(DisplayTopics& display, const Request& request) {
  auto response = verification_.start(display, request.body);
  // On a display that is offline it ends at once, and has done nothing.
  if (response.status != 200 || !verification_.is_running()) return response;
  auto sender = caller_of(request);
  sender["verify"] = parse_body(request);
  verify_entry_ = activity_.note(display.config().id, dump(sender), Activity::Status::Waiting, Clock::now());
  return response;
}

void Api::reloaded() {
  const auto exists = [this](const std::string& id) { return bridge_.displays().find(id) != nullptr; };
  feed_.reloaded();
  activity_.forget_unless(exists);
  verification_.reports().forget_unless(exists);
  if (on_reload) on_reload();
}

void Api::display_leaving(const DisplayTopics& display) {
  // If its model is being changed to one with another protocol, this tells why it then falls silent.
  if (display.display().is_on())
    feed_.problems().take_answer(link::to_string(display.config().port), *display.config().unit.model);
  traces_.forget(display);
  verification_.forget(display);
}

void Api::add_routes(Routes& routes) {
  add_bridge_routes(routes);
  add_display_routes(routes);
  add_command_routes(routes, bridge_, [this](const std::string& id, std::string sender) {
    activity_.note(id, std::move(sender), Activity::Status::Skipped, Clock::now());
    feed_.display_changed(*bridge_.displays().find(id));
  });
  editor_.add_routes(routes);
}

void Api::add_bridge_routes(Routes& routes) {
  routes.add(
      "GET /displays", [this](const Call& call) { call.respond(feed_.all_displays()); }, Access::Token);
  routes.add("GET /metrics", [this](const Call& call) { call.respond(metrics_of(bridge_)); }, Access::Token);
  routes.add("GET /changes", [this](const Call& call) { feed_.await_changes(call.request, call.respond); });
  routes.add("GET /configuration",
             [this](const Call& call) { call.respond(describe_configuration(bridge_)); });
  routes.add("GET /configuration.yaml",
             [this](const Call& call) { call.respond(configuration_file(bridge_)); });
  routes.add("GET /log", [](const Call& call) { call.respond(recent_log()); });
  routes.add("GET /models",
             [this](const Call& call) { models_.list(*bridge_.config().catalog, call.respond); });
  routes.add(
      "GET /models/*",
      [this](const Call& call) { call.respond(model_response(bridge_.displays(), call.name)); },
      Access::Token);
  routes.add("GET /ports", [this](const Call& call) { ports_.list(call.respond); });
  routes.add("POST /esphome/ports",
             [this](const Call& call) { esphome_ports_.list(call.request, call.respond); });
  routes.add("POST /probe", [this](const Call& call) { ports_.probe(call.request.body, call.respond); });
  routes.add("GET /homeassistant/*",
             [this](const Call& call) { call.respond(homeassistant_file(bridge_.displays(), call.name)); });
}

void Api::add_display_routes(Routes& routes) {
  const auto add = [&](std::string_view route, std::function<Response(DisplayTopics&, const Call&)> answer,
                       Access access = Access::Password) {
    routes.add(route,
               with_display(bridge_,
                            [answer = std::move(answer)](DisplayTopics& display, const Call& call) {
                              call.respond(answer(display, call));
                            }),
               access);
  };
  add(
      "GET /displays/*",
      [this](DisplayTopics& display, const Call& call) {
        auto json = feed_.summary_of(display);
        if (!call.request.has_only_token) json["port"] = link::to_string(display.config().port);
        json["info"] = display.info();
        return Response{.body = dump(json)};
      },
      Access::Token);
  add(
      "GET /displays/*/values/*",
      [](DisplayTopics& display, const Call& call) { return value_of(display.display(), call.key); },
      Access::Token);
  add(
      "GET /displays/*/activity",
      [this](DisplayTopics& /*display*/, const Call& call) {
        return Response{.body = dump(activity_.all(call.name, Clock::now()))};
      },
      Access::Token);
  add("GET /displays/*/frames", [this](DisplayTopics& display, const Call& call) {
    const auto frames = traces_.of(display).frames_since(call.request.number("since"), Clock::now());
    return Response{.body = dump({{"health", bridge::health_of(display.display())}, {"frames", frames}})};
  });
  add("POST /displays/*/verify",
      [this](DisplayTopics& display, const Call& call) { return start_verify(display, call.request); });
  add("GET /displays/*/verify",
      [this](DisplayTopics& /*display*/, const Call& call) { return verification_.progress(call.name); });
  add("DELETE /displays/*/verify",
      [this](DisplayTopics& /*display*/, const Call& call) { return verification_.interrupt(call.name); });
  add("GET /displays/*/report",
      [this](DisplayTopics& /*display*/, const Call& call) { return verification_.report(call.name); });
}

}  // namespace dell2mqtt::web
