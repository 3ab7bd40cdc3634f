#include "dell2mqtt/base/json.hpp"

#include <nlohmann/json.hpp>

namespace dell2mqtt {
namespace {

SortedJson parse_down_to(int deepest, std::string_view payload) {
  const auto is_kept = [deepest](int depth, SortedJson::parse_event_t /*event*/, SortedJson& /*value*/) {
    return depth <= deepest;
  };
  return SortedJson::parse(payload, is_kept, false);
}

}  // namespace

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json parse_flat_object(std::string_view payload) {
  const auto parsed = parse_down_to(1, payload);
  Json::object_t entries;
  if (!parsed.is_object()) return entries;
  for (const auto& [key, value] : parsed.get_ref<const SortedJson::object_t&>()) {
    if (value.is_primitive()) entries.emplace_back(key, value);
  }
  return entries;
}

std::vector<std::string> keys_under(const std::string& name, std::string_view payload) {
  const auto parsed = parse_down_to(2, payload);
  std::vector<std::string> keys;
  const auto found = parsed.find(name);
  if (found == parsed.end() || !found->is_object()) return keys;
  for (const auto& entry : found->items()) keys.push_back(entry.key());
  return keys;
}

}  // namespace dell2mqtt
