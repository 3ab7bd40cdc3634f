#pragma once

#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/link/connection.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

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
