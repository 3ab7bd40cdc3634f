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
  void display_changed(const bridge::DisplayTopics& display) override { feed_.display_changed(display); }
  void display_leaving(const bridge::DisplayTopics& display) override;
  void reloaded() override;
  void broker_changed() override { feed_.bridge_changed(); }

  void add_bridge_routes(Routes& routes);
  void add_display_routes(Routes& routes);

  bridge::Bridge& bridge_;
  bridge::Reloader* reloader_;
  ChangeFeed feed_;
  Traces traces_;
  Verification verification_;
  ConfigEditor editor_;
  Ports ports_;
  EsphomePorts esphome_ports_;
  ModelList models_;
};

}  // namespace dell2mqtt::web
