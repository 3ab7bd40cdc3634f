#include "dell2mqtt/display/reader.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::display {
namespace {

using catalog::Role;
using catalog::Setting;
using catalog::Value;

constexpr int kMissesUntilOffline = 3;
constexpr int kMostSightings = 5;
constexpr Duration kStatusPatience = 250ms;

bool changes_other_settings(Role role) {
  return role == Role::Layout || role == Role::Source || role == Role::Preset;
}

}  // namespace

Reader::Reader(const Options& options, Listener& listener, Wire& wire, Store& store)
    : model_(*store.unit().model),
      status_(model_.status()),
      options_(options),
      listener_(listener),
      wire_(wire),
      store_(store),
      poller_(model_, options) {}

void Reader::start() {
  has_gone_ = false;
  power_ = {};
  settles_at_ = busy_until_ = status_due_ = wire_.now();
  poller_.came_online(wire_.now());
}

Task<protocol::Reply> Reader::exchange(protocol::Request request, Duration timeout) {
  if (wire_.out_of_step(request)) return exchange_after_status(std::move(request), timeout);
  return wire_.exchange(std::move(request), timeout);
}

Task<protocol::Reply> Reader::exchange_after_status(protocol::Request request, Duration timeout) {
  co_await check_status();
  co_return co_await wire_.exchange(std::move(request), timeout);
}

// A projector's reply has no checksum. So one that tells us something new is believed when it comes twice.
Task<Reading> Reader::read(const Setting& setting, Value expected, bool gives_way) {
  Reading reading;
  for (int sightings = 0; sightings < kMostSightings; ++sightings) {
    auto request = protocol::read_request(setting);
    auto reply = co_await exchange(std::move(request), options_.timeout);
    const bool seen_before = reply == reading.reply;
    reading = {std::move(reply)};
    if (reading.has_data()) {
      reading.no_signal = setting.no_signal == from_little_endian(reading.reply.data);
      reading.value = catalog::decode(setting, reading.reply.data);
    }
    const bool as_before =
        reading.no_signal ? store_.signal() == catalog::on_off(false) : reading.value == store_.get(setting);
    const bool no_news = as_before || (catalog::is_known(expected) && reading.value == expected);
    if (reading.is_lost() || protocol::has_checked_replies(model_) || no_news || seen_before) {
      co_return reading;
    }
    if (gives_way && hurried_) co_return Reading{.gave_way = true};
  }
  co_return Reading();
}

Task<Reading> Reader::read_mask(std::uint8_t code) {
  auto request = protocol::mask_request(code);
  Reading reading;
  reading.reply = co_await exchange(std::move(request), options_.timeout);
  if (reading.has_data()) {
    reading.value = std::int64_t{from_little_endian(reading.reply.data)};
    store_.set_mask(code, from_little_endian(reading.reply.data));
  }
  co_return reading;
}

void Reader::store(const Setting& setting, const Reading& reading) {
  if (setting.no_signal) {
    if (catalog::is_known(reading.value) && store_.signal() == catalog::on_off(false)) refresh();
    store_.set_signal(reading.is_understood() ? catalog::on_off(!reading.no_signal) : Value());
  }
  // With no signal the projector doesn't say where it is looking, so only our own choice is known.
  if (reading.no_signal && store_.get(setting) == chosen_source_) return;
  const bool was_known = catalog::is_known(store_.get(setting));
  const bool changed = store_.set(setting, reading.value);
  if (changed && was_known && catalog::is_known(reading.value) && changes_other_settings(setting.role)) {
    refresh();
  }
  if (!setting.block) return;
  for (const auto& other : model_.settings) {
    if (other.read == setting.read) store_.set(other, catalog::decode(other, reading.reply.data));
  }
}

void Reader::store_written(const Setting& setting, const Reading& reading, const Value& target) {
  if (setting.no_signal) chosen_source_ = target;
  store_.set(setting, target);
  store(setting, reading);
  if (setting.role == Role::Plain) {
    end_settling();
  } else {
    refresh();
  }
}

