#include "dell2mqtt/simulator/device.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::simulator {
namespace {

using catalog::Kind;
using catalog::Opcode;
using catalog::Role;
using catalog::Setting;
using catalog::Value;
using protocol::Access;
using protocol::Answer;
using protocol::Reply;
using protocol::Request;

constexpr std::uint8_t kGarbage = 0x7B;
/// What fills the bytes of a block that no setting names.
constexpr std::uint8_t kBlockFiller = 50;
constexpr Duration kConfirmationTime = 5s;

bool matches(const std::optional<Opcode>& opcode, const Request& request, std::size_t value_size = 0) {
  return opcode && opcode->code == request.code && request.data.size() == opcode->data.size() + value_size &&
         std::equal(opcode->data.begin(), opcode->data.end(), request.data.begin());
}

}  // namespace

Device::Device(const catalog::Model& model, const DeviceOptions& options, Faults& faults)
    : model_(model), status_(model.status()), options_(options), faults_(faults) {
  for (const auto& setting : model.settings) {
    values_.push_back(catalog::example_value(model, setting));
    if (!setting.mask) continue;
    for (const auto& option : setting.options) masks_[*setting.mask] |= option.values.front();
  }
  enter(options.on ? "on" : catalog::decode(status_, catalog::encode(model.power(), "OFF")));
}

bool Device::is(std::string_view status) const { return catalog::to_text(value(status_)) == status; }

bool Device::is_in_standby() const { return !is("on") && !is("warming_up") && !is("cooling"); }

bool Device::ignores(const Request& request) const {
  if (faults_.silent || (faults_.silent_warm_up && is("warming_up"))) return true;
  if (!(faults_.silent_standby || model_.silent_standby) || !is_in_standby()) return false;
  const auto change = find_change(request);
  return change.setting != &model_.power() || change.value != catalog::on_off(true);
}

void Device::advance(Time now) {
  if (now < phase_ends()) return;
  if (is("warming_up")) warmed_up_at_ = phase_ends_;
  phase_ends_ = kNever;
  enter(is("warming_up") ? "on" : "standby");
}

Reply Device::answer(const Request& request, Time now) {
  advance(now);
  if (ignores(request)) return {};
  if (!has_right_crc(request)) return {Answer::NotUnderstood};

  // A projector's frames don't say whether they read.
  if (request.crc || request.access == Access::Read) {
    if (auto reply = read(request, now)) return *reply;
    if (!request.crc) return {Answer::NotUnderstood};
  }
  const auto change = find_change(request);
  const auto reply = change.setting ? write(change, request, now) : Reply{Answer::NotUnderstood};
  return faults_.early_firmware || faults_.no_acks ? Reply() : reply;
}

bool Device::has_right_crc(const Request& request) const {
  if (!request.crc) return true;
  const auto pair = model_.crcs.find(request.code);
  if (pair != model_.crcs.end()) return request.crc == pair->second[faults_.second_crc ? 1 : 0];
  const auto& codec = protocol::codec_for(model_);
  return codec.encode_request(request) == codec.encode_request({request.access, request.code, request.data});
}

std::optional<Reply> Device::failure_for(const Setting& setting) const {
  if (faults_.unanswered.contains(setting.key)) return Reply();
  const bool works_in_standby = &setting == &status_ || setting.role == Role::Power ||
                                (setting.poll == catalog::Poll::Once &&
                                 model_.family == catalog::Family::Monitor && !faults_.nameless_standby);
  if (faults_.refused.contains(setting.key) || (!works_in_standby && !is("on"))) {
    return Reply{Answer::Refused};
  }
  return std::nullopt;
}

