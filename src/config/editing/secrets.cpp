#include "dell2mqtt/config/secrets.hpp"

#include <charconv>
#include <optional>
#include <random>

#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::config {
namespace {

// scrypt would need more memory than all the rest of the bridge.
constexpr std::string_view kHashScheme = "pbkdf2-sha256";
constexpr int kRounds = 600'000;
constexpr int kMostRounds = 10'000'000;
constexpr std::size_t kDigestSize = 32;

struct StoredHash {
  int rounds = 0;
  Bytes salt;
  Bytes digest;
};

std::optional<StoredHash> parse_hash(std::string_view text) {
  const auto parts = split(text, ':');
  if (parts.size() != 4 || parts[0] != kHashScheme) return std::nullopt;
  StoredHash hash{.salt = parse_hex(parts[2]).value_or(Bytes()),
                  .digest = parse_hex(parts[3]).value_or(Bytes())};
  std::from_chars(parts[1].data(), parts[1].data() + parts[1].size(), hash.rounds);
  const bool is_valid = hash.rounds > 0 && hash.rounds <= kMostRounds && !hash.salt.empty() &&
                        hash.digest.size() == kDigestSize;
  return is_valid ? std::optional(hash) : std::nullopt;
}

/// Empty if OpenSSL fails.
Bytes derive(std::string_view password, const Bytes& salt, int rounds) {
  Bytes digest(kDigestSize);
  const int status =
      PKCS5_PBKDF2_HMAC(password.data(), static_cast<int>(password.size()), salt.data(),
                        static_cast<int>(salt.size()), rounds, EVP_sha256(), kDigestSize, digest.data());
  return status == 1 ? digest : Bytes();
}

Bytes random_bytes(std::size_t count) {
  std::random_device source("/dev/urandom");
  Bytes bytes(count);
  for (auto& byte : bytes) byte = static_cast<std::uint8_t>(source());
  return bytes;
}

}  // namespace

std::string hash_password(std::string_view password) {
  const auto salt = random_bytes(16);
  const auto digest = derive(password, salt, kRounds);
  if (digest.empty()) throw std::runtime_error("OpenSSL can't hash the password");
  return fmt::format("{}:{}:{:02x}:{:02x}", kHashScheme, kRounds, fmt::join(salt, ""), fmt::join(digest, ""));
}

bool matches_hash(std::string_view password, std::string_view hash) {
  const auto stored = parse_hash(hash);
  const auto digest = stored ? derive(password, stored->salt, stored->rounds) : Bytes();
  return !digest.empty() && CRYPTO_memcmp(digest.data(), stored->digest.data(), kDigestSize) == 0;
}

bool is_password_hash(std::string_view text) { return parse_hash(text).has_value(); }

std::string hash_token(std::string_view token) { return keyed_digest("dell2mqtt token", token); }

bool is_token_hash(std::string_view text) {
  return text.size() == 2 * kDigestSize &&
         text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

std::string keyed_digest(std::string_view key, std::string_view text) {
  const Bytes message(text.begin(), text.end());
  Bytes digest(kDigestSize);
  const auto* made = HMAC(EVP_sha256(), key.data(), static_cast<int>(key.size()), message.data(),
                          message.size(), digest.data(), nullptr);
  return made ? fmt::format("{:02x}", fmt::join(digest, "")) : "";
}

std::string random_word(std::size_t length) {
  constexpr std::string_view kLetters = "abcdefghijkmnpqrstuvwxyz23456789";
  std::string word;
  for (const auto byte : random_bytes(length)) word += kLetters[byte % kLetters.size()];
  return word;
}

std::string random_code(std::size_t words) {
  auto code = random_word(4);
  for (std::size_t i = 1; i < words; ++i) code += '-' + random_word(4);
  return code;
}

}  // namespace dell2mqtt::config
