#pragma once

#include <filesystem>
#include <string>

namespace dell2mqtt {

/// Why a file or a folder can't be read, from its errno. It starts with the path.
std::string describe_unreadable(const std::filesystem::path& path, int error);

}  // namespace dell2mqtt
