#pragma once

#include "dell2mqtt/web/editor.hpp"
#include "dell2mqtt/web/esphome_ports.hpp"
#include "dell2mqtt/web/feed.hpp"
#include "dell2mqtt/web/models.hpp"
#include "dell2mqtt/web/ports.hpp"
#include "dell2mqtt/web/routes.hpp"
#include "dell2mqtt/web/traces.hpp"
#include "dell2mqtt/web/verification.hpp"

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
  Feed feed_;
  Traces traces_;
  Verification verification_;
  Editor editor_;
  Ports ports_;
  EsphomePorts esphome_ports_;
  Models models_;
};

}  // namespace dell2mqtt::web
