#include "dell2mqtt/web/broker_check.hpp"

#include <nlohmann/json.hpp>

#include "dell2mqtt/config/changes.hpp"

namespace dell2mqtt::web {

BrokerCheck::BrokerCheck(loop::Loop& loop, const bridge::Bridge& bridge)
    : bridge_(bridge),
      client_(loop, *this),
      deadline_(loop, [this] { finish("the broker doesn't answer"); }) {}

void BrokerCheck::start(const config::Config& config, const Respond& respond) {
  if (respond_) respond_(error(409, "busy", "another test has taken this one's place"));
  respond_ = respond;
  server_ = mqtt::to_string(config.mqtt.server);
  const auto& running = bridge_.config();
  const bool is_connected = bridge_.broker_failure().empty();
  if (!config.has_broker) {
    respond_ = {};
    respond(error(400, "invalid_value", "mqtt.server: give the broker's address"));
  } else if (is_connected && !config::changes_connection(running, config)) {
    finish({});
  } else {
    // A broker may dictate the id, but the bridge mustn't lose its connection to a twin.
    const bool is_id_free = !is_connected || running.connection().client_id != config.mqtt.client_id;
    client_.connect(config.connection(!config.mqtt.client_id.empty() && is_id_free ? "" : "-test"), {});
    deadline_.after(45s);
  }
}

void BrokerCheck::finish(const std::string& failure) {
  deadline_.cancel();
  client_.disconnect();
  if (!respond_) return;
  std::exchange(respond_, {})(failure.empty()
                                  ? Response{.body = dump({{"status", "ok"}, {"server", server_}})}
                                  : error(200, "offline", server_ + ": " + failure));
}

}  // namespace dell2mqtt::web
