#include "web/api/traces.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::web {
namespace {

using catalog::Setting;
using catalog::Unit;
using protocol::Answer;

constexpr std::size_t kLongestReply = 64;

/// "brightness = 50", or each value of a shared read.
std::string values_in(const Unit& unit, const Setting& setting, ByteView data) {
  std::vector<std::string> values;
  for (const auto& part : unit.model->settings) {
    if (&part != &setting && !(setting.shares_read && part.read == setting.read)) continue;
    const auto value = unit.shown(part, catalog::decode(part, data));
    const auto* unknown =
        part.no_signal == catalog::to_number(part, data) ? "no signal" : "outside the table";
    values.push_back(
        fmt::format("{} = {}", part.key, catalog::is_known(value) ? catalog::to_text(value) : unknown));
  }
  return join(values);
}

std::string describe_write(const Unit& unit, const Setting& setting, const protocol::Request& request) {
  if (!setting.has_state())
    return (setting.kind == catalog::Kind::Secret ? "enter " : "press ") + setting.key;
  const auto chosen = std::ranges::find(setting.options, catalog::Opcode{request.code, request.data},
                                        &catalog::Option::command);
  if (chosen != setting.options.end())
    return fmt::format("set {} = {}", setting.key, catalog::to_text(unit.shown(setting, chosen->label)));
  if (!setting.write) return "step " + setting.key;
  return "set " +
         values_in(unit, setting,
                   ByteView(request.data).subspan(std::min(setting.write->data.size(), request.data.size())));
}

std::string describe(const Unit& unit, const std::optional<protocol::Request>& request,
                     const protocol::Reply& reply) {
  const auto* setting = request ? protocol::subject_of(*unit.model, *request) : nullptr;
  std::string meaning = "raw bytes";
  if (setting && request->access == protocol::Access::Write) {
    meaning = describe_write(unit, *setting, *request);
  } else if (setting && setting->mask == request->code) {
    meaning = "read the options of " + setting->key;
  } else if (setting) {
    meaning = "read " + (reply.answer == Answer::Done ? values_in(unit, *setting, reply.data) : setting->key);
  }
  constexpr std::array kOutcomes{"", ": refused", ": an unknown command", ": no reply"};
  return meaning + kOutcomes.at(static_cast<std::size_t>(reply.answer));
}

constexpr std::size_t kMostTraces = 8;
constexpr Duration kLongestUnasked = 10s;

}  // namespace

void Trace::sent(const std::optional<protocol::Request>& request, ByteView frame, Time now) {
  open_ = {.at = now, .request = mask_.sent(*unit_.model, frame)};
  request_ = request;
  received_.clear();
}

void Trace::received(ByteView bytes, Time now) {
  if (open_) {
    append(received_, bytes.first(std::min(bytes.size(), kLongestReply - received_.size())));
    open_->took = now - open_->at;
    return;
  }
  const auto shown = mask_.received(bytes.first(std::min(bytes.size(), kLongestReply)));
  add({.at = now, .reply = shown, .meaning = "bytes that nobody asked for"});
}

void Trace::exchange_ended(const protocol::Reply& reply, Time /*now*/) {
  if (!open_) return;
  open_->reply = shown_reply();
  open_->meaning = describe(unit_, request_, reply);
  open_->is_ok = reply.answer == Answer::Done;
  add(*std::exchange(open_, {}));
}

/// Bytes beside the reply may be the echo of a secret, so anything but a lone reply goes through the mask.
std::string Trace::shown_reply() const {
  const auto parsed =
      request_ ? protocol::codec_for(*unit_.model).parse_reply(*request_, received_) : std::nullopt;
  const bool is_alone = parsed && std::max<std::size_t>(parsed->frame.size(), 1) == received_.size();
  return is_alone ? to_hex(received_) : mask_.received(received_);
}

void Trace::add(Frame frame) {
  frame.number = next_number_++;
  frames_.push_back(std::move(frame));
  if (frames_.size() > kMostFrames) frames_.pop_front();
}

Json Trace::frames_since(std::uint64_t number, Time now) const {
  const auto milliseconds = [](Duration duration) {
    return std::chrono::round<std::chrono::milliseconds>(duration).count();
  };
  auto frames = Json::array();
  for (const auto& frame : frames_) {
    if (frame.number <= number) continue;
    frames.push_back({{"number", frame.number},
                      {"age_ms", milliseconds(now - frame.at)},
                      {"took_ms", milliseconds(frame.took)},
                      {"request", frame.request},
                      {"reply", frame.reply},
                      {"meaning", frame.meaning},
                      {"ok", frame.is_ok}});
  }
  return frames;
}

Traces::Entry::Entry(bridge::DisplayRunner& traced, std::uint64_t first_number)
    : runner(traced), trace(traced.display().store().unit(), first_number) {
  runner.drive([this](display::Display& display) { display.add_observer(trace); });
}

Traces::Entry::~Entry() {
  runner.drive([this](display::Display& display) { display.remove_observer(trace); });
}

const Trace& Traces::of(bridge::DisplayRunner& runner) {
  const auto found = std::ranges::find(entries_, &runner, [](const Entry& entry) { return &entry.runner; });
  if (found != entries_.end()) {
    entries_.splice(entries_.end(), entries_, found);
  } else {
    if (entries_.size() == kMostTraces) entries_.pop_front();
    // Frame numbers start at the time in milliseconds, which is higher than any earlier trace can have
    // reached.
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    entries_.emplace_back(runner, std::chrono::duration_cast<std::chrono::milliseconds>(now).count());
  }
  entries_.back().asked = Clock::now();
  timer_.at(entries_.front().asked + kLongestUnasked);
  return entries_.back().trace;
}

void Traces::forget(const bridge::DisplayRunner& runner) {
  entries_.remove_if([&](const Entry& entry) { return &entry.runner == &runner; });
}

void Traces::end_unwanted() {
  entries_.remove_if(
      [now = Clock::now()](const Entry& entry) { return now >= entry.asked + kLongestUnasked; });
  if (!entries_.empty()) timer_.at(entries_.front().asked + kLongestUnasked);
}

}  // namespace dell2mqtt::web
