#include "dell2mqtt/verify/neighbour.hpp"

namespace dell2mqtt::verify {

using catalog::Setting;
using catalog::Value;

Value neighbour_of(const catalog::Unit& unit, const Setting& setting, const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value)) {
    const auto [min, max, step] = *setting.range;
    return *number == min ? min + step : min + (*number - min - 1) / step * step;
  }
  const auto* present = setting.option(catalog::to_text(value));
  const auto count = setting.options.size();
  for (std::size_t ahead = 1; present && ahead < count; ++ahead) {
    const auto& option =
        setting.options[(static_cast<std::size_t>(present - setting.options.data()) + ahead) % count];
    if (unit.has(setting, option) && setting.can_set(option.label)) return option.label;
  }
  return {};
}

}  // namespace dell2mqtt::verify
