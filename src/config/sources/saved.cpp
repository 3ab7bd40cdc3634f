#include "dell2mqtt/config/saved.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::config {
namespace {

constexpr int kSavedVersion = 1;

void fill_node(yaml::Node& node, const Json& json, const std::string& file, const std::string& path) {
  using Type = yaml::Node::Type;
  node.file = yaml::make_source(file + ": " + path, path);
  if (json.is_object()) {
    node.type = Type::Map;
    for (const auto& [key, value] : json.get_ref<const Json::object_t&>())
      fill_node(node.children.emplace_back(yaml::Node{.key = key}), value, file,
                path + '.' + printable(key, 70));
  } else if (json.is_array()) {
    node.type = Type::List;
    for (const auto& item : json)
      fill_node(node.children.emplace_back(yaml::Node{.key = node.key}), item, file, path);
  } else {
    node.type = Type::Scalar;
    node.scalar = json.is_string() ? json.get<std::string>() : dump(json);
  }
}

void drop_nulls(Json& json) {
  if (!json.is_structured()) return;
  for (auto item = json.begin(); item != json.end();) {
    drop_nulls(*item);
    item = item->is_null() ? json.erase(item) : std::next(item);
  }
}

}  // namespace

Json parse_keys(std::string_view text, const std::string& what) {
  const auto check_depth = [&](int depth, Json::parse_event_t /*event*/, const Json& /*value*/) {
    constexpr int kDeepest = 6;
    if (depth > kDeepest) throw UsageError(what + " is nested too deeply");
    return true;
  };
  auto json = Json::parse(text, check_depth, false);
  if (!json.is_object()) throw UsageError(what + " isn't a whole JSON object");
  drop_nulls(json);
  return json;
}

Json read_saved(const std::filesystem::path& file) {
  std::error_code error;
  if (std::filesystem::symlink_status(file, error).type() == std::filesystem::file_type::not_found) return {};
  const auto damaged =
      file.string() +
      " is damaged, and is kept as it is; repair it, or move it away and restart to begin afresh. It";
  auto keys = parse_keys(read_file_bytes(file), damaged);
  const auto version = keys.value("version", Json());
  if (!version.is_number_unsigned() || version == 0) throw UsageError(damaged + " has no version");
  if (version > kSavedVersion) {
    throw UsageError(fmt::format("{} has version {}, so a newer dell2mqtt saved it; upgrade this one",
                                 file.string(), dump(version)));
  }
  keys.erase("version");
  for (const auto* name : {"mqtt", "homeassistant", "web", "displays"}) {
    if (keys.contains(name) && !keys[name].is_object())
      throw UsageError(fmt::format("{}s \"{}\" is no object", damaged, name));
  }
  return keys;
}

std::string saved_text(const Json& keys) {
  Json file{{"version", kSavedVersion}};
  file.update(keys);
  auto text = dump(file, 2) + '\n';
  if (text.size() > kLargestFile) throw UsageError("the saved file would be larger than the limit of 4 MiB");
  return text;
}

yaml::Node to_tree(const Json& keys, const std::string& file) {
  yaml::Node root{.type = yaml::Node::Type::Map};
  if (!keys.is_object()) return root;
  for (const auto& [key, value] : keys.get_ref<const Json::object_t&>())
    fill_node(root.children.emplace_back(yaml::Node{.key = key}), value, file, printable(key));
  return root;
}

}  // namespace dell2mqtt::config
