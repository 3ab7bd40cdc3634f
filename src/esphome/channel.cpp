#include "dell2mqtt/esphome/channel.hpp"

#include <algorithm>
#include <protozero/varint.hpp>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::esphome {
namespace {

using namespace std::string_view_literals;

constexpr std::uint8_t kPlain = 0;
constexpr std::uint8_t kEncrypted = 1;
constexpr auto kPrologue = "NoiseAPIInit\0\0"sv;
/// Of an encrypted frame, and of the message in it.
constexpr std::size_t kFrameHead = 3;
constexpr std::size_t kMessageHead = 4;

std::string_view as_text(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

void append_u16(Bytes& bytes, std::size_t number) {
  bytes.push_back(static_cast<std::uint8_t>(number >> 8U));
  bytes.push_back(static_cast<std::uint8_t>(number));
}

std::uint32_t u16_at(ByteView bytes, std::size_t at) { return bytes[at] * 256U + bytes[at + 1]; }

}  // namespace

Channel::Channel(const std::optional<Key>& key) : is_encrypted_(key.has_value()) {
  if (!key) return;
  handshake_.emplace(*key, Bytes(kPrologue.begin(), kPrologue.end()));
  Bytes body{0};
  append(body, handshake_->first_message());
  write_encrypted_frame({});
  write_encrypted_frame(body);
}

void Channel::write_encrypted_frame(ByteView body) {
  output_.push_back(kEncrypted);
  append_u16(output_, body.size());
  append(output_, body);
}

void Channel::send(const Message& message) {
  const Bytes body(message.body.begin(), message.body.end());
  if (is_encrypted_) {
    Bytes text;
    append_u16(text, message.type);
    append_u16(text, body.size());
    append(text, body);
    write_encrypted_frame(ciphers_->sending.encrypt(text));
    return;
  }
  output_.push_back(kPlain);
  protozero::write_varint(std::back_inserter(output_), body.size());
  protozero::write_varint(std::back_inserter(output_), message.type);
  append(output_, body);
}

Failure Channel::damaged() const {
  return Failure(has_had_frame_ ? "the device has sent a frame that is damaged or too large" : kNotEsphome);
}

/// A device refuses the other kind of frame with one of its own kind.
void Channel::check_kind() const {
  if (input_[0] == (is_encrypted_ ? kEncrypted : kPlain)) return;
  if (has_had_frame_) throw damaged();
  const auto start = as_text(input_);
  if (start.starts_with("\0Bad"sv))
    throw Failure("the device has no encryption, so it needs no key; take the key out");
  if (start.starts_with("\1\0"sv) && input_[3] == 1)
    throw Failure("the device needs its encryption key (encryption_key, or the flag --encryption-key-file)");
  throw damaged();
}

std::optional<Message> Channel::next() {
  // It takes this much to tell a refusal, and only a plain frame can be shorter.
  while (input_.size() >= (has_had_frame_ ? 1 : 4)) {
    check_kind();
    if (!is_encrypted_) return next_plain();
    const auto frame = next_encrypted_frame();
    if (!frame) break;
    if (!handshake_) return decrypt(*frame);
    shake_hands(*frame);
  }
  return std::nullopt;
}

std::optional<Message> Channel::next_plain() try {
  const auto text = as_text(input_);
  const auto* at = text.data() + 1;
  const auto* end = text.data() + text.size();
  const auto size = protozero::decode_varint(&at, end);
  const auto type = protozero::decode_varint(&at, end);
  if (size > kLargestMessage || type > UINT16_MAX) throw damaged();
  if (std::cmp_less(end - at, size)) return std::nullopt;
  Message message{static_cast<std::uint32_t>(type), {at, static_cast<std::size_t>(size)}};
  input_.erase(input_.begin(), input_.begin() + (at - text.data()) + static_cast<std::ptrdiff_t>(size));
  has_had_frame_ = true;
  return message;
} catch (const protozero::end_of_buffer_exception&) {
  return std::nullopt;
} catch (const protozero::varint_too_long_exception&) {
  throw damaged();
}

std::optional<Bytes> Channel::next_encrypted_frame() {
  if (input_.size() < kFrameHead) return std::nullopt;
  const auto size = u16_at(input_, 1);
  if (size == 0 || size > kMessageHead + kLargestMessage + Cipher::kTagSize) throw damaged();
  if (input_.size() < kFrameHead + size) return std::nullopt;
  const auto end = input_.begin() + static_cast<std::ptrdiff_t>(kFrameHead + size);
  Bytes frame(input_.begin() + kFrameHead, end);
  input_.erase(input_.begin(), end);
  return frame;
}

void Channel::shake_hands(ByteView frame) {
  const auto rest = as_text(frame.subspan(1));
  if (!device_name_) {
    if (frame[0] != kEncrypted) throw damaged();
    device_name_ = printable(rest.substr(0, rest.find('\0')));
    has_had_frame_ = true;
    return;
  }
  if (frame[0] != 0 && rest != "Handshake MAC failure")
    throw Failure(fmt::format("the device refuses the handshake: {}", printable(rest)));
  if (frame[0] == 0) ciphers_ = handshake_->finish(frame.subspan(1));
  // A device that is still to be given a key refuses every key in the same way.
  if (!ciphers_)
    throw Failure(fmt::format("the encryption key is wrong for \"{}\", or it has none yet", *device_name_));
  handshake_.reset();
}

Message Channel::decrypt(ByteView frame) {
  const auto text = ciphers_->receiving.decrypt(frame);
  if (!text || text->size() < kMessageHead || u16_at(*text, 2) != text->size() - kMessageHead)
    throw damaged();
  return {u16_at(*text, 0), std::string(as_text(*text).substr(kMessageHead))};
}

}  // namespace dell2mqtt::esphome
