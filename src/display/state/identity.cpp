#include "dell2mqtt/display/identity.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/display/learned_state.hpp"

namespace dell2mqtt::display {
namespace {

constexpr int kMostSerialMisses = 3;

}  // namespace

std::string serial_number_in(const catalog::Value& value) {
  const auto text = catalog::is_known(value) ? catalog::to_text(value) : "";
  const auto tells_apart = [](unsigned char c) { return std::isalnum(c) != 0 && c != '0'; };
  return std::ranges::any_of(text, tells_apart) ? text : "";
}

Identity::Match Identity::match(const catalog::Value& serial_number) const {
  const auto number = serial_number_in(serial_number);
  if (number.empty()) return Match::NoNumber;
  return lower(number) == lower(options_.serial_number) ? Match::Same : Match::Other;
}

void Identity::reset() {
  has_matched_ = false;
  misses_ = 0;
  no_serial_since_ = kNever;
}

StatusVerdict Identity::judge(const catalog::Value& serial_number, bool was_lost, Phase phase, Time now) {
  // A reload may have taken the pin away during the read.
  const auto found = is_pinned() ? match(serial_number) : Match::Same;
  const bool is_on = phase == Phase::On || phase == Phase::Unknown;
  has_matched_ = found == Match::Same;
  last_judged_ = serial_number;
  misses_ = was_lost ? std::min(misses_ + 1, kMostSerialMisses) : 0;
  no_serial_since_ = is_on && !has_matched_ ? std::min(no_serial_since_, now) : kNever;

  if (has_matched_) return StatusVerdict::Believe;
  if (found == Match::Other) return StatusVerdict::Offline;
  if (was_lost && misses_ < kMostSerialMisses) return StatusVerdict::AskAgain;
  if (!is_on) return StatusVerdict::Believe;
  // It may have only just come on.
  const bool has_time = now < no_serial_since_ + std::max(SettlingTime::kUsualTime, model_.power().busy);
  return has_time ? StatusVerdict::AskAgain : StatusVerdict::Offline;
}

OfflineReason Identity::describe_mismatch(const catalog::Value& serial_number) const {
  if (is_other_unit(serial_number)) {
    return {OfflineReason::Cause::Identity,
            fmt::format("another unit answers: its serial number is {}, and serial_number is {}",
                        serial_number_in(serial_number), options_.serial_number)};
  }
  return {OfflineReason::Cause::Identity,
          fmt::format("the display is on but gives no serial number, so it can't be told to be {}; if it has "
                      "none, take serial_number out",
                      options_.serial_number)};
}

void Identity::serial_number_read(const catalog::Value& value) {
  const auto number = serial_number_in(value);
  if (number.empty()) return;
  warn_if_changed(last_read_.empty() ? restored_ : last_read_, number);
  last_read_ = number;
}

bool Identity::accept_stored(const catalog::Value& serial_number) {
  if (is_other_unit(serial_number)) return false;
  const bool is_first = restored_.empty();
  restored_ = serial_number_in(serial_number);
  if (is_first) warn_if_changed(restored_, last_read_);
  return true;
}

void Identity::warn_if_changed(const std::string& before, const std::string& now) {
  if (is_pinned() || before.empty() || now.empty() || before == now) return;
  listener_.warn(fmt::format(
      "another unit is on this port: its serial number is {}, and was {}. If two adapters have traded names, "
      "use those under /dev/serial/by-id, and set serial_number to drive one unit only",
      now, before));
}

void Identity::model_name_read(const catalog::Value& value) {
  if (!options_.catalog || !catalog::is_known(value)) return;
  const auto name = catalog::to_text(value);
  const auto* other = options_.catalog->find_other_than(model_, name);
  if (std::exchange(other_model_, other) == other || !other) return;
  listener_.warn(fmt::format(R"(the display says that it is a "{}", so its model should be {} and not {})",
                             name, other->id, model_.id));
}

}  // namespace dell2mqtt::display
