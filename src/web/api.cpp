#include "dell2mqtt/web/api.hpp"

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/display/json.hpp"
#include "dell2mqtt/web/configuration.hpp"

namespace dell2mqtt::web {
namespace {

using bridge::DisplayTopics;

Response unknown(std::string_view what, const std::string& name) {
  return error(404, "not_found", fmt::format("there is no {} \"{}\"", what, printable(name)));
}

Response recent_log() {
  auto lines = Json::array();
  for (const auto& [time, level, text] : log::recent_lines())
    lines.push_back(
        {{"time", time}, {"level", log::level_names().at(static_cast<std::size_t>(level))}, {"text", text}});
  return {.body = dump(lines)};
}

void command(DisplayTopics& display, const std::string& scene, const Respond& respond) {
  const auto on_result = [respond](const display::Result& result) {
    respond({.body = display::to_json(result)});
  };
  bridge::Router::set(display, {display.config().id, {}}, scene, {.on_result = on_result});
}

/// Answers when the last member lets go of it, each with its result or with none to give.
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

}  // namespace

Api::Api(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader, PortLister ports)
    : bridge_(bridge),
      reloader_(reloader),
      feed_(loop, bridge, reloader),
      traces_(loop),
      verification_(loop),
      editor_(loop, bridge, reloader, ports),
      ports_(loop, bridge, std::move(ports)),
      models_(loop) {
  bridge_.set_watcher(this);
  if (reloader_) reloader_->on_fault = [this] { feed_.bridge_changed(); };
}

Api::~Api() {
  bridge_.set_watcher(nullptr);
  if (reloader_) reloader_->on_fault = {};
}

void Api::reloaded() {
  feed_.reloaded();
  if (on_reload) on_reload();
}

void Api::display_leaving(const DisplayTopics& display) {
  traces_.forget(display);
  verification_.forget(display);
}

void Api::answer(const Request& request, const Respond& respond) {
  // "", "api", "displays", the id, and the rest.
  const auto levels = split(request.path, '/');
  const auto kind = levels.size() > 3 ? levels[2] : "";
  const bool has_id = kind == "displays" || kind == "groups";
  const auto prefix = has_id ? fmt::format("/api/{}/{}", kind, levels[3]) : "/api";
  const auto route = request.method + ' ' + request.path.substr(prefix.size());
  const auto answer_or_refuse = [&](std::optional<Response> response) {
    respond(response ? std::move(*response) : unknown("route", request.method + ' ' + request.path));
  };

  if (kind == "displays") {
    auto* display = bridge_.displays().find(levels[3]);
    if (display && route == "POST /set") {
      command(*display, request.body, respond);
    } else {
      answer_or_refuse(display ? answer_for(*display, route, request) : unknown("display", levels[3]));
    }
  } else if (kind == "groups" && route == "POST /set") {
    command_group(levels[3], request.body, respond);
  } else if (kind == "configuration") {
    editor_.answer(request, respond);
  } else if (has_id) {
    answer_or_refuse(std::nullopt);
  } else if (!answer_later(route, request, respond)) {
    answer_or_refuse(answer_for_bridge(route));
  }
}

bool Api::answer_later(const std::string& route, const Request& request, const Respond& respond) {
  if (route == "GET /changes") {
    feed_.await_changes(request.number("since"), respond);
  } else if (route == "GET /models") {
    models_.list(*bridge_.config().catalog, respond);
  } else if (route == "GET /ports") {
    ports_.list(respond);
  } else if (route == "POST /probe") {
    ports_.probe(request.body, respond);
  } else {
    return false;
  }
  return true;
}

std::optional<Response> Api::answer_for_bridge(const std::string& route) {
  if (route == "GET /displays") return feed_.all_displays();
  if (route == "GET /configuration") return describe_configuration(bridge_);
  if (route == "GET /configuration.yaml") return configuration_file(bridge_);
  if (route == "GET /log") return recent_log();
  for (const auto& file : {discovery::package_file(), discovery::dashboard_file()}) {
    if (route != "GET /homeassistant/" + file.name) continue;
    const auto entry = [write = file.entry](const DisplayTopics& display) { return write(display.device()); };
    auto response = for_each_display(bridge_.displays(), file.head, entry, {});
    response.type = "application/yaml";
    return response;
  }
  return std::nullopt;
}

std::optional<Response> Api::answer_for(DisplayTopics& display, const std::string& route,
                                        const Request& request) {
  const auto& id = display.config().id;
  if (route == "GET ") {
    auto json = summary_of(display);
    json["port"] = link::to_string(display.config().port);
    json["info"] = display.info();
    return Response{.body = dump(json)};
  }
  if (route == "POST /get") {
    display.get_all();
    return Response{202, "{}"};
  }
  if (route == "GET /frames") {
    const auto frames = traces_.of(display).frames_since(request.number("since"), Clock::now());
    return Response{.body = dump({{"health", bridge::health_of(display.display())}, {"frames", frames}})};
  }
  if (route == "POST /verify") return verification_.start(display, request.body);
  if (route == "GET /verify") return verification_.progress(id);
  if (route == "DELETE /verify") return verification_.interrupt(id);
  if (route == "GET /report") return verification_.report(id);
  return std::nullopt;
}

void Api::command_group(const std::string& group, const std::string& scene, const Respond& respond) {
  const auto members = bridge_.router().members_of(group);
  if (members.empty() || bridge_.displays().find(group)) {
    respond(unknown("group", group));
    return;
  }
  const auto results = std::make_shared<GroupResults>(respond);
  for (auto* member : members) {
    const auto on_result = [results, id = member->config().id](const display::Result& result) {
      results->add(id, result);
    };
    bridge::Router::set(*member, {group, {}}, scene, {.on_result = on_result});
  }
}

}  // namespace dell2mqtt::web
