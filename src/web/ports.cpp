#include "dell2mqtt/web/ports.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

namespace dell2mqtt::web {
namespace {

Response describe(const bridge::Probe::Outcome& found) {
  if (!found.failure.empty()) return error(200, "not_found", found.failure);
  Json display{{"id", found.id}, {"model", found.model}, {"port", found.port}};
  if (!found.serial_number.empty()) display["serial_number"] = found.serial_number;
  return {.body = dump({{"status", "ok"}, {"configuration", found.configuration}, {"display", display}})};
}

}  // namespace

std::map<std::filesystem::path, std::string> Ports::users() const {
  std::map<std::filesystem::path, std::string> users;
  for (const auto& display : bridge_.displays()) {
    const auto& port = display->config().port;
    std::error_code ignored;
    if (port.scheme == link::Address::Scheme::Serial)
      users[std::filesystem::canonical(port.location, ignored)] = display->config().id;
  }
  return users;
}

Response Ports::list() const {
  const auto users = this->users();
  auto ports = Json::array();
  for (const auto& [device, name] : lister_()) {
    const auto user = users.find(device);
    ports.push_back({{"port", name.string()},
                     {"device", device.string()},
                     {"display", user == users.end() ? Json() : Json(user->second)}});
  }
  return {.body = dump(ports)};
}

void Ports::probe(std::string_view body, const Respond& respond) {
  const auto wanted = parse_flat_object(body).value("port", Json());
  const auto ports = lister_();
  const auto port = std::ranges::find_if(ports, [&](const auto& entry) {
    return wanted == entry.first.string() || wanted == entry.second.string();
  });
  const auto users = this->users();
  if (port == ports.end()) {
    respond(error(403, "forbidden",
                  R"(only one of the listed serial ports can be probed, as {"port": "/dev/ttyUSB0"})"));
  } else if (users.contains(port->first)) {
    respond(error(409, "busy", fmt::format("the display {} is on that port", users.at(port->first))));
  } else if (probe_) {
    respond(error(409, "busy", "another port is being probed; try again in a few seconds"));
  } else {
    probe_.emplace(loop_, link::Address{.location = port->second}, std::nullopt, bridge_.config().catalog,
                   [this, respond](const auto& outcome) {
                     respond(describe(outcome));
                     probe_.reset();
                   });
  }
}

}  // namespace dell2mqtt::web
