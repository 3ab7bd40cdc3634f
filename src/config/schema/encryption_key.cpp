#include "config/schema/encryption_key.hpp"

#include <nlohmann/json.hpp>

#include "config/schema/readers.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::config {
namespace {

constexpr auto kKeyName = "encryption_key";
constexpr auto kKeyFileName = "encryption_key_file";

/// Nothing for any other port, or for an invalid one, which read_port() reports.
std::optional<link::Address> esphome_in(const std::string& text) try {
  const auto address = link::parse_address(text);
  return address.scheme == link::Address::Scheme::Esphome ? std::optional(address) : std::nullopt;
} catch (const UsageError&) {
  return std::nullopt;
}

std::optional<link::Address> esphome_at(const Json& keys) {
  const auto port = keys.value("port", Json());
  return port.is_string() ? esphome_in(port.get<std::string>()) : std::nullopt;
}

}  // namespace

std::string read_encryption_key(const Entry& entry, const Display& display) {
  const auto* file = entry.section.find(kKeyFileName);
  if (entry.node && file)
    file->fail("give the key only once: in the port, as encryption_key or in this file");
  if (!entry.node && !file) return display.port.key;
  return read_at(file ? *file : *entry.node, [&](const std::string& text) {
    // This looks like the key itself, and the error for a missing file would put it in the log.
    if (file && trim(text).ends_with('='))
      throw UsageError("this takes the name of a file; give the key itself as encryption_key");
    const auto key = file ? read_text_file(read_path(*file, entry.environment)) : text;
    if (file && key.find_first_not_of(" \n") == std::string::npos) throw UsageError("this file is empty");
    return link::with_key(display.port, key).key;
  });
}

void copy_keys_from_urls(yaml::Node& root) {
  using Type = yaml::Node::Type;
  const auto displays = std::ranges::find(root.children, "displays", &yaml::Node::key);
  if (displays == root.children.end()) return;
  for (auto& display : displays->children) {
    const auto* port = display.type == Type::Map ? display.find("port") : nullptr;
    const auto address = port ? esphome_in(port->scalar) : std::nullopt;
    if (!address || address->key.empty() || display.find(kKeyName)) continue;
    auto key = *port;
    key.key = kKeyName;
    key.scalar = address->key;
    std::erase_if(display.children, [](const yaml::Node& blank) { return blank.key == kKeyName; });
    display.children.push_back(std::move(key));
  }
}

bool takes_saved_key(const yaml::Node& display) {
  const auto* port = display.find("port");
  return !display.find(kKeyFileName) && (!port || esphome_in(port->scalar));
}

void prepare_encryption_key(Json& keys, const Json& former) {
  if (keys.value(kKeyName, Json()) == kSecretMask) keys.erase(kKeyName);
  const auto address = esphome_at(keys);
  if (address && !address->key.empty() && keys.value(kKeyName, Json(address->key)) == address->key) {
    keys["port"] = to_string(*address);
    keys[kKeyName] = address->key;
  }
  // The handshake doesn't give the key away, so it may follow the device to a new address.
  const bool may_have_one = address || !keys.contains("port");
  if (!keys.contains(kKeyName) && former.contains(kKeyName) && may_have_one)
    keys[kKeyName] = former[kKeyName];
  if (keys.value(kKeyName, Json()) == Json("")) keys.erase(kKeyName);
}

}  // namespace dell2mqtt::config
