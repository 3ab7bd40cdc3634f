#include "dell2mqtt/link/ports.hpp"

#include <algorithm>
#include <fstream>
#include <vector>

#include "dell2mqtt/base/files.hpp"

namespace dell2mqtt::link {

namespace fs = std::filesystem;

namespace {

/// By device.
std::map<fs::path, fs::path> names_in(const fs::path& folder) {
  std::map<fs::path, fs::path> names;
  for (const auto& entry : entries_of(folder)) {
    std::error_code error;
    const auto device = fs::canonical(entry, error);
    if (!error) names.emplace(device, entry);
  }
  return names;
}

/// Adapters with no serial number share one name in by-id, which leads to any of them. So if one is left
/// without, only the socket tells them apart.
std::map<fs::path, fs::path> lasting_names(const fs::path& by_id) {
  auto names = names_in(by_id);
  auto sockets = names_in(by_id.parent_path() / "by-path");
  const auto has_lost_name = [&](const auto& socket) {
    return socket.second.filename().string().find("-usb") != std::string::npos &&
           !names.contains(socket.first);
  };
  if (std::ranges::none_of(sockets, has_lost_name)) return names;
  sockets.merge(names);
  return sockets;
}

}  // namespace

std::map<fs::path, fs::path> list_ports() {
  std::error_code ignored;
  std::map<fs::path, fs::path> ports;
  for (const auto& entry : entries_of("/sys/class/tty")) {
    int type = -1;  // 0 is a UART that the board doesn't have.
    std::ifstream(entry / "type") >> type;
    const auto device = "/dev" / entry.filename();
    if (type != 0 && fs::exists(entry / "device", ignored)) ports[device] = device;
  }
  for (const auto& [device, name] : lasting_names(kByIdFolder)) ports[device] = name;
  return ports;
}

bool is_among(const fs::path& port, const std::map<fs::path, fs::path>& ports, const fs::path& dev) {
  const auto folder = port.parent_path();
  std::error_code ignored;
  const auto device =
      folder == dev || folder.parent_path() == dev / "serial" ? fs::canonical(port, ignored) : port;
  return ports.contains(device) ||
         std::ranges::any_of(ports, [&](const auto& names) { return port == names.second; });
}

fs::path lasting_name(const fs::path& port, const fs::path& by_id) {
  auto given = fs::absolute(port).lexically_normal();
  if (given.parent_path().parent_path() == by_id.parent_path()) return given;
  std::error_code ignored;
  const auto names = lasting_names(by_id);
  const auto found = names.find(fs::canonical(given, ignored));
  return found == names.end() ? given : found->second;
}

}  // namespace dell2mqtt::link
