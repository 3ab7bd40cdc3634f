#include "dell2mqtt/discovery/yaml_writer.hpp"

#include <cctype>

#include <nlohmann/json.hpp>
#include <yaml-cpp/emitter.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::discovery {
namespace {

/// yaml-cpp would leave "yes", "1.5" and "12:30" bare, which Home Assistant reads as other things than text.
bool is_safe_bare(const std::string& text) {
  const auto word = lower(text);
  return !word.empty() && std::isalpha(static_cast<unsigned char>(word[0])) && !parse_bool(word) &&
         word != "null" &&
         word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.-: ") == std::string::npos;
}

void write(YAML::Emitter& out, const Json& json) {
  if (json.is_object()) {
    out << YAML::BeginMap;
    for (const auto& [key, value] : json.get_ref<const Json::object_t&>()) write(out << key, value);
    out << YAML::EndMap;
  } else if (json.is_array()) {
    out << YAML::BeginSeq;
    for (const auto& item : json) write(out, item);
    out << YAML::EndSeq;
  } else if (json.is_string()) {
    const auto& text = json.get_ref<const std::string&>();
    out << (is_safe_bare(text) ? YAML::Auto : YAML::DoubleQuoted) << text;
  } else {
    out << dump(json);
  }
}

}  // namespace

std::string to_yaml_entry(const Json& entry) {
  YAML::Emitter out;
  write(out, entry);
  return "  - " + join(split(out.c_str(), '\n'), "\n    ") + '\n';
}

}  // namespace dell2mqtt::discovery
