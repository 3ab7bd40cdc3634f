#include "dell2mqtt/link/ports.hpp"

#include <fstream>

namespace dell2mqtt::link {

namespace fs = std::filesystem;

std::map<fs::path, fs::path> list_ports() {
  std::error_code ignored;
  std::map<fs::path, fs::path> ports;
  for (const auto& entry : fs::directory_iterator("/sys/class/tty", ignored)) {
    int type = -1;  // 0 is a UART that the board doesn't have.
    std::ifstream(entry.path() / "type") >> type;
    const auto device = "/dev" / entry.path().filename();
    if (type != 0 && fs::exists(entry.path() / "device", ignored)) ports[device] = device;
  }
  for (const auto& entry : fs::directory_iterator(kByIdFolder, ignored)) {
    ports[fs::canonical(entry, ignored)] = entry;
  }
  return ports;
}

fs::path lasting_name(const fs::path& port, const fs::path& by_id) {
  auto given = fs::absolute(port).lexically_normal();
  // Adapters with no serial number of their own share one by-id name, so by-path may be the right choice.
  if (given.parent_path().parent_path() == by_id.parent_path()) return given;
  std::error_code ignored;
  const auto device = fs::canonical(given, ignored);
  for (const auto& entry : fs::directory_iterator(by_id, ignored)) {
    if (!device.empty() && fs::canonical(entry, ignored) == device) return entry;
  }
  return given;
}

}  // namespace dell2mqtt::link
