#include "mqtt/connect/versions.hpp"

#include <algorithm>

#include "mqtt/connect/reasons.hpp"

namespace dell2mqtt::mqtt {

bool Attempt::is_unexplained() const {
  return !connected && (refusal <= 1 || refusal == kUnsupportedVersion);
}

Attempt Versions::try_likeliest() {
  return is_silent_to_v5_ ? connect_(Version::V311, kFullPatience) : try_v5(v5_patience_);
}

Attempt Versions::try_v5(Duration patience) {
  const auto attempt = connect_(Version::V5, patience);
  if (attempt.connected) v5_patience_ = std::min(kShortPatience + 3 * attempt.took, kFullPatience);
  if (attempt.connected || attempt.refusal > 0) is_silent_to_v5_ = false;
  return attempt;
}

Attempt Versions::negotiate(Attempt failed) {
  // Once more, lest a broker that has only just come up be taken for an old one.
  if (!failed.timed_out) failed = try_likeliest();
  if (!failed.is_unexplained()) return failed;
  // Another broker may have taken its place.
  if (is_silent_to_v5_) return try_v5(kFullPatience);

  const auto older = connect_(Version::V311, kFullPatience);
  if (!failed.timed_out) return older;
  if (!older.connected) return older.is_unexplained() ? try_v5(kFullPatience) : older;

  // Now that the broker is known to be awake, and how slow it is, silence means something.
  const auto newer = try_v5(std::min<Duration>(1s + 3 * older.took, kFullPatience));
  if (!newer.is_unexplained()) return newer;
  is_silent_to_v5_ = newer.timed_out;
  return connect_(Version::V311, kFullPatience);
}

}  // namespace dell2mqtt::mqtt
