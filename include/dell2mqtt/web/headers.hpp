#pragma once

#include <ctime>
#include <map>
#include <string>
#include <vector>

namespace dell2mqtt::web {

/// What every answer carries. With them the page takes nothing from elsewhere, runs no inline script, and may
/// be framed only by its own site, as by ingress, and by `frame_ancestors`.
std::map<std::string, std::string> standing_headers(const std::vector<std::string>& frame_ancestors,
                                                    std::time_t now);

}  // namespace dell2mqtt::web
