#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {
namespace {

Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json masked(const std::string& password) { return or_null(password.empty() ? "" : "********"); }

Json describe(const Display& display) {
  return {{"model", display.unit.model->id},
          {"port", link::to_string(display.port)},
          {"name", display.name},
          {"area", or_null(display.area)},
          {"baud", display.baud},
          {"groups", display.groups},
          {"allow", display.unit.allow},
          {"sources", display.unit.source_names},
          {"silent_standby", display.silent_standby},
          {"serial_number", or_null(display.serial_number)},
          {"timeout", to_seconds(display.timeout)},
          {"poll", {{"fast", to_seconds(display.fast_poll)}, {"slow", to_seconds(display.slow_poll)}}}};
}

}  // namespace

std::string to_json(const Config& config) {
  const auto& broker = config.mqtt;
  Json::object_t displays;
  displays.reserve(config.displays.size());
  for (const auto& display : config.displays) displays.emplace_back(display.id, describe(display));

  const Json json{
      {"mqtt",
       {{"server", mqtt::to_string(broker.server)},
        {"client_id", or_null(broker.client_id)},
        {"username", or_null(broker.username)},
        {"password", masked(broker.password)},
        {"base_topic", config.topics.base},
        {"ca_file", or_null(broker.ca_file)},
        {"cert_file", or_null(broker.cert_file)},
        {"key_file", or_null(broker.key_file)},
        {"verify", broker.verify},
        {"heartbeat", broker.heartbeat}}},
      {"homeassistant",
       {{"enabled", config.homeassistant},
        {"discovery_prefix", config.topics.discovery_prefix},
        {"status_topic", or_null(config.topics.status_topic)}}},
      {"web",
       {{"listen", or_null(config.web.listen ? to_string(*config.web.listen) : "")},
        {"password", masked(config.web.password)},
        {"trusted_proxy", or_null(config.web.trusted_proxy)},
        {"url", or_null(config.web.url)}}},
      {"bridge_id", config.topics.bridge_id},
      {"log_level", config.log_level},
      {"models_dir", or_null(config.models_dir)},
      {"displays", std::move(displays)},
  };
  return dump(json, 2);
}

}  // namespace dell2mqtt::config
