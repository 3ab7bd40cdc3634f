#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::test {

/// Only a failing test waits this long.
inline constexpr Duration kPatience = 40s;

/// Whether the condition came true.
[[nodiscard]] bool eventually(const std::function<bool()>& condition);

/// A loopback port that nothing listens on, and that no other test will be given.
std::uint16_t free_port();
bool is_listening(std::uint16_t port);

std::string read_file(const std::filesystem::path& path);
std::size_t count_of(std::string_view part, std::string_view text);

/// The message of the UsageError that `action` throws, or a text that says that it threw none.
std::string usage_error(const std::function<void()>& action);

class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  std::string operator/(const std::string& name) const { return path_ / name; }
  /// Gives the file's path.
  std::string write(const std::string& name, std::string_view text) const;

 private:
  std::filesystem::path path_;
};

}  // namespace dell2mqtt::test
