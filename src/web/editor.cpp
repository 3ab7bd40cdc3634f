#include "dell2mqtt/web/editor.hpp"

#include <algorithm>
#include <variant>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/link/ports.hpp"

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

Response response_to(const std::optional<EditError>& refusal) {
  if (!refusal) return {.body = dump({{"status", "ok"}})};
  const auto [status, code] = status_of(refusal->cause);
  Json json{{"status", "error"}, {"code", code}, {"error", refusal->what()}};
  if (!refusal->key.empty()) json["key"] = refusal->key;
  return {status, dump(json)};
}

}  // namespace

void Editor::add_routes(Routes& routes) {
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
  add("PUT /configuration/displays/*",
      [this](const Call& call) { save_display(edit_for(Display, call), call.respond); });
  add("DELETE /configuration/displays/*",
      [this](const Call& call) { remove(edit_for(Display, call), call.respond); });
  add("PUT /configuration/mqtt", [this](const Call& call) { save(edit_for(Mqtt, call), call.respond); });
  add("POST /configuration/mqtt/test",
      [this](const Call& call) { test_broker(edit_for(Mqtt, call), call.respond); });
  add("PUT /configuration/homeassistant",
      [this](const Call& call) { save(edit_for(HomeAssistant, call), call.respond); });
  add("PUT /configuration/password",
      [this](const Call& call) { save(edit_for(Password, call), call.respond); });
  add("POST /configuration/reload", [this](const Call& call) {
    reloader_->reload([respond = call.respond](const auto& refusal) { respond(response_to(refusal)); });
  });
}

Edit Editor::edit_for(Edit::Part part, const Routes::Call& call) const {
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

void Editor::save(Edit edit, const Respond& respond) {
  reloader_->save(std::move(edit), [respond](const auto& refusal) { respond(response_to(refusal)); });
}

void Editor::save_display(const Edit& edit, const Respond& respond) {
  if (!edit.must_be_new) {
    save(edit, respond);
    return;
  }
  bridge_.find_other_owner(edit.id, [this, edit, respond](const std::string& owner) {
    if (owner.empty()) {
      save(edit, respond);
    } else {
      respond(response_to(
          EditError(EditError::Cause::Outdated, "displays." + edit.id,
                    fmt::format("the bridge \"{}\" on this broker has a display with this id", owner))));
    }
  });
}

void Editor::remove(Edit edit, const Respond& respond) {
  edit.keys.reset();
  const auto forget = [this, id = edit.id, respond] {
    const auto forgotten = [respond](const std::string& failure) {
      Json json{{"status", "ok"}, {"forgotten", failure.empty()}};
      if (!failure.empty()) json["reason"] = failure;
      respond({.body = dump(json)});
    };
    if (bridge_.displays().find(id) && bridge_.config().has_broker) {
      bridge_.forget_when_removed(id, forgotten);
    } else {
      forgotten({});
    }
  };
  const auto refused = [respond](const std::optional<EditError>& refusal) {
    if (refusal) respond(response_to(refusal));
  };
  reloader_->save(std::move(edit), refused, forget);
}

void Editor::test_broker(Edit edit, const Respond& respond) {
  if (trying_) {
    respond(error(409, "busy", "another test is starting; try again"));
    return;
  }
  using Trial = std::variant<config::Config, EditError>;
  const auto try_out = [edit = std::move(edit), flags = reloader_->flags(),
                        environment = config::process_environment()]() -> Trial {
    try {
      return config::try_out(edit, flags, environment);
    } catch (const EditError& refusal) {
      return refusal;
    } catch (const std::exception& error) {
      return EditError(EditError::Cause::FaultyFile, "", error.what());
    }
  };
  trying_.emplace(loop_, try_out, [this, respond](const Trial& trial) {
    trying_.reset();
    if (const auto* config = std::get_if<config::Config>(&trial)) {
      broker_check_.start(*config, respond);
    } else {
      respond(response_to(std::get<EditError>(trial)));
    }
  });
}

}  // namespace dell2mqtt::web
