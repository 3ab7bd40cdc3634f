#pragma once

#include <filesystem>
#include <vector>

#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/bridge/probe.hpp"
#include "dell2mqtt/link/connection.hpp"
#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/web/console.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// This machine's serial ports, and a probe of one that is free or, with `web.edit`, of a network address. It
/// opens nothing else, whatever it is asked.
class Ports {
 public:
  Ports(loop::Loop& loop, const bridge::Bridge& bridge, PortLister lister);

  void list(const Respond& respond);
  /// `body` names the "port".
  void probe(std::string_view body, const Respond& respond);

  std::function<void(const std::string& port, const catalog::Model& model)> on_found;

 private:
  struct Port {
    std::string device;
    std::string name;
    std::string display;  ///< The id of the one that is on it, if any.
  };
  using Listing = std::vector<Port>;
  struct Waiter {
    Respond respond;
    std::function<void(const Listing&)> use;
  };

  /// What a worker does to make a listing.
  std::function<Listing()> survey() const;
  /// Requests that come while a listing is being made share it.
  void await_listing(Waiter waiter);
  void give_up();
  static Response describe_listing(const Listing& listing);
  void probe_serial(const Listing& listing, const std::string& wanted, const Respond& respond);
  void probe_network(const Json& body, const Respond& respond);
  /// `display` is the id of the one that is on it, if any.
  void start_probe(link::Address port, const std::string& display, const Respond& respond);

  loop::Loop& loop_;
  const bridge::Bridge& bridge_;
  PortLister lister_;
  std::vector<Waiter> waiters_;
  loop::Timer deadline_;
  std::optional<loop::Job> job_;
  std::optional<bridge::Probe> probe_;
};

/// The address in a request's "port", with its "encryption_key". Throws a UsageError.
link::Address address_in(const Json& body);

/// Asks an ESPHome device which ports it has. It takes none of them.
class EsphomePorts : private link::Connection::Listener {
 public:
  EsphomePorts(loop::Loop& loop, const bridge::Bridge& bridge) : loop_(loop), bridge_(bridge) {}

  void list(const Request& request, const Respond& respond);

 private:
  void ports_listed(const std::vector<std::string>& names) override;
  void failed(const std::string& reason) override { finish(error(200, "not_found", reason)); }
  void opened(const std::string& /*mismatch*/) override {}
  void received(ByteView /*bytes*/) override {}
  void stalled(const std::string& /*reason*/) override {}

  void finish(Response response);

  loop::Loop& loop_;
  const bridge::Bridge& bridge_;
  link::Address device_;
  Respond respond_;
  std::shared_ptr<link::Connection> connection_;
};

}  // namespace dell2mqtt::web
