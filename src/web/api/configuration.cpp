#include "web/api/configuration.hpp"

#include <algorithm>
#include <variant>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/neighbours.hpp"
#include "dell2mqtt/config/changes.hpp"
#include "dell2mqtt/config/describe.hpp"
#include "dell2mqtt/config/secrets.hpp"
#include "dell2mqtt/link/ports.hpp"
#include "web/api/change_feed.hpp"

namespace dell2mqtt::web {
namespace {

using config::Edit;
using config::EditError;

std::pair<unsigned, const char*> status_of(EditError::Cause cause) {
  switch (cause) {
    case EditError::Cause::Invalid: return {400, "invalid_value"};
    case EditError::Cause::Forbidden: return {403, "forbidden"};
    case EditError::Cause::Missing: return {404, "not_found"};
    case EditError::Cause::Locked: return {409, "locked"};
    case EditError::Cause::FaultyFile: return {409, "faulty_file"};
    case EditError::Cause::Outdated: return {412, "outdated"};
    case EditError::Cause::Unwritable: break;
  }
  return {507, "not_saved"};
}

Response response_to(const std::optional<EditError>& failure) {
  if (!failure) return {.body = dump({{"status", "ok"}})};
  const auto [status, code] = status_of(failure->cause);
  Json json{{"status", "error"}, {"code", code}, {"error", failure->what()}};
  if (!failure->key.empty()) json["key"] = failure->key;
  return {status, dump(json)};
}

/// Answers a request once a display's topics have been cleared, or that has failed.
auto answer_when_forgotten(const bridge::Bridge& bridge, std::string id, Respond respond) {
  return [&bridge, id = std::move(id), respond = std::move(respond)](const std::string& failure) {
    Json json{{"status", "ok"}, {"forgotten", failure.empty()}};
    if (!failure.empty())
      json.update({{"reason", failure}, {"left_behind", bridge.left_behind().contains(id)}});
    respond({.body = dump(json)});
  };
}

/// Refuses a name that another bridge answers to. One that the display has already doesn't stop a save.
std::optional<EditError> find_clash(const bridge::Bridge& bridge, const std::string& id, const Json& keys) {
  const auto* display = bridge.displays().find(id);
  if (const auto clash = bridge.neighbours().clash_of_id(id); !display && !clash.empty())
    return EditError(EditError::Cause::Outdated, "displays." + id, clash);
  // One that isn't a list is iterated as a list of one.
  for (const auto& group : keys.value("groups", Json())) {
    const auto name = group.is_string() ? group.get<std::string>() : "";
    const auto clash = bridge.neighbours().clash_of_group(name);
    if (clash.empty() || (display && std::ranges::count(display->config().groups, name) > 0)) continue;
    return EditError(EditError::Cause::Invalid, "displays." + id + ".groups",
                     clash + "; choose another name");
  }
  return std::nullopt;
}

}  // namespace

Response describe_configuration(const bridge::Bridge& bridge) {
  const auto& config = bridge.config();
  const auto& origins = *config.origins;
  auto head =
      dump({{"edit", config.web.edit},
            {"saved_file", origins.saved_file},
            {"keys", config::describe_keys(config)},
            {"revisions",
             {{"mqtt", origins.revision("mqtt")}, {"homeassistant", origins.revision("homeassistant")}}}});
  head.back() = ',';
  auto entry = [&config, comma = ""](const bridge::DisplayTopics& display) mutable {
    const auto& id = display.config().id;
    const Json json{{"revision", config.origins->revision("displays." + id)},
                    {"keys", config::describe_keys(display.config(), *config.origins)}};
    return fmt::format(R"({}"{}":{})", std::exchange(comma, ","), id, dump(json));
  };
  return for_each_display(bridge.displays(), head + R"("displays":{)", entry, "}}");
}

Response configuration_file(const bridge::Bridge& bridge) {
  const auto entry = [&config = bridge.config()](const bridge::DisplayTopics& display) {
    return config::to_yaml(display.config(), *config.origins);
  };
  auto response = for_each_display(bridge.displays(), config::to_yaml(bridge.config()), entry, {});
  response.type = "application/yaml";
  return response;
}

BrokerTest::BrokerTest(loop::Loop& loop, const bridge::Bridge& bridge)
    : bridge_(bridge),
      client_(loop, *this),
      deadline_(loop, [this] { finish("the broker doesn't answer"); }) {}

void BrokerTest::start(const config::Config& config, const Respond& respond) {
  if (respond_) respond_(error(409, "busy", "another test has taken this one's place"));
  respond_ = respond;
  server_ = mqtt::to_string(config.mqtt.server);
  const auto& running = bridge_.config();
  const bool is_connected = bridge_.broker_failure().empty();
  if (!config.has_broker) {
    respond_ = {};
    respond(error(400, "invalid_value", "mqtt.server: give the broker's address"));
  } else if (is_connected && !config::changes_connection(running, config)) {
    finish({});
  } else {
    // Use the configured client id, which the broker may require, unless the bridge is connected with it. A
    // second client with that id would disconnect the bridge.
    const bool is_id_free = !is_connected || running.connection().client_id != config.mqtt.client_id;
    client_.connect(config.connection(!config.mqtt.client_id.empty() && is_id_free ? "" : "-test"), {});
    deadline_.after(45s);
  }
}

void BrokerTest::finish(const std::string& failure) {
  deadline_.cancel();
  client_.disconnect();
  if (!respond_) return;
  std::exchange(respond_, {})(failure.empty()
                                  ? Response{.body = dump({{"status", "ok"}, {"server", server_}})}
                                  : error(200, "offline", server_ + ": " + failure));
}

void ConfigEditor::add_routes(Routes& routes) {
  using enum Edit::Part;
  using Call = Routes::Call;
  const auto add = [&](std::string_view route, Routes::Handler handler) {
    routes.add(route, [this, handler = std::move(handler)](const Call& call) {
      if (reloader_ && bridge_.config().web.edit) {
        handler(call);
      } else {
        call.respond(response_to(EditError(EditError::Cause::Forbidden, "web.edit",
                                           "the console may change the configuration only if this is true")));
      }
    });
  };
  add("PUT /configuration/displays/*", [this](const Call& call) { save_display(call); });
  add("DELETE /left_behind/*", [this](const Call& call) { forget(call.name, call.respond); });
  add("DELETE /configuration/displays/*",
      [this](const Call& call) { remove(edit_for(Display, call), call.respond); });
  add("PUT /configuration/mqtt", [this](const Call& call) { save(edit_for(Mqtt, call), call.respond); });
  add("POST /configuration/mqtt/test",
      [this](const Call& call) { test_broker(edit_for(Mqtt, call), call.respond); });
  add("PUT /configuration/homeassistant",
      [this](const Call& call) { save(edit_for(HomeAssistant, call), call.respond); });
  add("PUT /configuration/password",
      [this](const Call& call) { save(edit_for(Password, call), call.respond); });
  add("POST /configuration/token", [this](const Call& call) { make_token(call.respond); });
  add("DELETE /configuration/token", [this](const Call& call) { save({.part = Token}, call.respond); });
  add("POST /configuration/reload", [this](const Call& call) {
    reloader_->reload([respond = call.respond](const auto& failure) { respond(response_to(failure)); });
  });
}

Edit ConfigEditor::edit_for(Edit::Part part, const Routes::Call& call) const {
  const auto& request = call.request;
  const auto is_listed = [list = ports_](const std::string& port) { return link::is_among(port, list()); };
  const std::string revision(unquote(request.header("if-match")));
  return {.part = part,
          .id = call.name,
          .keys = request.body,
          .revision = revision == "*" ? "" : revision,
          .must_be_new = request.header("if-none-match") == "*",
          .is_listed = is_listed};
}

void ConfigEditor::save(Edit edit, const Respond& respond) {
  reloader_->save(std::move(edit), [respond](const auto& failure) { respond(response_to(failure)); });
}

void ConfigEditor::make_token(const Respond& respond) {
  const auto token = config::random_word(32);
  const auto saved = [token, respond](const std::optional<EditError>& failure) {
    respond(failure ? response_to(failure) : Response{.body = dump({{"status", "ok"}, {"token", token}})});
  };
  reloader_->save({.part = Edit::Part::Token, .keys = dump({{"token", token}})}, saved);
}

void ConfigEditor::save_display(const Routes::Call& call) {
  if (const auto clash = find_clash(bridge_, call.name, parse_body(call.request))) {
    call.respond(response_to(clash));
  } else {
    save(edit_for(Edit::Part::Display, call), call.respond);
  }
}

void ConfigEditor::forget(const std::string& id, const Respond& respond) {
  if (bridge_.left_behind().contains(id)) {
    bridge_.forget(id, answer_when_forgotten(bridge_, id, respond));
  } else {
    respond(not_found("former display", id));
  }
}

void ConfigEditor::remove(Edit edit, const Respond& respond) {
  edit.keys.reset();
  const auto forget = [this, id = edit.id, respond] {
    const auto forgotten = answer_when_forgotten(bridge_, id, respond);
    if (bridge_.displays().find(id) && bridge_.config().has_broker) {
      bridge_.forget_when_removed(id, forgotten);
    } else {
      forgotten({});
    }
  };
  const auto refused = [respond](const std::optional<EditError>& failure) {
    if (failure) respond(response_to(failure));
  };
  reloader_->save(std::move(edit), refused, forget);
}

void ConfigEditor::test_broker(Edit edit, const Respond& respond) {
  if (previewing_) {
    respond(error(409, "busy", "another test is starting; try again"));
    return;
  }
  using ConfigOrError = std::variant<config::Config, EditError>;
  const auto preview = [edit = std::move(edit), flags = reloader_->flags(),
                        environment = config::process_environment()]() -> ConfigOrError {
    try {
      return config::preview(edit, flags, environment);
    } catch (const EditError& failure) {
      return failure;
    } catch (const std::exception& error) {
      return EditError(EditError::Cause::FaultyFile, "", error.what());
    }
  };
  previewing_.emplace(loop_, preview, [this, respond](const ConfigOrError& result) {
    previewing_.reset();
    if (const auto* config = std::get_if<config::Config>(&result)) {
      broker_test_.start(*config, respond);
    } else {
      respond(response_to(std::get<EditError>(result)));
    }
  });
}

}  // namespace dell2mqtt::web
