#include "dell2mqtt/web/esphome_ports.hpp"

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/esphome/serial_proxy.hpp"

namespace dell2mqtt::web {

link::Address address_in(const Json& body) {
  const auto text_at = [&](const char* name) {
    const auto value = body.value(name, Json());
    return value.is_string() ? value.get<std::string>() : "";
  };
  return link::with_key(link::parse_address(text_at("port")), text_at("encryption_key"));
}

void EsphomePorts::list(const Request& request, const Respond& respond) try {
  if (!bridge_.config().web.edit) {
    respond(error(403, "forbidden", "the console reaches a network address only with web.edit"));
  } else if (connection_) {
    respond(error(409, "busy", "another device is being asked; try again in a few seconds"));
  } else {
    device_ = address_in(parse_body(request));
    if (device_.scheme != link::Address::Scheme::Esphome)
      throw UsageError("the port must start with esphome://");
    respond_ = respond;
    connection_ = link::connect_esphome(loop_, device_, std::nullopt, *this);
  }
} catch (const UsageError& fault) {
  respond(error(400, "invalid_value", fault.what()));
}

void EsphomePorts::ports_listed(const std::vector<std::string>& names) {
  auto ports = Json::array();
  for (const auto& name : names) {
    device_.port_name = name;
    ports.push_back({{"name", name}, {"port", to_string(device_)}, {"display", nullptr}});
  }
  for (const auto& display : bridge_.displays()) {
    const auto& port = display->config().port;
    if (port.location != device_.location || port.port != device_.port) continue;
    if (const auto place = esphome::find_port(names, port.port_name))
      ports[*place]["display"] = display->config().id;
  }
  finish({.body = dump({{"status", "ok"}, {"ports", ports}})});
}

void EsphomePorts::finish(Response response) {
  connection_.reset();
  std::exchange(respond_, {})(std::move(response));
}

}  // namespace dell2mqtt::web
