#include "dell2mqtt/display/other_client.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/display/presence.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

constexpr std::size_t kMostHeard = 64;
/// Noise can pass for a reply now and then.
constexpr int kSightings = 3;
constexpr Duration kLongestPause = 1min;
constexpr Duration kMemory = 1h;

}  // namespace

void OtherClient::heard(ByteView bytes) {
  append(heard_, bytes.first(std::min(bytes.size(), kMostHeard - heard_.size())));
}

bool OtherClient::look(const std::optional<protocol::Request>& last, Time now) {
  if (heard_.empty()) return false;
  const auto heard = std::exchange(heard_, {});
  // It may be a late reply of ours, or the last one again.
  if (!last || now < lost_at_ + Presence::kLongestStall) return false;
  const auto is_answered = [&](const catalog::Setting& setting) {
    return setting.read && setting.read->code != last->code &&
           holds_reading(protocol::codec_for(model_), protocol::read_request(setting), heard);
  };
  if (std::ranges::none_of(model_.settings, is_answered)) return false;

  const bool follows_another = now < std::exchange(sighted_at_, now) + kLongestPause;
  sightings_ = follows_another ? std::min(sightings_ + 1, kSightings) : 1;
  const bool is_sure = sightings_ == kSightings;
  there_until_ = std::max(there_until_, now + (is_sure ? kMemory : kLongestPause));
  return is_sure && !std::exchange(is_found_, true);
}

}  // namespace dell2mqtt::display
