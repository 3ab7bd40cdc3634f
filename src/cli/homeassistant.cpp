#include <fstream>

#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/process.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::cli {
namespace {

void write_file(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path);
  file << text;
  file.close();
  if (!file) throw std::system_error(errno, std::generic_category(), "can't write " + path.string());
  say(path.string());
}

}  // namespace

int homeassistant(const config::Flags& flags, const std::string& folder) {
  const auto config = configure(flags);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw std::system_error(error, "can't make the folder " + folder);
  for (const auto& file : {discovery::package_file(), discovery::dashboard_file()}) {
    auto text = file.head;
    for (const auto& display : config.displays)
      text += file.entry({display.id, display.name, display.area, &display.unit});
    write_file(std::filesystem::path(folder) / file.name, text);
  }
  return 0;
}

}  // namespace dell2mqtt::cli
