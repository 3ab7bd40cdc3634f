#include "dell2mqtt/link/denial.hpp"

#include <grp.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>

#include <fmt/core.h>

namespace dell2mqtt::link {
namespace {

/// Its number if it has none, as in a container.
std::string name_of_group(gid_t id) {
  group entry{};
  group* found = nullptr;
  std::array<char, 4096> buffer{};
  getgrgid_r(id, &entry, buffer.data(), buffer.size(), &found);
  return found ? found->gr_name : std::to_string(id);
}

}  // namespace

std::string describe_denial(const PortRights& rights) {
  constexpr unsigned kReadAndWrite = S_IRGRP | S_IWGRP;
  if ((rights.mode & kReadAndWrite) != kReadAndWrite || rights.group == "root") {
    return fmt::format(
        "permission denied: the port is kept for its owner (group {}, mode {:03o}), as under a login "
        "console; stop that, or give the port to the dialout group with mode 660",
        rights.group, rights.mode);
  }
  if (rights.is_member)
    return "permission denied, though this user is in the port's group; look at AppArmor, SELinux or an ACL";
  return fmt::format(
      "permission denied; add this user to the {0} group (sudo usermod -aG {0} $USER) and log in again",
      rights.group);
}

std::string describe_denial_of(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return "permission denied: a folder on the way to the port is closed";
  return describe_denial({name_of_group(status.st_gid), status.st_mode & 0777U,
                          group_member(status.st_gid) != 0 || getegid() == status.st_gid});
}

}  // namespace dell2mqtt::link
