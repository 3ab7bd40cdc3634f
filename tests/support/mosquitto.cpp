#include "support/mosquitto.hpp"

#include <fmt/core.h>

namespace dell2mqtt::test {

Mosquitto::Mosquitto(const std::string& settings)
    : file_(folder_.write("mosquitto.conf",
                          fmt::format("per_listener_settings true\nuser root\nset_tcp_nodelay "
                                      "true\nmax_queued_messages 0\nlistener {} 127.0.0.1\n"
                                      "socket_domain ipv4\n{}",
                                      port_, settings))) {
  start();
}

void Mosquitto::start() {
  process_.emplace(Words{"mosquitto", "-c", file_});
  const bool started = eventually([&] { return is_listening(port_) || !process_->is_running(); });
  if (!started || !process_->is_running()) {
    throw std::runtime_error("Mosquitto didn't start:\n" + process_->err());
  }
}

}  // namespace dell2mqtt::test
