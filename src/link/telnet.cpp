#include "dell2mqtt/link/telnet.hpp"

#include <algorithm>
#include <utility>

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
constexpr std::uint8_t kBaudIsSet = 101;

}  // namespace

Telnet::Telnet(unsigned baud)
    : baud_(baud), output_{kEscape,    kWill,   kBinary, kEscape,    kDo,     kBinary, kEscape, kWill,
                           kNoGoAhead, kEscape, kDo,     kNoGoAhead, kEscape, kWill,   kComPort} {}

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
      if (block_.size() < 2) block_.push_back(byte);
      break;
    case State::CommandInBlock:
      if (byte != kBlockEnd) state_ = State::Block;
      is_ready_ = is_ready_ || (byte == kBlockEnd && block_ == Bytes{kComPort, kBaudIsSet});
      break;
  }
}

/// The options that we want were offered in the greeting, so only the others need an answer.
void Telnet::negotiate(std::uint8_t verb, std::uint8_t option) {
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

}  // namespace dell2mqtt::link
