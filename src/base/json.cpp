#include "dell2mqtt/base/json.hpp"

#include <nlohmann/json.hpp>

namespace dell2mqtt {

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json parse_flat_object(std::string_view payload) {
  const auto is_flat = [](int depth, SortedJson::parse_event_t /*event*/, SortedJson& /*value*/) {
    return depth <= 1;
  };
  const auto parsed = SortedJson::parse(payload, is_flat, false);
  Json::object_t entries;
  if (!parsed.is_object()) return entries;
  for (const auto& [key, value] : parsed.get_ref<const SortedJson::object_t&>()) {
    if (value.is_primitive()) entries.emplace_back(key, value);
  }
  return entries;
}

}  // namespace dell2mqtt
