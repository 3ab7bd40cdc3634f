#include "cli/support/private_broker.hpp"

#include <netinet/in.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>
#include <thread>

#include <fmt/core.h>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::cli {
namespace {

constexpr std::uint16_t kMqttPort = 1883;
constexpr std::uint16_t kSparePort = 18830;

sockaddr_in loopback(std::uint16_t port) { return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}}; }

/// The port if it can be listened on, a free one for 0, and otherwise 0.
std::uint16_t claim(std::uint16_t port) {
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  const int on = 1;
  setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  auto address = loopback(port);
  socklen_t size = sizeof address;
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  const bool is_free = bind(probe, generic, size) == 0 && getsockname(probe, generic, &size) == 0;
  close(probe);
  return is_free ? ntohs(address.sin_port) : 0;
}

bool is_listening(std::uint16_t port) {
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  const auto address = loopback(port);
  const bool connected = connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  close(probe);
  return connected;
}

}  // namespace

PrivateBroker::PrivateBroker(std::optional<std::uint16_t> port) : port_(claim(port.value_or(kMqttPort))) {
  if (port_ == 0 && port) throw std::runtime_error(fmt::format("the port {} is in use", *port));
  if (port_ == 0) port_ = claim(kSparePort);
  if (port_ == 0) port_ = claim(0);
  start();
  wait_until_listening();
}

PrivateBroker::~PrivateBroker() {
  kill(process_, SIGKILL);
  waitpid(process_, nullptr, 0);
}

void PrivateBroker::start() {
  // "user root" only keeps it from changing user, which would undo the signal below.
  const auto text = fmt::format(
      "listener {} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\nlog_dest stderr\nlog_type "
      "error\nuser root\n",
      port_);
  // A file in memory leaves nothing to clean up.
  const int file = memfd_create("mosquitto.conf", 0);
  if (write(file, text.data(), text.size()) < 0) {
    throw std::system_error(errno, std::generic_category(), "can't configure Mosquitto");
  }
  const auto path = fmt::format("/proc/self/fd/{}", file);

  process_ = fork();
  if (process_ == 0) {
    // Ctrl-C is for us, so that the bridge can sign off first. If we are killed, the broker goes too.
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (const auto* program : {"mosquitto", "/usr/sbin/mosquitto"}) {
      execlp(program, program, "-c", path.c_str(), nullptr);
    }
    _exit(1);
  }
  close(file);
  if (process_ < 0) throw std::system_error(errno, std::generic_category(), "can't start Mosquitto");
}

void PrivateBroker::wait_until_listening() const {
  while (!is_listening(port_)) {
    if (waitpid(process_, nullptr, WNOHANG) != 0) {
      throw std::runtime_error(
          "Mosquitto didn't start; install it (apt install mosquitto), or give a broker with --server");
    }
    std::this_thread::sleep_for(10ms);
  }
}

}  // namespace dell2mqtt::cli
