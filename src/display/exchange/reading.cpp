#include "display/exchange/reading.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

using catalog::Setting;

constexpr int kMostSightings = 5;

Reading interpret(const Setting& setting, protocol::Reply reply) {
  Reading reading{std::move(reply)};
  if (reading.has_data()) {
    reading.no_signal = setting.no_signal == catalog::to_number(setting, reading.reply.data);
    reading.value = catalog::decode(setting, reading.reply.data);
  }
  reading.is_write_only =
      reading.reply.answer == protocol::Answer::NotUnderstood && setting.writable() && !setting.needs_read();
  return reading;
}

bool is_news(const Store& store, const Setting& setting, const Reading& reading) {
  if (!store.unit().can_read(setting)) return reading.has_data();
  if (reading.no_signal) return store.signal() != catalog::on_off(false);
  const auto is_news_of = [&](const Setting& other) {
    return other.read == setting.read && catalog::decode(other, reading.reply.data) != store.get(other);
  };
  if (setting.shares_read && std::ranges::any_of(store.model().settings, is_news_of)) return true;
  return reading.is_write_only || reading.value != store.get(setting);
}

/// A line that drops out gives zeros, so that is the one wrong reading that may well come twice.
bool may_be_dropout(const Store& store, const Setting& setting, const Reading& reading) {
  return reading.has_data() && catalog::is_known(store.get(setting)) &&
         std::ranges::all_of(reading.reply.data, [](std::uint8_t byte) { return byte == 0; });
}

}  // namespace

Task<Reading> read_setting(Channel& channel, const Store& store, const Setting& setting,
                           catalog::Value expected, const bool* preempt) {
  const bool is_checked = protocol::codec_for(store.model()).has_checked_values();
  Reading reading;
  int repeats = 0;
  for (int sightings = 0; sightings < kMostSightings; ++sightings) {
    auto request = protocol::read_request(setting);
    auto reply = co_await channel.exchange(std::move(request));
    repeats = reply == reading.reply ? repeats + 1 : 0;
    const auto heard = std::max(reading.heard, channel.matcher().heard());
    reading = interpret(setting, std::move(reply));
    reading.heard = heard;
    const bool is_expected = catalog::is_known(expected) && reading.value == expected;
    const bool may_be_anothers =
        channel.matcher().may_be_anothers() ||
        (channel.is_through_server() && !setting.read->data.empty() && catalog::is_known(store.get(setting)));
    const bool is_sure = (is_checked && !may_be_anothers) ||
                         repeats >= (may_be_dropout(store, setting, reading) && !is_checked ? 2 : 1);
    if (reading.is_lost() || is_sure || is_expected || !is_news(store, setting, reading)) {
      co_return reading;
    }
    if (preempt && *preempt) co_return Reading{.preempted = true};
  }
  co_return Reading{.heard = Heard::OtherBytes};
}

std::string describe_failure(const std::string& subject, const Reading& reading) {
  if (reading.is_write_only) {
    return subject + " can't be read: the display doesn't know that command, so it shows the last value set";
  }
  std::string cause = reading.is_lost() ? "doesn't answer the read" : "refuses the read";
  if (reading.has_data()) {
    cause = fmt::format("answers {}, which is outside the table", to_hex(reading.reply.data));
  }
  return fmt::format("{} can't be known: the display {}", subject, cause);
}

}  // namespace dell2mqtt::display
