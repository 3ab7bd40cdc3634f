#pragma once

#include <memory>
#include <optional>
#include <string>

namespace dell2mqtt::bridge {
class Bridge;
}
namespace dell2mqtt::loop {
class Loop;
}

namespace dell2mqtt::cli {

/// Lets "dell2mqtt health" ask the bridge itself, and so do without its flags and its broker's login. It does
/// nothing unless DELL2MQTT_HEALTH_SOCKET gives it a name, as the Docker image does.
class HealthSocket {
 public:
  HealthSocket(loop::Loop& loop, const bridge::Bridge& bridge);
  ~HealthSocket();
  HealthSocket(const HealthSocket&) = delete;
  HealthSocket& operator=(const HealthSocket&) = delete;

  /// "online", or else why the bridge isn't. Nothing if the socket has no name.
  static std::optional<std::string> ask();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace dell2mqtt::cli
