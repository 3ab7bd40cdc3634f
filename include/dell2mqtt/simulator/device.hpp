#pragma once

#include <functional>
#include <map>
#include <vector>

#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/protocol/frame.hpp"
#include "dell2mqtt/simulator/faults.hpp"

namespace dell2mqtt::simulator {

struct DeviceOptions {
  bool on = true;
  Duration warm_up = 6s;
  Duration cool_down = 4s;
};

/// A display's firmware: its settings and its power phases. It does no I/O and reads no clock.
/// Where Dell's documents are unclear it assumes the worst: for example, a command that may toggle does
/// toggle.
class Device {
 public:
  Device(const catalog::Model& model, const DeviceOptions& options, Faults& faults);

  /// Answer::Lost stands for no answer.
  protocol::Reply answer(const protocol::Request& request, Time now);
  /// Ends a power phase whose time is up.
  void advance(Time now);
  Time phase_ends() const { return faults_.endless_warm_up ? kNever : phase_ends_; }

  const catalog::Model& model() const { return model_; }
  const catalog::Value& value(const catalog::Setting& setting) const { return values_[setting.index]; }
  /// A change made on the display itself, or with its remote.
  void set(const catalog::Setting& setting, const catalog::Value& value, Time now);
  void set_mask(std::uint8_t code, std::uint32_t mask) { masks_[code] = mask; }

  /// Called for each change, and with no value for each button or secret.
  std::function<void(const catalog::Setting&, const catalog::Value&)> on_change;

 private:
  /// What a write asks for.
  struct Change {
    const catalog::Setting* setting = nullptr;
    catalog::Value value{};
    int step = 0;
  };

  bool is(std::string_view status) const;
  bool is_in_standby() const;
  bool ignores(const protocol::Request& request) const;
  bool has_right_crc(const protocol::Request& request) const;
  std::optional<protocol::Reply> failure_for(const catalog::Setting& setting) const;
  /// Nothing if the request is no read.
  std::optional<protocol::Reply> read(const protocol::Request& request, Time now) const;
  Bytes reading_of(const catalog::Setting& setting, Time now) const;
  Change find_change(const protocol::Request& request) const;
  protocol::Reply write(const Change& change, const protocol::Request& request, Time now);
  bool accepts(const Change& change) const;
  bool asks_for_confirmation(const Change& change, Time now);
  void apply(const Change& change, const protocol::Request& request, Time now);
  void press(const catalog::Setting& button);
  void reset_picture();
  void step(const catalog::Setting& setting, int direction);
  void switch_power(bool on, const catalog::Value& status, Time now);
  void enter(const catalog::Value& status);
  void assign_with_other_views(const catalog::Setting& setting, const catalog::Value& value);
  void assign(const catalog::Setting& setting, const catalog::Value& value);

  const catalog::Model& model_;
  const catalog::Setting& status_;
  DeviceOptions options_;
  Faults& faults_;
  std::vector<catalog::Value> values_;
  std::map<std::uint8_t, std::uint32_t> masks_;
  Time phase_ends_ = kNever;
  std::vector<catalog::Value> stale_values_;
  Time stale_until_;
  Time warmed_up_at_;
  Time confirmable_until_;  ///< Until then, a second Power Off is obeyed.
};

}  // namespace dell2mqtt::simulator
