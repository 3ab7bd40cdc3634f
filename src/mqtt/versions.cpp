#include "dell2mqtt/mqtt/versions.hpp"

#include <algorithm>

#include "dell2mqtt/mqtt/reasons.hpp"

namespace dell2mqtt::mqtt {

bool Attempt::is_unexplained() const {
  return !connected && (refusal <= 1 || refusal == kUnsupportedVersion);
}

Attempt Versions::try_likeliest() {
  if (to_v5_ == ToV5::IsSilent) return connect_(Version::V311, kFullPatience);
  return try_v5(to_v5_ == ToV5::Answers ? kFullPatience : kShortPatience);
}

Attempt Versions::try_v5(Duration patience) {
  const auto attempt = connect_(Version::V5, patience);
  if (attempt.connected || attempt.refusal > 0) to_v5_ = ToV5::Answers;
  return attempt;
}

Attempt Versions::negotiate(Attempt failed) {
  // Once more, lest a broker that has only just come up be taken for an old one.
  if (!failed.timed_out) failed = try_likeliest();
  if (!failed.is_unexplained()) return failed;
  // Another broker may have taken its place.
  if (to_v5_ == ToV5::IsSilent) return try_v5(kFullPatience);

  const auto older = connect_(Version::V311, kFullPatience);
  if (!failed.timed_out) return older;
  if (!older.connected)
    return older.is_unexplained() && to_v5_ == ToV5::Unknown ? try_v5(kFullPatience) : older;

  // Now that the broker is known to be awake, and how slow it is, silence means something.
  const auto newer = try_v5(std::min<Duration>(1s + 3 * older.took, kFullPatience));
  if (!newer.is_unexplained()) return newer;
  if (newer.timed_out) to_v5_ = ToV5::IsSilent;
  return connect_(Version::V311, kFullPatience);
}

}  // namespace dell2mqtt::mqtt
