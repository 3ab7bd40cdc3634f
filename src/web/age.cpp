#include "dell2mqtt/web/age.hpp"

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::web {
namespace {

constexpr Duration kOldest = 10s;

}  // namespace

std::string clock_reading(Time now) { return std::to_string(now.time_since_epoch() / 1ms); }

std::optional<Response> refuse_if_old(const Request& request, Time now) {
  const auto sent = parse_decimal(request.header(lower(kClockHeader)));
  if (request.method == "GET" || !sent || *sent / 1000 > to_seconds(now.time_since_epoch() - kOldest))
    return std::nullopt;
  return error(409, "too_late", "nothing was done, since the request was held up on its way; try again");
}

}  // namespace dell2mqtt::web
