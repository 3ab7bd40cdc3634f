#include "dell2mqtt/config/changes.hpp"

#include <tuple>

namespace dell2mqtt::config {

std::vector<std::string> keys_needing_restart(const Config& running, const Config& next) {
  std::vector<std::string> keys;
  const auto check = [&](const char* key, auto section, auto member) {
    if (running.*section.*member != next.*section.*member) keys.emplace_back(key);
  };
  check("mqtt.server", &Config::mqtt, &mqtt::Options::server);
  check("mqtt.client_id", &Config::mqtt, &mqtt::Options::client_id);
  check("mqtt.username", &Config::mqtt, &mqtt::Options::username);
  check("mqtt.password", &Config::mqtt, &mqtt::Options::password);
  check("mqtt.ca_file", &Config::mqtt, &mqtt::Options::ca_file);
  check("mqtt.cert_file", &Config::mqtt, &mqtt::Options::cert_file);
  check("mqtt.key_file", &Config::mqtt, &mqtt::Options::key_file);
  check("mqtt.verify", &Config::mqtt, &mqtt::Options::verify);
  check("mqtt.heartbeat", &Config::mqtt, &mqtt::Options::heartbeat);
  check("mqtt.base_topic", &Config::topics, &Topics::base);
  if (running.homeassistant != next.homeassistant) keys.emplace_back("homeassistant.enabled");
  check("homeassistant.discovery_prefix", &Config::topics, &Topics::discovery_prefix);
  check("homeassistant.status_topic", &Config::topics, &Topics::status_topic);
  check("web.listen", &Config::web, &Web::listen);
  check("web.password", &Config::web, &Web::password);
  check("web.trusted_proxy", &Config::web, &Web::trusted_proxy);
  check("web.url", &Config::web, &Web::url);
  check("bridge_id (by default the first display's id)", &Config::topics, &Topics::bridge_id);
  return keys;
}

Change compare(const Display& running, const Display& next) {
  const auto workings = [](const Display& d) {
    return std::tie(d.port, d.baud, d.timeout, d.fast_poll, d.slow_poll, d.silent_standby, d.serial_number,
                    d.unit.allow, d.unit.source_names, *d.unit.model);
  };
  const auto labels = [](const Display& d) { return std::tie(d.name, d.area, d.groups); };
  if (workings(running) != workings(next)) return Change::Other;
  return labels(running) == labels(next) ? Change::None : Change::Labels;
}

}  // namespace dell2mqtt::config
