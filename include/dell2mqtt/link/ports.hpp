#pragma once

#include <filesystem>
#include <map>

namespace dell2mqtt::link {

// From what the kernel and udev say: no port is opened. Only a path that leads outside /dev can block.

inline const std::filesystem::path kByIdFolder = "/dev/serial/by-id";

/// Each serial device of this machine, with its most lasting name.
std::map<std::filesystem::path, std::filesystem::path> list_ports();
/// Whether it is a name of one of those, or an alias in `dev`, as a udev rule makes. Only root can change
/// that.
bool is_among(const std::filesystem::path& port,
              const std::map<std::filesystem::path, std::filesystem::path>& ports,
              const std::filesystem::path& dev = "/dev");

/// The name in `by_id` of the device at `port`, which stays the same when adapters trade names, or its
/// name in by-path beside that if two adapters share one. If it has none, or is given by another of udev's
/// lasting names, `port` made absolute.
std::filesystem::path lasting_name(const std::filesystem::path& port,
                                   const std::filesystem::path& by_id = kByIdFolder);

}  // namespace dell2mqtt::link