std::optional<Reply> Device::read(const Request& request, Time now) const {
  std::vector<const Setting*> parts;
  for (const auto& setting : model_.settings) {
    if (setting.mask == request.code)
      return Reply{Answer::Done, catalog::to_bytes(setting, masks_.at(request.code), 4)};
    if (matches(setting.read, request) && setting.role != Role::Power) parts.push_back(&setting);
  }
  if (parts.empty()) return std::nullopt;
  for (const auto* part : parts) {
    if (faults_.unreadable.contains(part->key)) return Reply{Answer::NotUnderstood};
    if (auto reply = failure_for(*part)) return reply;
  }
  // If two settings share a read, the one with more options gives the reply.
  const auto& setting =
      **std::ranges::max_element(parts, {}, [](const Setting* part) { return part->options.size(); });
  auto data = reading_of(setting, now);
  if (std::ranges::any_of(parts, [&](const Setting* part) { return faults_.garbage.contains(part->key); })) {
    std::ranges::fill(data, setting.encoding == catalog::Encoding::Text ? 0xFF : kGarbage);
  }
  Reply reply{Answer::Done, setting.lead};
  append(reply.data, data);
  return reply;
}

Bytes Device::reading_of(const Setting& setting, Time now) const {
  const bool is_stale = now < stale_until_ && (setting.writable() || &setting == &status_);
  const auto& values = is_stale ? stale_values_ : values_;
  auto data = catalog::encode(setting, values[setting.index]);
  if (setting.key == catalog::kModelName && !faults_.standby_name.empty() && is_in_standby()) {
    data = catalog::encode(setting, faults_.standby_name);
  }
  if (setting.is_total() && now < warmed_up_at_ + faults_.zero_hours_for) std::ranges::fill(data, 0);
  if (setting.length > 0) data.resize(setting.length, ' ');
  if (setting.encoding == catalog::Encoding::U8OrU16 && data.back() == 0) data.pop_back();
  if (setting.no_signal && faults_.no_signal)
    data = catalog::to_bytes(setting, *setting.no_signal, data.size());
  if (setting.block) {
    data.assign(setting.block->size, kBlockFiller);
    for (const auto& part : model_.settings) {
      if (part.block && part.read == setting.read) {
        data.at(part.block->offset) = catalog::encode(part, values[part.index])[0];
      }
    }
  }
  return data;
}

Device::Change Device::find_change(const Request& request) const {
  for (const auto& setting : model_.settings) {
    if (setting.kind == Kind::Button && matches(setting.write, request)) return {&setting};
  }
  for (const auto& setting : model_.settings) {
    if (matches(setting.up, request)) return {&setting, {}, 1};
    if (matches(setting.down, request)) return {&setting, {}, -1};
    for (const auto& option : setting.options) {
      if (matches(option.command, request)) return {&setting, option.label};
    }
    const auto size = setting.block ? setting.block->size : catalog::encoded_size(setting);
    if (setting.kind != Kind::Button && matches(setting.write, request, size)) {
      return {&setting, catalog::decode(setting, ByteView(request.data).last(size))};
    }
  }
  return {};
}

Reply Device::write(const Change& change, const Request& request, Time now) {
  if (auto reply = failure_for(*change.setting)) return *reply;
  if (!accepts(change)) return {Answer::Refused};
  if (faults_.strikes(Fault::Ignored) || asks_for_confirmation(change, now)) return {Answer::Done};
  if (faults_.strikes(Fault::Stale) && now >= stale_until_) {
    stale_values_ = values_;
    stale_until_ = now + faults_.stale_for;
  }
  apply(change, request, now);
  return {Answer::Done};
}

bool Device::accepts(const Change& change) const {
  const auto& setting = *change.setting;
  if (phase_ends_ != kNever) return false;
  if (!setting.has_state() || change.step != 0) return true;
  const auto* option = setting.option(catalog::to_text(change.value));
  if (option && setting.mask) return (option->values.front() & masks_.at(*setting.mask)) != 0;
  return catalog::is_known(change.value);
}

bool Device::asks_for_confirmation(const Change& change, Time now) {
  const bool switches_off = change.setting->role == Role::Power && change.value != catalog::on_off(true);
  if (!faults_.second_power_off || !switches_off) return false;
  const bool is_first = now >= confirmable_until_;
  confirmable_until_ = is_first ? now + kConfirmationTime : now;
  return is_first;
}

