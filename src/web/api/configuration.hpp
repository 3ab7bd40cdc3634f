#pragma once

#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/bridge/reloader.hpp"
#include "dell2mqtt/mqtt/changeable_client.hpp"
#include "dell2mqtt/web/http.hpp"
#include "web/api/ports.hpp"
#include "web/http/routes.hpp"

namespace dell2mqtt::web {

// These two show the configuration that is in effect, without its secrets.

/// Each key, and where it comes from.
Response describe_configuration(const bridge::Bridge& bridge);
/// As one YAML file.
Response configuration_file(const bridge::Bridge& bridge);

/// Connects to a broker as the bridge would, says how that went, and leaves. It publishes nothing.
class BrokerTest : private mqtt::Listener {
 public:
  BrokerTest(loop::Loop& loop, const bridge::Bridge& bridge);

  /// It takes the place of one that is under way.
  void start(const config::Config& config, const Respond& respond);

 private:
  void broker_connected() override { finish({}); }
  void broker_failed(const std::string& reason) override { finish(reason); }
  void broker_message(const mqtt::Message& /*message*/) override {}
  void finish(const std::string& failure);

  const bridge::Bridge& bridge_;
  mqtt::ChangeableClient client_;
  loop::Timer deadline_;
  std::string server_;
  Respond respond_;
};

/// The routes under /api/configuration/, which all need `web.edit`.
class ConfigEditor {
 public:
  ConfigEditor(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader, PortLister ports)
      : loop_(loop),
        bridge_(bridge),
        reloader_(reloader),
        ports_(std::move(ports)),
        broker_test_(loop, bridge) {}

  void add_routes(Routes& routes);

 private:
  config::Edit edit_for(config::Edit::Part part, const Routes::Call& call) const;
  void save(config::Edit edit, const Respond& respond);
  void make_token(const Respond& respond);
  void save_display(const Routes::Call& call);
  void forget(const std::string& id, const Respond& respond);
  void remove(config::Edit edit, const Respond& respond);
  void test_broker(config::Edit edit, const Respond& respond);

  loop::Loop& loop_;
  bridge::Bridge& bridge_;
  bridge::Reloader* reloader_;
  PortLister ports_;
  BrokerTest broker_test_;
  std::optional<loop::Job> previewing_;
};

}  // namespace dell2mqtt::web
