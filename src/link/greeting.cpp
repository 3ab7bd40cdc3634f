#include "dell2mqtt/link/greeting.hpp"

#include <algorithm>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/link/telnet.hpp"

namespace dell2mqtt::link {
namespace {

constexpr std::size_t kLongestNotice = 160;

bool is_text(std::uint8_t byte) { return (byte >= ' ' && byte < 0x7F) || byte == '\r' || byte == '\n'; }

}  // namespace

ByteView Greeting::receive(ByteView bytes) {
  if (is_over_) return bytes;
  if (is_telnet_) return {};
  const bool is_full = held_.size() >= kLongestNotice;
  append(held_, bytes);
  const ByteView rest(std::ranges::find_if_not(held_, is_text), held_.end());
  if (rest.empty() ? !is_full : Telnet::may_start_negotiation(rest)) {
    is_telnet_ = rest.size() > 1;
    return {};
  }
  is_over_ = true;
  return held_;
}

std::string Greeting::notice() const {
  if (is_over_) return {};
  const std::string text(held_.begin(), std::ranges::find_if_not(held_, is_text));
  return printable(trim(text), kLongestNotice);
}

}  // namespace dell2mqtt::link
