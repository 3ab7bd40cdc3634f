#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace dell2mqtt {

inline constexpr std::size_t kLargestFile = 4UL * 1024 * 1024;

/// Converts UTF-8, UTF-16, UTF-32 or Windows-1252 to UTF-8 with "\n" line ends and no byte order mark. These
/// three functions throw a UsageError that names the file.
std::string decode_text(std::string_view bytes, const std::string& file);
std::string read_file_bytes(const std::filesystem::path& path);
std::string read_text_file(const std::filesystem::path& path);

/// Throws an error that names the file, if not all of it was written.
void write_text_file(const std::filesystem::path& path, std::string_view text);

}  // namespace dell2mqtt
