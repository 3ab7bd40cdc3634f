#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace dell2mqtt {

/// Why a file or a folder can't be read, from its errno. It starts with the path.
std::string describe_unreadable(const std::filesystem::path& path, int error);

/// The entries that can be listed. It doesn't throw, since a folder under /proc or /dev may vanish at any
/// time.
std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder);

inline constexpr std::size_t kLargestFile = 4UL * 1024 * 1024;

/// Converts UTF-8, UTF-16, UTF-32 or Windows-1252 to UTF-8 with "\n" line ends and no byte order mark. These
/// three functions throw a UsageError that names the file.
std::string decode_text(std::string_view bytes, const std::string& file);
std::string read_file_bytes(const std::filesystem::path& path);
std::string read_text_file(const std::filesystem::path& path);

/// Throws an error that names the file, if not all of it was written.
void write_text_file(const std::filesystem::path& path, std::string_view text);

}  // namespace dell2mqtt
