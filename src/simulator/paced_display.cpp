#include "dell2mqtt/simulator/paced_display.hpp"

#include <algorithm>

#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::simulator {
namespace {

/// Half a request is forgotten after this much silence.
constexpr Duration kRequestGap = 200ms;
/// As a USB adapter would.
constexpr Duration kSplitGap = 16ms;
/// Less than any time-out that the bridge chooses by itself.
constexpr Duration kShortestTimeout = 100ms;

}  // namespace

Replay::Replay(std::vector<report::Exchange> exchanges) : exchanges_(std::move(exchanges)) {
  for (std::size_t index = 0; index < exchanges_.size(); ++index) {
    indexes_[exchanges_[index].request].push_back(index);
    if (exchanges_[index].is_write) writes_.push_back(index);
  }
  writes_.push_back(exchanges_.size());
}

const report::Exchange* Replay::answer(const Bytes& request) {
  const auto found = indexes_.find(request);
  if (found == indexes_.end()) return nullptr;
  const auto& indexes = found->second;
  return &exchanges_[exchanges_[indexes.front()].is_write ? take_write(indexes)
                                                          : take_read(indexes, turns_[request]++)];
}

std::size_t Replay::take_write(const Indexes& indexes) {
  const auto next = std::ranges::lower_bound(indexes, segment_start_);
  const auto index = next == indexes.end() ? indexes.front() : *next;
  segment_start_ = index + 1;
  turns_.clear();
  return index;
}

std::size_t Replay::take_read(const Indexes& indexes, std::size_t turn) const {
  const auto first = std::ranges::lower_bound(indexes, segment_start_);
  const auto end = std::ranges::lower_bound(indexes, *std::ranges::lower_bound(writes_, segment_start_));
  if (turn < static_cast<std::size_t>(end - first)) return first[static_cast<std::ptrdiff_t>(turn)];
  return end == indexes.begin() ? *end : end[-1];
}

PacedDisplay::PacedDisplay(const catalog::Model& model, const DeviceOptions& options, unsigned baud,
                           unsigned seed)
    : baud_(baud),
      faults_(seed),
      device_(model, options, faults_),
      power_on_(protocol::codec_for(model).encode_request(
          protocol::write_request(model.power(), catalog::on_off(true)))) {}

void PacedDisplay::receive(ByteView bytes, Time now) {
  if (now > input_ends_ + kRequestGap) input_.clear();
  if (now < std::min(reply_ends_, input_ends_ + kShortestTimeout) || now < quiet_until_) ++breaches_;
  reply_ends_ = {};
  if (faults_.echo) echo(bytes, std::max(input_ends_, now));
  input_ends_ = std::max(input_ends_, now) + protocol::wire_time(bytes.size(), baud_);
  append(input_, bytes);
  const auto& codec = protocol::codec_for(device_.model());
  while (const auto request = codec.take_request(input_)) {
    const auto frame = codec.encode_request(*request);
    if (on_request) on_request(frame);
    if (frame == power_on_) quiet_until_ = now + device_.model().silence_after_power_on - kShortestTimeout;
    if (faults_.strikes(Fault::Deaf) || now < deaf_until_) continue;
    if (replay_) {
      answer_as_recorded(frame);
    } else {
      answer(*request);
    }
  }
}

bool PacedDisplay::reads_any(const protocol::Request& request, const std::set<std::string>& keys) const {
  const bool may_be_read = request.crc || request.access == protocol::Access::Read;
  return may_be_read && !keys.empty() &&
         std::ranges::any_of(device_.model().settings, [&](const auto& setting) {
           return keys.contains(setting.key) && setting.read == catalog::Opcode{request.code, request.data};
         });
}

void PacedDisplay::answer(const protocol::Request& request) {
  if (reads_any(request, faults_.hanging)) {
    deaf_until_ = input_ends_ + faults_.late_by;
    return;
  }
  const auto answer = device_.answer(request, input_ends_);
  if (answer.answer == protocol::Answer::Lost || faults_.strikes(Fault::Lost)) return;
  const auto& codec = protocol::codec_for(device_.model().protocol, faults_.early_firmware);
  const auto delay = reads_any(request, faults_.slow) ? faults_.late_by : Duration();
  reply(codec.encode_reply(request.code, answer), input_ends_ + delay);
  const bool is_ack = answer.answer == protocol::Answer::Done && answer.data.empty();
  if (is_ack && faults_.strikes(Fault::Trailing)) transmit({request.code, 0x00, 0x01}, input_ends_);
}

void PacedDisplay::answer_as_recorded(const Bytes& request) {
  const auto* exchange = replay_->answer(request);
  if (!exchange || exchange->reply.empty() || faults_.strikes(Fault::Lost)) return;
  const auto on_the_wire = protocol::wire_time(request.size() + exchange->reply.size(), baud_);
  reply(exchange->reply, input_ends_ + std::max(exchange->took - on_the_wire, Duration()));
}

void PacedDisplay::reply(Bytes frame, Time start) {
  if (faults_.strikes(Fault::Late)) start += faults_.late_by;
  if (faults_.strikes(Fault::Damaged)) damage(frame);
  if (faults_.strikes(Fault::Noise)) transmit(noise(), start);
  transmit_frame(frame, start);
  reply_ends_ = output_ends_;
  if (faults_.deaf_for > Duration()) deaf_until_ = reply_ends_ + faults_.deaf_for;
  if (faults_.strikes(Fault::Doubled)) transmit(frame, start);
}

void PacedDisplay::echo(ByteView bytes, Time start) {
  Bytes frame(bytes.begin(), bytes.end());
  if (!frame.empty() && faults_.strikes(Fault::Damaged)) damage(frame);
  transmit_frame(frame, start);
}

void PacedDisplay::damage(Bytes& frame) {
  frame[faults_.pick(frame.size())] ^= static_cast<std::uint8_t>(1 + faults_.pick(0xFF));
}

Bytes PacedDisplay::noise() {
  Bytes bytes(1 + faults_.pick(4));
  for (auto& byte : bytes) byte = static_cast<std::uint8_t>(faults_.pick(0x100));
  return bytes;
}

void PacedDisplay::transmit_frame(const Bytes& frame, Time start) {
  if (frame.size() > 1 && faults_.strikes(Fault::Split)) {
    const auto middle = frame.begin() + 1 + static_cast<std::ptrdiff_t>(faults_.pick(frame.size() - 1));
    transmit({frame.begin(), middle}, start);
    transmit({middle, frame.end()}, output_ends_ + kSplitGap - protocol::wire_time(1, baud_));
  } else {
    transmit(frame, start);
  }
}

void PacedDisplay::transmit(Bytes bytes, Time start) {
  output_ends_ = std::max(output_ends_, start) + protocol::wire_time(bytes.size(), baud_);
  output_.push_back({output_ends_, std::move(bytes)});
}

Bytes PacedDisplay::take_output(Time now) {
  device_.advance(now);
  Bytes bytes;
  for (; !output_.empty() && output_.front().arrives <= now; output_.pop_front()) {
    append(bytes, output_.front().bytes);
  }
  return bytes;
}

Time PacedDisplay::wake_at() const {
  return std::min(output_.empty() ? kNever : output_.front().arrives, device_.phase_ends());
}

void PacedDisplay::disconnect() {
  input_.clear();
  output_.clear();
  output_ends_ = input_ends_ = reply_ends_ = {};
}

}  // namespace dell2mqtt::simulator
