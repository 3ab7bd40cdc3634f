#include "dell2mqtt/esphome/noise.hpp"

#include <algorithm>
#include <stdexcept>

#include <openssl/evp.h>
#include <openssl/hmac.h>

namespace dell2mqtt::esphome {
namespace {

constexpr std::string_view kProtocol = "Noise_NNpsk0_25519_ChaChaPoly_SHA256";
constexpr std::size_t kKeySize = std::tuple_size_v<Key>;

void check(bool is_done) {
  if (!is_done) throw std::runtime_error("this system's OpenSSL can't do ESPHome's encryption");
}

int size_of(ByteView bytes) { return static_cast<int>(bytes.size()); }

Key sha256(ByteView data) {
  Key digest;
  check(EVP_Digest(data.data(), data.size(), digest.data(), nullptr, EVP_sha256(), nullptr) == 1);
  return digest;
}

Key hmac(const Key& key, ByteView data) {
  Key digest;
  check(HMAC(EVP_sha256(), key.data(), size_of(key), data.data(), data.size(), digest.data(), nullptr) !=
        nullptr);
  return digest;
}

std::array<Key, 3> hkdf(const Key& chaining_key, ByteView material) {
  const auto key = hmac(chaining_key, material);
  std::array<Key, 3> outputs{};
  Bytes input;
  for (std::size_t index = 0; index < outputs.size(); ++index) {
    input.push_back(static_cast<std::uint8_t>(index + 1));
    outputs.at(index) = hmac(key, input);
    input.assign(outputs.at(index).begin(), outputs.at(index).end());
  }
  return outputs;
}

/// Nothing for a public key that gives no secret.
std::optional<Key> agree(EVP_PKEY* ours, ByteView public_key) {
  const std::shared_ptr<EVP_PKEY> theirs(
      EVP_PKEY_new_raw_public_key(EVP_PKEY_X25519, nullptr, public_key.data(), public_key.size()),
      EVP_PKEY_free);
  const std::shared_ptr<EVP_PKEY_CTX> context(EVP_PKEY_CTX_new(ours, nullptr), EVP_PKEY_CTX_free);
  check(theirs && context && EVP_PKEY_derive_init(context.get()) == 1);
  Key secret;
  auto size = secret.size();
  const bool is_agreed = EVP_PKEY_derive_set_peer(context.get(), theirs.get()) == 1 &&
                         EVP_PKEY_derive(context.get(), secret.data(), &size) == 1;
  return is_agreed ? std::optional(secret) : std::nullopt;
}

/// Encrypts or decrypts `text` in place, and makes or checks `tag`.
bool run_chacha(bool encrypts, const Key& key, std::uint64_t count, ByteView associated, Bytes& text,
                Bytes& tag) {
  std::array<std::uint8_t, 12> nonce{};
  for (std::size_t index = 4; index < nonce.size(); ++index, count >>= 8U)
    nonce.at(index) = static_cast<std::uint8_t>(count);
  const std::shared_ptr<EVP_CIPHER_CTX> owner(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
  auto* context = owner.get();
  int size = 0;
  check(context && EVP_CipherInit_ex(context, EVP_chacha20_poly1305(), nullptr, key.data(), nonce.data(),
                                     encrypts ? 1 : 0) == 1);
  check(associated.empty() ||
        EVP_CipherUpdate(context, nullptr, &size, associated.data(), size_of(associated)) == 1);
  check(text.empty() || EVP_CipherUpdate(context, text.data(), &size, text.data(), size_of(text)) == 1);
  check(encrypts || EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_SET_TAG, size_of(tag), tag.data()) == 1);
  Key nothing_more;
  if (EVP_CipherFinal_ex(context, nothing_more.data(), &size) != 1) return false;
  return !encrypts || EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_GET_TAG, size_of(tag), tag.data()) == 1;
}

}  // namespace

std::optional<Key> parse_key(std::string_view text) {
  constexpr std::size_t kLength = 44;
  if (text.size() != kLength || text.find('=') != kLength - 1) return std::nullopt;
  const Bytes letters(text.begin(), text.end());
  std::array<std::uint8_t, kKeySize + 1> decoded{};
  if (EVP_DecodeBlock(decoded.data(), letters.data(), size_of(letters)) != size_of(decoded))
    return std::nullopt;
  Key key;
  std::copy_n(decoded.begin(), key.size(), key.begin());
  return key;
}

Bytes Cipher::encrypt(ByteView text, ByteView associated) {
  Bytes message(text.begin(), text.end());
  Bytes tag(kTagSize);
  check(run_chacha(true, key_, nonce_++, associated, message, tag));
  append(message, tag);
  return message;
}

std::optional<Bytes> Cipher::decrypt(ByteView message, ByteView associated) {
  if (message.size() < kTagSize) return std::nullopt;
  Bytes text(message.begin(), message.end() - kTagSize);
  Bytes tag(message.end() - kTagSize, message.end());
  if (!run_chacha(false, key_, nonce_++, associated, text, tag)) return std::nullopt;
  return text;
}

// -> psk, e
Handshake::Handshake(const Key& shared_key, ByteView prologue)
    : ephemeral_(EVP_PKEY_Q_keygen(nullptr, nullptr, "X25519"), EVP_PKEY_free),
      hash_(sha256(Bytes(kProtocol.begin(), kProtocol.end()))),
      first_message_(kKeySize) {
  const auto outputs = hkdf(hash_, shared_key);
  mix_hash(prologue);
  chaining_key_ = outputs[0];
  mix_hash(outputs[1]);

  auto size = first_message_.size();
  check(ephemeral_ && EVP_PKEY_get_raw_public_key(ephemeral_.get(), first_message_.data(), &size) == 1);
  mix_hash(first_message_);
  const auto tag = Cipher(mix_key(first_message_)).encrypt({}, hash_);
  mix_hash(tag);
  append(first_message_, tag);
}

// <- e, ee
std::optional<Handshake::Ciphers> Handshake::finish(ByteView answer) {
  if (answer.size() < kKeySize) return std::nullopt;
  const auto theirs = answer.first(kKeySize);
  mix_hash(theirs);
  mix_key(theirs);
  const auto secret = agree(ephemeral_.get(), theirs);
  if (!secret || !Cipher(mix_key(*secret)).decrypt(answer.subspan(kKeySize), hash_)) return std::nullopt;
  const auto keys = hkdf(chaining_key_, {});
  return Ciphers{Cipher(keys[0]), Cipher(keys[1])};
}

void Handshake::mix_hash(ByteView data) {
  Bytes both(hash_.begin(), hash_.end());
  append(both, data);
  hash_ = sha256(both);
}

Key Handshake::mix_key(ByteView material) {
  const auto outputs = hkdf(chaining_key_, material);
  chaining_key_ = outputs[0];
  return outputs[1];
}

}  // namespace dell2mqtt::esphome
