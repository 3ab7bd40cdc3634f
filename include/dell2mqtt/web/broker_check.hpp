#pragma once

#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// Connects to a broker as the bridge would, says how that went, and leaves. It publishes nothing.
class BrokerCheck : private mqtt::Listener {
 public:
  BrokerCheck(loop::Loop& loop, const bridge::Bridge& bridge);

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

}  // namespace dell2mqtt::web
