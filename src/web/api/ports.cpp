#include "web/api/ports.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/esphome/serial_proxy.hpp"

namespace dell2mqtt::web {
namespace {

constexpr Duration kListingTime = 5s;

Response probe_response(const bridge::Probe::Outcome& found) {
  if (!found.failure.empty()) return error(200, "not_found", found.failure);
  Json display{{"id", found.id}, {"model", found.model}, {"port", found.port}};
  if (!found.serial_number.empty()) display["serial_number"] = found.serial_number;
  return {.body = dump({{"status", "ok"},
                        {"configuration", found.configuration},
                        {"display", display},
                        {"on", found.is_on},
                        {"other_models", found.other_models}})};
}

}  // namespace

Ports::Ports(loop::Loop& loop, const bridge::Bridge& bridge, PortLister lister)
    : loop_(loop), bridge_(bridge), lister_(std::move(lister)), deadline_(loop, [this] { give_up(); }) {}

std::function<Ports::Listing()> Ports::survey() const {
  std::map<std::string, std::string> ids;
  for (const auto& display : bridge_.displays()) {
    const auto& port = display->config().port;
    if (port.scheme == link::Address::Scheme::Serial) ids[port.location] = display->config().id;
  }
  return [lister = lister_, ids = std::move(ids)] {
    std::error_code ignored;
    std::map<std::filesystem::path, std::string> users;
    for (const auto& [location, id] : ids) users[std::filesystem::canonical(location, ignored)] = id;
    Listing listing;
    for (const auto& [device, name] : lister()) listing.push_back({device, name, users[device]});
    return listing;
  };
}

void Ports::await_listing(Waiter waiter) {
  if (waiters_.empty()) deadline_.after(kListingTime);
  waiters_.push_back(std::move(waiter));
  if (job_) return;
  job_.emplace(loop_, survey(), [this](const Listing& listing) {
    job_.reset();
    deadline_.cancel();
    for (const auto& each : std::exchange(waiters_, {})) each.use(listing);
  });
}

void Ports::give_up() {
  for (const auto& waiter : std::exchange(waiters_, {})) {
    waiter.respond(error(503, "timeout",
                         "listing the ports hangs; is a display's port on a file system that is stuck?"));
  }
}

Response Ports::describe_listing(const Listing& listing) {
  auto ports = Json::array();
  for (const auto& [device, name, display] : listing) {
    ports.push_back(
        {{"port", name}, {"device", device}, {"display", display.empty() ? Json() : Json(display)}});
  }
  return {.body = dump(ports)};
}

void Ports::list(const Respond& respond) {
  await_listing({respond, [respond](const Listing& listing) { respond(describe_listing(listing)); }});
}

void Ports::probe(std::string_view body, const Respond& respond) {
  const auto keys = parse_flat_object(body);
  const auto port = keys.value("port", Json());
  const auto wanted = port.is_string() ? port.get<std::string>() : "";
  if (wanted.find("://") != std::string::npos && bridge_.config().web.edit) {
    probe_network(keys, respond);
    return;
  }
  await_listing(
      {respond, [this, wanted, respond](const Listing& listing) { probe_serial(listing, wanted, respond); }});
}

void Ports::probe_serial(const Listing& listing, const std::string& wanted, const Respond& respond) {
  const auto port = std::ranges::find_if(listing, [&](const Port& each) {
    return !wanted.empty() && (wanted == each.device || wanted == each.name);
  });
  if (port != listing.end()) {
    start_probe({.location = port->name}, port->display, respond);
    return;
  }
  respond(error(403, "forbidden",
                R"(only one of the listed serial ports can be probed, as {"port": "/dev/ttyUSB0"}, or with )"
                "web.edit a network address"));
}

void Ports::probe_network(const Json& body, const Respond& respond) try {
  const auto address = address_in(body);
  const auto user = std::ranges::find_if(bridge_.displays(), [&](const auto& display) {
    const auto& identity = display->config().port_identity;
    return identity == link::network_identity(address) || identity == link::only_port_identity(address);
  });
  start_probe(address, user == bridge_.displays().end() ? "" : (*user)->config().id, respond);
} catch (const UsageError& fault) {
  respond(error(400, "invalid_value", fault.what()));
}

void Ports::start_probe(link::Address port, const std::string& display, const Respond& respond) {
  if (!display.empty()) {
    respond(error(409, "busy", fmt::format("the display {} is on that port", display)));
  } else if (probe_) {
    respond(error(409, "busy", "another port is being probed; try again in a few seconds"));
  } else {
    probe_.emplace(loop_, std::move(port), std::nullopt, bridge_.config().catalog,
                   [this, respond](const auto& outcome) {
                     if (outcome.failure.empty())
                       on_found(outcome.port, bridge_.config().catalog->outline(outcome.model));
                     respond(probe_response(outcome));
                     probe_.reset();
                   });
  }
}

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
