#include "dell2mqtt/base/file_error.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include <fmt/core.h>

namespace dell2mqtt {

std::string describe_unreadable(const std::filesystem::path& path, int error) {
  auto text = fmt::format("{}: {}", path.string(), std::strerror(error));
  if (error != EACCES) return text;

  // If stat() fails too, a folder on the way is closed to us. Find that folder.
  struct stat status{};
  std::error_code ignored;
  const auto whole = std::filesystem::absolute(path, ignored);
  auto closed = whole;
  while (stat(closed.c_str(), &status) != 0 && closed.has_relative_path()) closed = closed.parent_path();
  // Numbers mean the same inside a container and outside it, and names don't.
  return text +
         fmt::format(
             "; {0} belongs to user {1} and group {2}, with mode {3:o}, and dell2mqtt runs as user {4}; "
             "let that user read it, or run as user {1}",
             closed == whole ? "it" : closed.string(), status.st_uid, status.st_gid, status.st_mode & 0777U,
             geteuid());
}

}  // namespace dell2mqtt
