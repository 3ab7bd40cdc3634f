#include "web/api/values.hpp"

#include <fmt/core.h>

namespace dell2mqtt::web {
namespace {

using display::Code;

Response failure(Code code, std::string_view message) {
  return error(http_status(code), to_string(code), message);
}

Response plain(std::string text) { return {.body = std::move(text), .type = "text/plain"}; }

}  // namespace

unsigned http_status(Code code) {
  switch (code) {
    case Code::ReadOnly:
    case Code::InvalidValue: return 400;
    case Code::Forbidden: return 403;
    case Code::UnknownSetting: return 404;
    case Code::NotOn: return 409;
    case Code::TooLarge: return 413;
    case Code::Busy: return 429;
    case Code::Refused:
    case Code::NotApplied: return 502;
    case Code::Offline: return 503;
    case Code::Timeout: break;
  }
  return 504;
}

Response value_of(const display::Display& display, const std::string& key) {
  if (key == "availability") return plain(display.is_online() ? "online" : "offline");
  const auto& store = display.store();
  const auto* setting = store.model().find(key);
  if (!setting && key != catalog::kScene && key != "signal")
    return failure(Code::UnknownSetting, catalog::unknown_setting(store.model(), key));
  if (setting && !setting->has_state()) {
    return failure(Code::InvalidValue, fmt::format("{} is a {}, and has no value; to set it, use POST", key,
                                                   to_string(setting->kind)));
  }
  if (!display.is_online())
    return failure(Code::Offline, "the display is offline: " + display.offline_reason().reason);
  if (setting) return plain(catalog::to_text(store.shown(*setting)));
  return plain(catalog::to_text(key == "signal" ? store.signal() : display.scene()));
}

}  // namespace dell2mqtt::web
