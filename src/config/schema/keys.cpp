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
          .flag("--server", &Flags::server)
          .help("The broker: mqtt://, mqtts://, ws:// or wss://, or just host[:port]."),
      Row("mqtt.client_id", Broker, field<kMqtt, &Options::client_id>, read_label)
          .help("Only for a broker that dictates it."),
      Row("mqtt.username", Broker, field<kMqtt, &Options::username>, read_label)
          .help("The name with which the bridge logs in to the broker."),
      Row("mqtt.password", Broker, field<kMqtt, &Options::password>, read_broker_password, Kind::Secret)
          .help("The broker's password. Quote one that has a # or starts with a symbol."),
      Row("mqtt.password_file", Broker, Kind::SecretFile)
          .file()
          .help("A file that holds the broker's password."),
      Row("mqtt.base_topic", Broker, field<kTopics, &Topics::base>, read_topic)
          .help("The start of every topic. The default is dell2mqtt."),
      Row("mqtt.ca_file", Broker, field<kMqtt, &Options::ca_file>, read_tls_file)
          .file()
          .help("The certificates to trust, in place of the system's."),
      Row("mqtt.cert_file", Broker, field<kMqtt, &Options::cert_file>, read_tls_file)
          .file()
          .help("A client certificate, for a broker that wants one."),
      Row("mqtt.key_file", Broker, field<kMqtt, &Options::key_file>, read_key_file)
          .file()
          .help("The client certificate's key, unencrypted."),
      Row("mqtt.verify", Broker, field<kMqtt, &Options::verify>, &Node::boolean)
          .help("Whether the broker's certificate is checked. The default is true."),
      Row("mqtt.heartbeat", Broker, field<kMqtt, &Options::heartbeat>, &Node::boolean)
          .help("A tiny packet each second. Turn it off on a metered link."),
      Row("mqtt.links", InPlace, field<&Config::links>, read_links)
          .help("The links between Mosquitto brokers that carry commands."),

      Row("homeassistant.enabled", Broker, field<&Config::homeassistant>, &Node::boolean)
          .help("Whether displays are announced. The default is true."),
      Row("homeassistant.discovery_prefix", Broker, field<kTopics, &Topics::discovery_prefix>, read_topic)
          .help("The default is homeassistant."),
      Row("homeassistant.status_topic", Broker, field<kTopics, &Topics::status_topic>, read_topic)
          .help("Home Assistant's birth topic, if you have changed that."),

      Row("web.listen", Restart, field<kWeb, &Web::listen>, read_listen)
          .help("The console's address, such as 0.0.0.0:8232. Without one it is off."),
      Row("web.password", InPlace, field<kWeb, &Web::password>, read_web_password, Kind::Secret)
          .help("The console's password."),
      Row("web.password_file", InPlace, Kind::SecretFile)
          .file()
          .help("A file that holds the console's password."),
      Row("web.password_hash", InPlace, field<kWeb, &Web::password_hash>, read_password_hash, Kind::Secret)
          .help("The password as the console saves it."),
      Row("web.token", InPlace, field<kWeb, &Web::token>, read_token, Kind::Secret)
          .help("A second credential, which may read states and metrics, and send commands."),
      Row("web.token_file", InPlace, Kind::SecretFile).file().help("A file that holds the token."),
      Row("web.token_hash", InPlace, field<kWeb, &Web::token_hash>, read_token_hash, Kind::Secret)
          .help("The token as the console saves it."),
      Row("web.trusted_proxy", Restart, field<kWeb, &Web::trusted_proxy>, read_proxy)
          .help("The only IP address that may use the console."),
      Row("web.url", Restart, field<kWeb, &Web::url>, read_url)
          .help("The console's address in a browser, for Home Assistant's links."),
      Row("web.frame_ancestors", InPlace, field<kWeb, &Web::frame_ancestors>, read_origins)
          .help("The sites that may show the console in a frame."),
      Row("web.edit", InPlace, field<kWeb, &Web::edit>, &Node::boolean)
          .help("Whether the console may change the configuration."),

      Row("bridge_id", Restart, field<kTopics, &Topics::bridge_id>, read_bridge_id)
          .note("by default the first display's id")
          .help("Names this bridge's own topics. The default is the first display's id."),
      Row("log_level", InPlace, field<&Config::log_level>, read_log_level)
          .flag("--log-level", &Flags::log_level)
          .help("trace, debug, info, warning or error."),
      Row("models_dir", InPlace, field<&Config::models_dir>, read_models_dir)
          .flag("--models-dir", &Flags::models_dir)
          .file()
          .help("A folder of your own model files."),
      Row("state_dir", InPlace, field<&Config::state_dir>, read_state_dir)
          .file()
          .help("The folder in which the console saves."),
      Row("displays", InPlace, field<&Config::displays>, read_displays, Kind::Displays)
          .help("The displays, by id: up to 64 of a-z, 0-9, _ and -."),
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
          .flag("--model", &Flags::model, MakesDisplay)
          .help("Its model. The command dell2mqtt models lists them."),
      Row("port", Port, field<&Display::port>, read_port)
          .flag("--port", &Flags::port, MakesDisplay)
          .help("A serial port, tcp://host:port, rfc2217://host:port or esphome://host."),
      Row("encryption_key", Port, field<&Display::port, &link::Address::key>, read_encryption_key,
          Kind::Secret)
          .help("An ESPHome device's key."),
      Row("encryption_key_file", Port, Kind::SecretFile)
          .file()
          .flag("--encryption-key-file", &Flags::encryption_key_file, MakesDisplay)
          .help("A file that holds an ESPHome device's key."),
      Row("name", InPlace, field<&Display::name>, read_name)
          .help("Its name for people. The default is made from its id."),
      Row("area", InPlace, field<&Display::area>, read_label).help("The room or the area that it is in."),
      Row("baud", Port, field<&Display::baud>, read_baud)
          .flag("--baud", &Flags::baud)
          .help("The line's speed, in place of the model's."),
      Row("groups", InPlace, field<&Display::groups>, read_groups)
          .help("The groups whose commands it takes."),
      Row("allow", InPlace, field<kUnit, &Unit::allow>, read_allow)
          .flag("--allow", &Flags::allow, Adds)
          .help("Guarded things to enable, such as factory_reset, change_password or raw."),
      Row("sources", InPlace, field<kUnit, &Unit::source_names>, read_sources)
          .help("Your names for its inputs, such as HDMI-A: Apple TV."),
      Row("hidden_sources", InPlace, field<kUnit, &Unit::hidden_sources>, read_hidden_sources)
          .help("The inputs to leave out of lists."),
      Row("scenes", InPlace, field<kUnit, &Unit::scenes>, read_scenes)
          .help("Values under a name, such as Film: {power: ON, source: HDMI-A}."),
      Row("silent_standby", InPlace, field<&Display::silent_standby>, read_silent_standby)
          .flag("--silent-standby", &Flags::silent_standby)
          .help("True if it answers nothing in standby."),
      Row("serial_number", InPlace, field<&Display::serial_number>, read_serial_number)
          .help("The only monitor to drive on this port."),
      Row("timeout", InPlace, field<&Display::timeout>, TimeWithin{10ms, 1min})
          .help("How long to wait for a reply. The default is 1 second."),
      Row("gap", InPlace, field<&Display::gap>, TimeWithin{0s, 5s})
          .help("The pause after each reply. By default it is learned."),
      Row("poll.fast", InPlace, field<&Display::fast_poll>, TimeWithin{10ms, 24h})
          .help("How often power and the source are read. The default is 2 seconds."),
      Row("poll.slow", InPlace, field<&Display::slow_poll>, TimeWithin{10ms, 24h})
          .help("How often the other settings are read. The default is 30 seconds."),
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
