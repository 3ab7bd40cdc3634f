#include "dell2mqtt/display/echo.hpp"

#include <algorithm>

namespace dell2mqtt::display {
namespace {

/// Fewer bytes than this could be like a request by chance.
constexpr std::size_t kShortestMatch = 5;

/// How many bytes at the start of `bytes` are the echo of `frame`.
std::size_t match(ByteView bytes, const FrameBuffer& frame, bool may_be_partial) {
  const auto size = std::min(bytes.size(), frame.size());
  if (size < kShortestMatch || (size < frame.size() && !may_be_partial)) return 0;
  int wrong = 0;
  for (std::size_t i = 0; i < size && wrong <= 1; ++i) wrong += bytes[i] == frame[i] ? 0 : 1;
  return wrong <= 1 ? size : 0;
}

}  // namespace

void Echo::sent(ByteView frame) {
  previous_ = current_;
  current_.assign(frame.begin(), frame.end());
}

Echo::Found Echo::find(ByteView received, bool may_be_partial) {
  // Only raw bytes are this short.
  if (current_.size() < kShortestMatch && line_echoes_ && received.size() >= current_.size() &&
      std::equal(current_.begin(), current_.end(), received.begin())) {
    return {current_.size(), current_.size()};
  }
  Found found;
  for (std::size_t at = 0; at < received.size();) {
    const auto rest = received.subspan(at);
    const auto size = std::max(match(rest, current_, may_be_partial), match(rest, previous_, may_be_partial));
    at += std::max<std::size_t>(size, 1);
    if (size > 0) found = {at, found.size + size};
  }
  line_echoes_ = line_echoes_ || found.size > 0;
  return found;
}

}  // namespace dell2mqtt::display
