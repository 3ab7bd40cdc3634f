#include "dell2mqtt/display/totals.hpp"

#include <algorithm>

namespace dell2mqtt::display {

bool Totals::believes(const catalog::Setting& setting, const catalog::Value& shown,
                      const catalog::Value& reading, Time now) {
  if (!setting.is_total()) return true;
  auto& total = totals_[setting.key];
  if (const auto* last = std::get_if<std::int64_t>(&shown)) total.believed = *last;
  const auto* number = std::get_if<std::int64_t>(&reading);
  if (number && *number < total.believed && now >= reset_until_) {
    total.fell_at = std::min(total.fell_at, now);
    if (now < total.fell_at + kFallTime) return false;
  }
  total = {number ? *number : total.believed};
  return true;
}

bool Totals::is_in_doubt(const catalog::Setting& setting) const {
  if (!setting.is_total()) return false;
  const auto found = totals_.find(setting.key);
  return found != totals_.end() && found->second.fell_at != kNever;
}

void Totals::reading_resumes() {
  for (auto& [key, total] : totals_) total.fell_at = kNever;
}

}  // namespace dell2mqtt::display
