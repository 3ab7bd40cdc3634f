#pragma once

#include <string>
#include <string_view>

namespace dell2mqtt::config {

/// "pbkdf2-sha256:ROUNDS:SALT:HASH", in hex. Making one and checking one are slow on purpose: seconds on a
/// Raspberry Pi.
std::string hash_password(std::string_view password);
bool matches_hash(std::string_view password, std::string_view hash);
bool is_password_hash(std::string_view text);

/// For a token that random_word() has made. Nobody can guess one, so its hash needn't be slow.
std::string hash_token(std::string_view token);
bool is_token_hash(std::string_view text);

/// HMAC-SHA256, in hex. Empty if OpenSSL fails.
std::string keyed_digest(std::string_view key, std::string_view text);

/// Random lower-case letters and digits, of which none looks like another. Each has five bits.
std::string random_word(std::size_t length);
/// Such words of four, with "-" between them.
std::string random_code(std::size_t words);

}  // namespace dell2mqtt::config
