#include "dell2mqtt/web/http.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/saved.hpp"

namespace dell2mqtt::web {

std::string Request::header(const std::string& name) const {
  const auto found = headers.find(name);
  return found == headers.end() ? "" : found->second;
}

void Request::set_target(std::string_view target) {
  if (const auto start = lower(target.substr(0, 8)); start.starts_with("http://") || start == "https://") {
    target.remove_prefix(target.find("//") + 2);
    const auto host_end = std::min(target.find_first_of("/?"), target.size());
    headers["host"] = target.substr(0, host_end);
    target.remove_prefix(host_end);
  }
  const auto mark = std::min(target.find('?'), target.size());
  path = mark == 0 ? "/" : target.substr(0, mark);
  query = target.substr(std::min(mark + 1, target.size()));
}

std::string Request::parameter(std::string_view name) const {
  for (const auto& pair : split(query, '&')) {
    if (const auto parts = split(pair, '='); parts.size() == 2 && parts[0] == name) return parts[1];
  }
  return {};
}

std::uint64_t Request::number(std::string_view name) const {
  std::uint64_t number = 0;
  const auto text = parameter(name);
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

Response error(unsigned status, std::string_view code, std::string_view message) {
  return {status, dump({{"status", "error"}, {"code", code}, {"error", message}})};
}

Response not_found(std::string_view what, std::string_view name) {
  return error(404, "not_found", fmt::format("there is no {} \"{}\"", what, printable(name)));
}

Response wrong_method(const Request& request, std::vector<std::string> right_ones) {
  if (std::ranges::count(right_ones, "GET") > 0) right_ones.emplace_back("HEAD");
  auto response =
      error(405, "wrong_method", fmt::format("{} takes only {}", printable(request.path), join(right_ones)));
  response.headers["Allow"] = join(right_ones);
  return response;
}

Json parse_body(const Request& request) {
  try {
    return config::parse_keys(request.body, "the body");
  } catch (const UsageError&) {
    return Json::object();
  }
}

}  // namespace dell2mqtt::web
