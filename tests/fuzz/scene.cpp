#include <nlohmann/json.hpp>

#include "dell2mqtt/display/json.hpp"
#include "fuzz.hpp"

using namespace dell2mqtt;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const catalog::Unit unit{.model = &fuzz::model("7700fullhd"),
                           .scenes = {{"Film", {{"power", "ON"}, {"volume", "up 2"}}}}};
  const auto payload = fuzz::text_of({data, size});
  const auto command = display::parse_scene(unit, payload).value();
  for (const auto& change : command.changes) {
    const bool is_sound = change.setting->writable() && !change.setting->guarded &&
                          !std::holds_alternative<catalog::Invalid>(change.input);
    fuzz::require(command.rejection || is_sound, "only sound changes are run");
  }

  display::Result result{.failure = command.rejection, .envelope = command.envelope};
  for (const auto& key : command.keys) result.data.emplace_back(key, catalog::Value());
  fuzz::require(nlohmann::json::accept(to_json(result)), "a result is JSON");
  for (const auto& [setting, value] : display::parse_state(unit, payload)) {
    fuzz::require(is_utf8(catalog::to_text(value)), "a restored value is UTF-8");
  }
  return 0;
}
