#pragma once

#include "dell2mqtt/bridge/reloader.hpp"
#include "dell2mqtt/web/broker_check.hpp"
#include "dell2mqtt/web/ports.hpp"
#include "dell2mqtt/web/routes.hpp"

namespace dell2mqtt::web {

/// The routes under /api/configuration/, which all need `web.edit`.
class Editor {
 public:
  Editor(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader, PortLister ports)
      : loop_(loop),
        bridge_(bridge),
        reloader_(reloader),
        ports_(std::move(ports)),
        broker_check_(loop, bridge) {}

  void add_routes(Routes& routes);

 private:
  config::Edit edit_for(config::Edit::Part part, const Routes::Call& call) const;
  void save(config::Edit edit, const Respond& respond);
  void save_display(const config::Edit& edit, const Respond& respond);
  void remove(config::Edit edit, const Respond& respond);
  void test_broker(config::Edit edit, const Respond& respond);

  loop::Loop& loop_;
  bridge::Bridge& bridge_;
  bridge::Reloader* reloader_;
  PortLister ports_;
  BrokerCheck broker_check_;
  std::optional<loop::Job> trying_;
};

}  // namespace dell2mqtt::web
