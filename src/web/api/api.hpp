#pragma once

#include "web/api/change_feed.hpp"
#include "web/api/configuration.hpp"
#include "web/api/models.hpp"
#include "web/api/ports.hpp"
#include "web/api/traces.hpp"
#include "web/api/verification.hpp"
#include "web/http/routes.hpp"

namespace dell2mqtt::web {

/// The routes that show and change the bridge and its displays. docs/console.md lists them.
class Api : private bridge::Watcher {
 public:
  Api(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader, PortLister ports);
  ~Api() override;
  Api(const Api&) = delete;
  Api& operator=(const Api&) = delete;

  void add_routes(Routes& routes);

  std::function<void()> on_reload;

 private:
  void display_changed(const bridge::DisplayTopics& display) override;
  std::uint64_t command_taken(const bridge::DisplayTopics& display, const display::Command& command) override;
  void command_ended(const bridge::DisplayTopics& display, const display::Result& result) override;
  void value_changed(const bridge::DisplayTopics& display, const catalog::Setting& setting) override;
  void display_leaving(const bridge::DisplayTopics& display) override;
  void reloaded() override;
  void broker_changed() override { feed_.bridge_changed(); }

  void add_bridge_routes(Routes& routes);
  void add_display_routes(Routes& routes);
  Response start_verify(bridge::DisplayTopics& display, const Request& request);

  bridge::Bridge& bridge_;
  bridge::Reloader* reloader_;
  Activity activity_;
  std::uint64_t verify_entry_ = 0;  ///< In the activity, while `verify` runs.
  ChangeFeed feed_;
  Traces traces_;
  Verification verification_;
  ConfigEditor editor_;
  Ports ports_;
  EsphomePorts esphome_ports_;
  ModelList models_;
};

}  // namespace dell2mqtt::web
