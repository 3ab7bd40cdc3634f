#include "dell2mqtt/link/ports.hpp"

#include <algorithm>
#include <fstream>
#include <vector>

#include "dell2mqtt/base/folder.hpp"

namespace dell2mqtt::link {

namespace fs = std::filesystem;

std::map<fs::path, fs::path> list_ports() {
  std::error_code ignored;
  std::map<fs::path, fs::path> ports;
  for (const auto& entry : entries_of("/sys/class/tty")) {
    int type = -1;  // 0 is a UART that the board doesn't have.
    std::ifstream(entry / "type") >> type;
    const auto device = "/dev" / entry.filename();
    if (type != 0 && fs::exists(entry / "device", ignored)) ports[device] = device;
  }
  for (const auto& entry : entries_of(kByIdFolder)) {
    ports[fs::canonical(entry, ignored)] = entry;
  }
  return ports;
}

bool is_among(const fs::path& port, const std::map<fs::path, fs::path>& ports, const fs::path& dev) {
  const auto folder = port.parent_path();
  std::error_code ignored;
  const auto device = folder == dev || folder == dev / "serial/by-path" ? fs::canonical(port, ignored) : port;
  return ports.contains(device) ||
         std::ranges::any_of(ports, [&](const auto& names) { return port == names.second; });
}

fs::path lasting_name(const fs::path& port, const fs::path& by_id) {
  auto given = fs::absolute(port).lexically_normal();
  // Adapters with no serial number of their own share one by-id name, so by-path may be the right choice.
  if (given.parent_path().parent_path() == by_id.parent_path()) return given;
  std::error_code ignored;
  const auto device = fs::canonical(given, ignored);
  for (const auto& entry : entries_of(by_id)) {
    if (!device.empty() && fs::canonical(entry, ignored) == device) return entry;
  }
  return given;
}

}  // namespace dell2mqtt::link
