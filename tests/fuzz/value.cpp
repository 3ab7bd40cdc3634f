#include "dell2mqtt/catalog/input.hpp"
#include "fuzz.hpp"

using namespace dell2mqtt;

// Two bytes choose a model and a setting, and the rest is the payload.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) return 0;
  const auto& model = fuzz::model(data[0]);
  const auto& setting = model.settings[data[1] % model.settings.size()];
  const auto input =
      catalog::parse_input({&model, {{"HDMI-A", "TV"}}}, setting, fuzz::text_of({data + 2, size - 2}));

  if (const auto* invalid = std::get_if<catalog::Invalid>(&input)) {
    fuzz::require(is_utf8(invalid->message), "an error is UTF-8");
  }
  const auto* value = std::get_if<catalog::Value>(&input);
  if (value && setting.read && !setting.block) {
    fuzz::require(decode(setting, encode(setting, *value)) == *value,
                  "a value that is taken is in the table");
  }
  return 0;
}
