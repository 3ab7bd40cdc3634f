#pragma once

#include <filesystem>
#include <vector>

namespace dell2mqtt {

/// The entries that can be listed. It doesn't throw, since a folder under /proc or /dev may vanish at any
/// time.
std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder);

}  // namespace dell2mqtt
