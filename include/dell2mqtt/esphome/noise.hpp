#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string_view>

#include "dell2mqtt/base/bytes.hpp"

struct evp_pkey_st;

namespace dell2mqtt::esphome {

// Noise_NNpsk0_25519_ChaChaPoly_SHA256, on OpenSSL. Each call throws a std::runtime_error if OpenSSL fails.

using Key = std::array<std::uint8_t, 32>;

/// From base64, as ESPHome writes it.
std::optional<Key> parse_key(std::string_view text);

/// Encrypts or decrypts one direction of a connection.
class Cipher {
 public:
  static constexpr std::size_t kTagSize = 16;

  explicit Cipher(const Key& key) : key_(key) {}

  Bytes encrypt(ByteView text, ByteView associated = {});
  /// Nothing if it isn't authentic.
  std::optional<Bytes> decrypt(ByteView message, ByteView associated = {});

 private:
  Key key_;
  std::uint64_t nonce_ = 0;
};

/// The initiator's side.
class Handshake {
 public:
  struct Ciphers {
    Cipher sending;
    Cipher receiving;
  };

  Handshake(const Key& shared_key, ByteView prologue);

  const Bytes& first_message() const { return first_message_; }
  /// Nothing unless the answer comes from someone who has the shared key. Call it once.
  std::optional<Ciphers> finish(ByteView answer);

 private:
  void mix_hash(ByteView data);
  Key mix_key(ByteView material);

  std::shared_ptr<evp_pkey_st> ephemeral_;
  Key hash_{};
  Key chaining_key_{};
  Bytes first_message_;
};

}  // namespace dell2mqtt::esphome
