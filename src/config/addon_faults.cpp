#include "dell2mqtt/config/addon_faults.hpp"

#include <utility>
#include <vector>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::config {

std::optional<std::string> with_option_name(const std::string& fault, const yaml::Node& options) {
  std::vector<std::pair<const yaml::Node*, std::string>> left{{&options, ""}};
  while (!left.empty()) {
    const auto [node, path] = left.back();
    left.pop_back();
    if (const auto place = node->place(); !path.empty() && fault.starts_with(place + ": "))
      return fmt::format("the add-on's option {}{}", printable(path.substr(1), 120),
                         fault.substr(place.size()));
    const bool is_list = node->type == yaml::Node::Type::List;
    for (const auto& child : node->children)
      left.emplace_back(&child, is_list ? path : path + '.' + child.key);
  }
  return std::nullopt;
}

}  // namespace dell2mqtt::config
