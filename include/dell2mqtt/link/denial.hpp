#pragma once

#include <string>

namespace dell2mqtt::link {

/// Who may open a port.
struct PortRights {
  std::string group;
  unsigned mode = 0;
  bool is_member = false;  ///< Whether this process is in the group.
};

/// Why this process may not open the port, and what would help.
std::string describe_denial(const PortRights& rights);
std::string describe_denial_of(const std::string& path);

}  // namespace dell2mqtt::link