Task<bool> Reader::check_status() {
  for (int misses = 0; misses < kMissesUntilOffline;) {
    const auto asked = wire_.now();
    const auto reading = co_await read(status_);
    if (reading.is_lost() && !power_.in_transition()) {
      if (asked >= settles_at_) ++misses;
      continue;
    }
    const bool believed = !reading.is_lost() && take_status(reading);
    status_checked_ = asked;
    status_ended_ = wire_.now();
    status_due_ = poller_.next_turn(options_.fast_poll, status_ended_);
    if (power_.in_transition() || !believed) {
      status_due_ = std::min(status_due_, status_ended_ + kTransitionPoll);
    }
    co_return believed;
  }
  has_gone_ = true;
  while (true) co_await wire_.wait(kNever);
}

bool Reader::status_overdue() const {
  return wire_.now() >= status_due_ + kStatusPatience && wire_.now() > status_ended_;
}

bool Reader::take_status(const Reading& reading) {
  const auto before = power_.phase();
  const auto phase = phase_from(reading.value);
  if (phase == Phase::Unknown && wire_.now() < settles_at_) return false;
  if (!power_.observe(phase, wire_.now())) return false;
  if (phase == Phase::Unknown) complain(complained_of_status_, status_.key, reading);

  const bool changed = store_.set(status_, reading.value);
  if (!changed && phase == before) return true;
  store_.set(model_.power(), catalog::decode(model_.power(), reading.reply.data));
  if (phase == Phase::On) refresh();
  if (phase != Phase::On && phase != Phase::Unknown) end_picture();
  store_.flush();
  return true;
}

void Reader::power_commanded(bool to_on, bool acknowledged) {
  power_.command(to_on, acknowledged, wire_.now());
  status_due_ = wire_.now();
  if (to_on) settles_at_ = busy_until_ = wire_.now() + model_.power().busy;
  if (!acknowledged) return;

  store_.set(model_.power(), catalog::on_off(to_on));
  if (const auto* phase = status_.option(to_on ? "warming_up" : "cooling")) store_.set(status_, phase->label);
  store_.flush();
}

void Reader::end_picture() {
  store_.set_signal({});
  for (const auto& setting : model_.settings) {
    if (setting.ends_with_picture) store_.set(setting, catalog::on_off(false));
  }
}

Time Reader::begin_settling(const Setting& setting) {
  busy_until_ = std::max(busy_until_, wire_.now() + setting.busy);
  settles_at_ = std::max(busy_until_, wire_.now() + kSettleTime);
  return settles_at_;
}

Task<bool> Reader::poll(Poller::Read& read) {
  const auto& setting = *read.setting;
  const auto asked = wire_.now();
  auto reader = read.is_mask ? read_mask(*setting.mask) : this->read(setting, {}, true);
  const auto reading = co_await reader;
  if (reading.gave_way) co_return false;

  const bool is_old_failure =
      read.complained && !reading.is_lost() && !catalog::is_known(store_.get(setting));
  if (reading.is_understood() || is_old_failure) co_return take_poll(read, reading);

  // Before a failure counts against a setting: is the display there, on, and listening?
  const bool believed = co_await check_status();
  const auto excused_until = reading.is_lost() ? settles_at_ : busy_until_;
  if (!power_.is_on()) {
    read.misses = 0;
    read.succeeded = false;
    poller_.finish(read, wire_.now());
    co_return true;
  }
  if (!believed || asked < excused_until) {
    read.due = std::max(excused_until, wire_.now() + kTransitionPoll);
    co_return true;
  }
  co_return take_poll(read, reading);
}

bool Reader::take_poll(Poller::Read& read, const Reading& reading) {
  read.misses = reading.is_lost() ? std::min(read.misses + 1, 100) : 0;
  if (read.misses > 0 && read.misses < Poller::kMostMisses) {
    read.due = wire_.now();
    return false;
  }
  read.succeeded = reading.is_understood();
  if (!read.is_mask) store(*read.setting, reading);
  if (!read.succeeded) {
    complain(read.complained, (read.is_mask ? "the options of " : "") + read.setting->key, reading);
  }
  poller_.finish(read, wire_.now());
  return true;
}

void Reader::complain(bool& complained, const std::string& subject, const Reading& reading) {
  if (std::exchange(complained, true)) return;
  std::string cause = reading.is_lost() ? "doesn't answer the read" : "refuses the read";
  if (reading.has_data()) {
    cause = fmt::format("answers {}, which is outside the table", to_hex(reading.reply.data));
  }
  listener_.warn(fmt::format("{} can't be known: the display {}", subject, cause));
}

}  // namespace dell2mqtt::display