void Device::apply(const Change& change, const Request& request, Time now) {
  const auto& setting = *change.setting;
  const auto on = catalog::on_off(true);
  const bool toggles_off = setting.may_toggle && change.value == on && value(setting) == on;
  const auto target = toggles_off ? catalog::on_off(false) : change.value;

  if (!setting.has_state() && on_change) on_change(setting, {});
  if (setting.role == Role::Power) {
    switch_power(target == on, catalog::decode(status_, request.data), now);
  } else if (!setting.has_state()) {
    press(setting);
  } else if (change.step != 0) {
    step(setting, change.step);
  } else if (setting.block) {
    for (const auto& part : model_.settings) {
      const auto byte = catalog::decode(part, ByteView(request.data).last(setting.block->size));
      if (part.read == setting.read && catalog::is_known(byte)) assign(part, byte);
    }
  } else {
    assign_with_other_views(setting, target);
  }
  if (setting.role == Role::Preset && faults_.presets_reset) reset_picture();
}

void Device::reset_picture() {
  for (const auto& setting : model_.settings) {
    if (setting.section == catalog::Section::Picture && setting.kind == Kind::Number) {
      assign(setting, catalog::example_value(model_, setting));
    }
  }
}

void Device::press(const Setting& button) {
  if (const auto* moved = model_.find(button.changes)) {
    step(*moved, button.key.ends_with("_down") || button.key.ends_with("_out") ? -1 : 1);
  }
  // Nobody knows what the partial resets cover, so only the guarded one is acted out.
  if (button.role != Role::Reset || !button.guarded) return;
  for (const auto& setting : model_.settings) {
    if (setting.writable() && setting.role != Role::Power)
      assign(setting, catalog::example_value(model_, setting));
  }
}

void Device::step(const Setting& setting, int direction) {
  if (setting.range) {
    const auto [min, max, size] = *setting.range;
    const auto move = setting.down && faults_.reversed_steps ? -direction : direction;
    assign(setting, std::clamp(std::get<std::int64_t>(value(setting)) + move * size, min, max));
  } else if (const auto* option = setting.option(catalog::to_text(value(setting)))) {
    assign(setting, (option == &setting.options.back() ? setting.options.front() : option[1]).label);
  }
}

void Device::set(const Setting& setting, const Value& value, Time now) {
  advance(now);
  if (&setting == &status_) {
    phase_ends_ = kNever;
    enter(value);
  } else if (setting.role == Role::Power) {
    switch_power(value == catalog::on_off(true), {}, now);
  } else {
    assign_with_other_views(setting, value);
  }
}

/// `status` is the status to end in, if the command names one.
void Device::switch_power(bool on, const Value& status, Time now) {
  const auto* phase = status_.option(on ? "warming_up" : "cooling");
  if (!phase) {
    enter(catalog::is_known(status)
              ? status
              : catalog::decode(status_, catalog::encode(model_.power(), catalog::on_off(on))));
  } else if (value(model_.power()) != catalog::on_off(on)) {
    phase_ends_ = now + (on ? options_.warm_up : options_.cool_down);
    enter(phase->label);
  }
}

void Device::enter(const Value& status) {
  assign(model_.power(), catalog::decode(model_.power(), catalog::encode(status_, status)));
  assign(status_, status);
  for (const auto& setting : model_.settings) {
    if (setting.ends_with_picture && !is("on")) assign(setting, catalog::on_off(false));
  }
}

void Device::assign_with_other_views(const Setting& setting, const Value& value) {
  assign(setting, value);
  if (!setting.shares_read || setting.block) return;
  for (const auto& other : model_.settings) {
    const auto view =
        other.read == setting.read ? catalog::decode(other, catalog::encode(setting, value)) : Value();
    if (catalog::is_known(view)) assign(other, view);
  }
}

void Device::assign(const Setting& setting, const Value& value) {
  if (std::exchange(values_[setting.index], value) != value && on_change) on_change(setting, value);
}

}  // namespace dell2mqtt::simulator
