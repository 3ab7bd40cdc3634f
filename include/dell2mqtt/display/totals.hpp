#pragma once

#include <map>
#include <string>

#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::display {

/// Doubts a fall of a total, such as the lamp's hours. Some displays give 0 for a moment after warm-up, and
/// Home Assistant would count all the hours once more on their return.
class Totals {
 public:
  /// A fall is believed once it has lasted so long.
  static constexpr Duration kFallTime = 30s;
  static constexpr Duration kReadingInterval = 2s;

  /// `shown` is the value that the reading would replace.
  bool believes(const catalog::Setting& setting, const catalog::Value& shown, const catalog::Value& reading,
                Time now);
  bool is_in_doubt(const catalog::Setting& setting) const;
  /// We have sent what may reset them.
  void expect_reset(Time now) { reset_until_ = now + kFallTime; }
  /// A fall has lasted only while it was being read.
  void reading_resumes();

 private:
  struct Total {
    std::int64_t believed = 1;  ///< So that a 0 with no history has to last too.
    Time fell_at = kNever;
  };

  std::map<std::string, Total> totals_;
  Time reset_until_;
};

}  // namespace dell2mqtt::display
