#pragma once

#include <string>

#include "dell2mqtt/display/availability.hpp"
#include "dell2mqtt/display/listener.hpp"
#include "dell2mqtt/display/power.hpp"

namespace dell2mqtt::display {

/// A serial number as text. Empty if it is unknown, or only zeros and padding.
std::string serial_number_in(const catalog::Value& value);

/// Checks the serial number and the model name that the display gives, and warns if they aren't the expected
/// ones. A display is "pinned" if its configuration has a `serial_number`.
class Identity {
 public:
  enum class Match { NoNumber, Same, Other };

  Identity(const catalog::Model& model, const Options& options, Listener& listener)
      : model_(model), options_(options), listener_(listener) {}

  bool is_pinned() const { return !options_.serial_number.empty(); }
  /// Compares a serial number with the pinned one.
  Match match(const catalog::Value& serial_number) const;
  bool is_other_unit(const catalog::Value& serial_number) const {
    return is_pinned() && match(serial_number) == Match::Other;
  }

  /// Judges a read of the serial number, after a pinned display has given its status.
  StatusVerdict judge(const catalog::Value& serial_number, bool was_lost, Phase phase, Time now);
  OfflineReason describe_mismatch(const catalog::Value& serial_number) const;
  /// Whether anything but the status and Power On may be sent: there is no pin, or the unit has matched it.
  bool is_ours() const { return !is_pinned() || has_matched_; }
  /// After a silence, another unit may answer.
  void doubt() { has_matched_ = false; }
  /// For a new connection, or a new pin.
  void reset();

  /// With no pin, it warns if the number has changed. It may be called before or after accept_stored().
  void serial_number_read(const catalog::Value& value);
  /// Returns whether values that were saved with this serial number belong to this display.
  bool accept_stored(const catalog::Value& serial_number);

  /// Call it only for a name that the display gave while it was on.
  void model_name_read(const catalog::Value& value);
  /// If so, the user has been told, and needn't hear of each setting that fails because of it.
  bool is_other_model() const { return other_model_ != nullptr; }
  const catalog::Model* other_model() const { return other_model_; }
  /// The serial number that last came in place of the pinned one. Empty if that has matched since.
  std::string other_unit() const { return is_other_unit(last_judged_) ? serial_number_in(last_judged_) : ""; }

 private:
  void warn_if_changed(const std::string& before, const std::string& now);

  const catalog::Model& model_;
  const Options& options_;
  Listener& listener_;
  std::string last_read_;
  std::string restored_;
  catalog::Value last_judged_;
  const catalog::Model* other_model_ = nullptr;

  bool has_matched_ = false;
  int misses_ = 0;
  Time no_serial_since_ = kNever;  ///< Since when it has been on and has given no serial number.
};

}  // namespace dell2mqtt::display
