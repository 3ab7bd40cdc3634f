#pragma once

#include "dell2mqtt/web/editor.hpp"
#include "dell2mqtt/web/feed.hpp"
#include "dell2mqtt/web/models.hpp"
#include "dell2mqtt/web/ports.hpp"
#include "dell2mqtt/web/traces.hpp"
#include "dell2mqtt/web/verification.hpp"

namespace dell2mqtt::web {

/// The routes under /api, for requests that the guard has let in. docs/console.md lists them.
class Api : private bridge::Watcher {
 public:
  Api(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader, PortLister ports);
  ~Api() override;
  Api(const Api&) = delete;
  Api& operator=(const Api&) = delete;

  void answer(const Request& request, const Respond& respond);

  std::function<void()> on_reload;

 private:
  void display_changed(const bridge::DisplayTopics& display) override {
    feed_.display_changed(display.config().id);
  }
  void display_leaving(const bridge::DisplayTopics& display) override;
  void reloaded() override;
  void broker_changed() override { feed_.bridge_changed(); }

  /// `route` is the method and the rest of the path, such as "POST /set". These give nothing for one that
  /// they lack.
  std::optional<Response> answer_for_bridge(const std::string& route);
  std::optional<Response> answer_for(bridge::DisplayTopics& display, const std::string& route,
                                     const Request& request);
  /// False if it isn't one of the bridge's routes that may have to wait.
  bool answer_later(const std::string& route, const Request& request, const Respond& respond);
  void command_group(const std::string& group, const std::string& scene, const Respond& respond);

  bridge::Bridge& bridge_;
  bridge::Reloader* reloader_;
  Feed feed_;
  Traces traces_;
  Verification verification_;
  Editor editor_;
  Ports ports_;
  Models models_;
};

}  // namespace dell2mqtt::web
