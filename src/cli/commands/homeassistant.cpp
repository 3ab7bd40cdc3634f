#include "cli/commands/commands.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::cli {

int homeassistant(const config::Flags& flags, const std::string& folder) {
  const auto config = configure(flags);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw std::system_error(error, "can't make the folder " + folder);
  for (const auto& file : {discovery::package_file(), discovery::dashboard_file()}) {
    auto text = file.head;
    for (const auto& display : config.displays)
      text += file.entry({display.id, display.name, display.area, &display.unit});
    const auto path = std::filesystem::path(folder) / file.name;
    write_text_file(path, text);
    say(path.string());
  }
  return 0;
}

}  // namespace dell2mqtt::cli
