#include "link/network/telnet.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::link {
namespace {

constexpr std::uint8_t kEscape = 255;
constexpr std::uint8_t kDont = 254;
constexpr std::uint8_t kDo = 253;
constexpr std::uint8_t kWont = 252;
constexpr std::uint8_t kWill = 251;
constexpr std::uint8_t kBlockStart = 250;
constexpr std::uint8_t kBlockEnd = 240;

constexpr std::uint8_t kBinary = 0;
constexpr std::uint8_t kNoGoAhead = 3;
constexpr std::uint8_t kComPort = 44;

constexpr std::uint8_t kSetBaud = 1;
constexpr std::uint8_t kSetDataSize = 2;
constexpr std::uint8_t kSetParity = 3;
constexpr std::uint8_t kSetStopBits = 4;
constexpr std::uint8_t kSetControl = 5;
/// The server confirms a setting under its number plus this.
constexpr std::uint8_t kConfirmed = 100;
constexpr std::size_t kLongestBlock = 6;

/// A UART's clock can't make every rate exactly, and a line works within a few percent.
bool is_close(unsigned actual, unsigned wanted) {
  return std::max(actual, wanted) - std::min(actual, wanted) <= wanted / 50;
}

constexpr std::size_t kLongestNotice = 160;

bool is_text(std::uint8_t byte) { return (byte >= ' ' && byte < 0x7F) || byte == '\r' || byte == '\n'; }

}  // namespace

Telnet::Telnet(unsigned baud)
    : baud_(baud), output_{kEscape,    kWill,   kBinary, kEscape,    kDo,     kBinary, kEscape, kWill,
                           kNoGoAhead, kEscape, kDo,     kNoGoAhead, kEscape, kWill,   kComPort} {}

bool Telnet::may_start_negotiation(ByteView bytes) {
  return bytes[0] == kEscape && (bytes.size() == 1 || (bytes[1] >= kWill && bytes[1] <= kDont));
}

Bytes Telnet::receive(ByteView bytes) {
  Bytes data;
  for (const auto byte : bytes) take(byte, data);
  return data;
}

void Telnet::take(std::uint8_t byte, Bytes& data) {
  switch (std::exchange(state_, State::Data)) {
    case State::Data:
      if (byte == kEscape) {
        state_ = State::Command;
      } else {
        data.push_back(byte);
      }
      break;
    case State::Command:
      verb_ = byte;
      block_.clear();
      if (byte == kEscape) data.push_back(byte);
      if (byte == kBlockStart) state_ = State::Block;
      if (byte >= kWill && byte <= kDont) state_ = State::Option;
      break;
    case State::Option: negotiate(verb_, byte); break;
    case State::Block:
      state_ = byte == kEscape ? State::CommandInBlock : State::Block;
      if (byte != kEscape && block_.size() < kLongestBlock) block_.push_back(byte);
      break;
    case State::CommandInBlock:
      if (byte == kBlockEnd) {
        take_block();
        break;
      }
      state_ = State::Block;
      if (block_.size() < kLongestBlock) block_.push_back(byte);
      break;
  }
}

/// A value of 0 says nothing.
void Telnet::take_block() {
  if (block_.size() < 2 || block_[0] != kComPort) return;
  const auto setting = block_[1] - kConfirmed;
  const auto value = from_little_endian(Bytes(block_.rbegin(), block_.rend() - 2));
  if (setting == kSetBaud) {
    is_ready_ = true;
    confirmed_baud_ = value;
  } else if (value != 0 && setting >= kSetDataSize && setting <= kSetStopBits) {
    is_8n1_ = is_8n1_ && value == (setting == kSetDataSize ? 8 : 1);
  }
}

std::string Telnet::mismatch() const {
  if (confirmed_baud_ != 0 && !is_close(confirmed_baud_, baud_)) {
    return fmt::format("the server runs the line at {} baud, though {} was asked for", confirmed_baud_,
                       baud_);
  }
  return is_8n1_ ? "" : "the server doesn't set the line to 8 data bits, no parity and 1 stop bit";
}

/// The options that we want were offered in the greeting, so only the others need an answer.
void Telnet::negotiate(std::uint8_t verb, std::uint8_t option) {
  has_negotiated_ = true;
  if (verb == kDo && option == kComPort && !std::exchange(port_set_up_, true)) set_up_port();
  if (option == kBinary || option == kNoGoAhead || option == kComPort) return;
  if (verb == kDo || verb == kWill) append(output_, Bytes{kEscape, verb == kDo ? kWont : kDont, option});
}

void Telnet::set_up_port() {
  auto speed = to_little_endian(baud_, 4);
  std::ranges::reverse(speed);
  speed.insert(speed.begin(), kSetBaud);
  // 8N1 with no flow control. The speed goes last, so that its confirmation covers all.
  for (const auto& block :
       {Bytes{kSetDataSize, 8}, Bytes{kSetParity, 1}, Bytes{kSetStopBits, 1}, Bytes{kSetControl, 1}, speed}) {
    append(output_, Bytes{kEscape, kBlockStart, kComPort});
    send(block);
    append(output_, Bytes{kEscape, kBlockEnd});
  }
}

void Telnet::send(ByteView data) {
  for (const auto byte : data) output_.insert(output_.end(), byte == kEscape ? 2 : 1, byte);
}

Bytes Telnet::take_output() { return std::exchange(output_, {}); }

ByteView Greeting::receive(ByteView bytes) {
  if (is_over_) return bytes;
  if (is_telnet_) return {};
  const bool is_full = held_.size() >= kLongestNotice;
  append(held_, bytes);
  const ByteView rest(std::ranges::find_if_not(held_, is_text), held_.end());
  if (rest.empty() ? !is_full : Telnet::may_start_negotiation(rest)) {
    is_telnet_ = rest.size() > 1;
    return {};
  }
  is_over_ = true;
  return held_;
}

std::string Greeting::notice() const {
  if (is_over_) return {};
  const std::string text(held_.begin(), std::ranges::find_if_not(held_, is_text));
  return printable(trim(text), kLongestNotice);
}

}  // namespace dell2mqtt::link
