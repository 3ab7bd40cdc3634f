#include "dell2mqtt/web/http.hpp"

#include <charconv>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::web {

std::string Request::header(const std::string& name) const {
  const auto found = headers.find(name);
  return found == headers.end() ? "" : found->second;
}

std::uint64_t Request::number(std::string_view name) const {
  std::uint64_t number = 0;
  for (const auto& parameter : split(query, '&')) {
    const auto parts = split(parameter, '=');
    if (parts.size() == 2 && parts[0] == name)
      std::from_chars(parts[1].data(), parts[1].data() + parts[1].size(), number);
  }
  return number;
}

Response error(unsigned status, std::string_view code, std::string_view message) {
  return {status, dump({{"status", "error"}, {"code", code}, {"error", message}})};
}

}  // namespace dell2mqtt::web
