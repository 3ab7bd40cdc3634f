#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>

namespace dell2mqtt::cli {

/// A Mosquitto on loopback that lives as long as this object, and keeps nothing.
class PrivateBroker {
 public:
  /// With no port given it takes 1883, or else 18830. With 0, or failing those, it takes any free one.
  explicit PrivateBroker(std::optional<std::uint16_t> port);
  ~PrivateBroker();
  PrivateBroker(const PrivateBroker&) = delete;
  PrivateBroker& operator=(const PrivateBroker&) = delete;

  std::uint16_t port() const { return port_; }

 private:
  void start();
  void wait_until_listening() const;

  std::uint16_t port_ = 0;
  pid_t process_ = -1;
};

}  // namespace dell2mqtt::cli
