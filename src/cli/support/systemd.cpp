#include "cli/support/systemd.hpp"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cstddef>
#include <cstdlib>

namespace dell2mqtt::cli {

Systemd::Systemd(loop::Loop& loop) : timer_(loop, [this] { feed_watchdog(); }) {
  notify("READY=1");
  const auto* limit = std::getenv("WATCHDOG_USEC");
  if (limit) interval_ = std::chrono::microseconds(std::strtoll(limit, nullptr, 10)) / 3;
  if (interval_ > Duration()) feed_watchdog();
}

void Systemd::feed_watchdog() {
  notify("WATCHDOG=1");
  timer_.after(interval_);
}

// The protocol is one datagram, and systemd promises to keep it so that programs needn't link its library.
void Systemd::notify(std::string_view state) {
  const auto* variable = std::getenv("NOTIFY_SOCKET");
  const std::string_view path = variable ? variable : "";
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.empty() || path.size() >= sizeof address.sun_path) return;
  path.copy(address.sun_path, path.size());
  if (path.starts_with('@')) address.sun_path[0] = '\0';

  const int sender = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  sendto(sender, state.data(), state.size(), 0, reinterpret_cast<const sockaddr*>(&address),
         static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + path.size()));
  close(sender);
}

}  // namespace dell2mqtt::cli
