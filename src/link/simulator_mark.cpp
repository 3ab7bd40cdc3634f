#include "dell2mqtt/link/simulator_mark.hpp"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>

namespace dell2mqtt::link {
namespace {

/// The same for each way of writing one port.
std::string name_of(const std::string& port) {
  constexpr std::array kThisMachine{"tcp://localhost:", "tcp://127.",
                                    "tcp://0.0.0.0:", "tcp://[::1]:", "tcp://::"};
  if (std::ranges::any_of(kThisMachine, [&](const char* start) { return port.starts_with(start); })) {
    return port.substr(port.rfind(':'));
  }
  std::error_code error;
  const auto device = std::filesystem::canonical(port, error);
  return error ? port : device.string();
}

/// `call` is bind or connect.
template <class Call>
bool use_name(Call call, int socket, const std::string& port) {
  sockaddr_un address{.sun_family = AF_UNIX};
  ("dell2mqtt-simulator " + name_of(port)).copy(&address.sun_path[1], sizeof address.sun_path - 1);
  return call(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

int open_socket() { return socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0); }

}  // namespace

// If the name is taken, another simulator marks the port already.
SimulatorMark::SimulatorMark(const std::string& port) : socket_(open_socket()) {
  use_name(bind, socket_, port);
}

SimulatorMark::~SimulatorMark() { close(socket_); }

bool SimulatorMark::is_on(const std::string& port) {
  const int socket = open_socket();
  const bool is_marked = use_name(connect, socket, port);
  close(socket);
  return is_marked;
}

}  // namespace dell2mqtt::link
