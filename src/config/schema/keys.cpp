#include "dell2mqtt/config/keys.hpp"

#include "config/schema/encryption_key.hpp"
#include "config/schema/readers.hpp"
#include "config/schema/row.hpp"

namespace dell2mqtt::config {
namespace {

/// The names that each section takes. Those of "" are the sections, and the keys that are in none.
using NamesBySection = std::map<std::string, std::vector<std::string>>;

template <class Owner>
NamesBySection names_by_section(const std::vector<Key<Owner>>& keys) {
  NamesBySection names;
  for (const auto& key : keys) {
    if (!key.section.empty() && !names.contains(key.section)) names[""].push_back(key.section);
    names[key.section].push_back(key.name);
  }
  return names;
}

template <class Owner>
void read_table(const std::vector<Key<Owner>>& keys, const NamesBySection& names, const yaml::Node& top,
                const Environment& environment, Owner& owner) {
  top.allow_only(names.at(""));
  const yaml::Node* checked = &top;
  for (const auto& key : keys) {
    const auto* section = key.section.empty() ? &top : top.find(key.section);
    if (!section) continue;
    if (section != &top && section != checked) section->allow_only(names.at(key.section));
    checked = section;
    if (key.read) key.read({*section, section->find(key.name), environment}, owner);
  }
}

}  // namespace

// A new key takes a field in config.hpp and a row here. tests/config/keys_test.cpp then asks for the rest.
const std::vector<Key<Config>>& bridge_keys() {
  using enum Effect;
  using mqtt::Options;
  using yaml::Node;
  using Row = Row<Config>;
  constexpr auto kMqtt = &Config::mqtt;
  constexpr auto kTopics = &Config::topics;
  constexpr auto kWeb = &Config::web;
  static const std::vector<Key<Config>> keys{
      Row("mqtt.server", Broker, field<kMqtt, &Options::server>, read_server)
          .flag("--server", &Flags::server),
      Row("mqtt.client_id", Broker, field<kMqtt, &Options::client_id>, read_label),
      Row("mqtt.username", Broker, field<kMqtt, &Options::username>, read_label),
      Row("mqtt.password", Broker, field<kMqtt, &Options::password>, read_broker_password, Kind::Secret),
      Row("mqtt.password_file", Broker, Kind::SecretFile).file(),
      Row("mqtt.base_topic", Broker, field<kTopics, &Topics::base>, read_topic),
      Row("mqtt.ca_file", Broker, field<kMqtt, &Options::ca_file>, read_tls_file).file(),
      Row("mqtt.cert_file", Broker, field<kMqtt, &Options::cert_file>, read_tls_file).file(),
      Row("mqtt.key_file", Broker, field<kMqtt, &Options::key_file>, read_key_file).file(),
      Row("mqtt.verify", Broker, field<kMqtt, &Options::verify>, &Node::boolean),
      Row("mqtt.heartbeat", Broker, field<kMqtt, &Options::heartbeat>, &Node::boolean),
      Row("mqtt.links", InPlace, field<&Config::links>, read_links),

      Row("homeassistant.enabled", Broker, field<&Config::homeassistant>, &Node::boolean),
      Row("homeassistant.discovery_prefix", Broker, field<kTopics, &Topics::discovery_prefix>, read_topic),
      Row("homeassistant.status_topic", Broker, field<kTopics, &Topics::status_topic>, read_topic),

      Row("web.listen", Restart, field<kWeb, &Web::listen>, read_listen),
      Row("web.password", InPlace, field<kWeb, &Web::password>, read_web_password, Kind::Secret),
      Row("web.password_file", InPlace, Kind::SecretFile).file(),
      Row("web.password_hash", InPlace, field<kWeb, &Web::password_hash>, read_password_hash, Kind::Secret),
      Row("web.trusted_proxy", Restart, field<kWeb, &Web::trusted_proxy>, read_proxy),
      Row("web.url", Restart, field<kWeb, &Web::url>, read_url),
      Row("web.frame_ancestors", InPlace, field<kWeb, &Web::frame_ancestors>, read_origins),
      Row("web.edit", InPlace, field<kWeb, &Web::edit>, &Node::boolean),

      Row("bridge_id", Restart, field<kTopics, &Topics::bridge_id>, read_bridge_id)
          .note("by default the first display's id"),
      Row("log_level", InPlace, field<&Config::log_level>, read_log_level)
          .flag("--log-level", &Flags::log_level),
      Row("models_dir", InPlace, field<&Config::models_dir>, read_models_dir)
          .flag("--models-dir", &Flags::models_dir)
          .file(),
      Row("state_dir", InPlace, field<&Config::state_dir>, read_state_dir).file(),
      Row("displays", InPlace, field<&Config::displays>, read_displays, Kind::Displays),
  };
  return keys;
}

const std::vector<Key<Display>>& display_keys() {
  using enum Effect;
  using enum Flag::Use;
  using catalog::Unit;
  using Row = Row<Display>;
  constexpr auto kUnit = &Display::unit;
  static const std::vector<Key<Display>> keys{
      Row("model", Model, field<kUnit, &Unit::model>, read_model)
          .flag("--model", &Flags::model, MakesDisplay),
      Row("port", Port, field<&Display::port>, read_port).flag("--port", &Flags::port, MakesDisplay),
      Row("encryption_key", Port, field<&Display::port, &link::Address::key>, read_encryption_key,
          Kind::Secret),
      Row("encryption_key_file", Port, Kind::SecretFile)
          .file()
          .flag("--encryption-key-file", &Flags::encryption_key_file, MakesDisplay),
      Row("name", InPlace, field<&Display::name>, read_name),
      Row("area", InPlace, field<&Display::area>, read_label),
      Row("baud", Port, field<&Display::baud>, read_baud).flag("--baud", &Flags::baud),
      Row("groups", InPlace, field<&Display::groups>, read_groups),
      Row("allow", InPlace, field<kUnit, &Unit::allow>, read_allow).flag("--allow", &Flags::allow, Adds),
      Row("sources", InPlace, field<kUnit, &Unit::source_names>, read_sources),
      Row("hidden_sources", InPlace, field<kUnit, &Unit::hidden_sources>, read_hidden_sources),
      Row("scenes", InPlace, field<kUnit, &Unit::scenes>, read_scenes),
      Row("silent_standby", InPlace, field<&Display::silent_standby>, read_silent_standby)
          .flag("--silent-standby", &Flags::silent_standby),
      Row("serial_number", InPlace, field<&Display::serial_number>, read_serial_number),
      Row("timeout", InPlace, field<&Display::timeout>, TimeWithin{10ms, 1min}),
      Row("gap", InPlace, field<&Display::gap>, TimeWithin{0s, 5s}),
      Row("poll.fast", InPlace, field<&Display::fast_poll>, TimeWithin{10ms, 24h}),
      Row("poll.slow", InPlace, field<&Display::slow_poll>, TimeWithin{10ms, 24h}),
  };
  return keys;
}

void read_keys(const yaml::Node& root, const Environment& environment, Config& config) {
  static const auto names = names_by_section(bridge_keys());
  read_table(bridge_keys(), names, root, environment, config);
}

void read_keys(const yaml::Node& entry, const Environment& environment, Display& display) {
  static const auto names = names_by_section(display_keys());
  read_table(display_keys(), names, entry, environment, display);
}

}  // namespace dell2mqtt::config
