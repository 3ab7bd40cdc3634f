#pragma once

#include <string>

#include "dell2mqtt/mqtt/options.hpp"

namespace dell2mqtt::mqtt {

// A broker's reason codes, in words.

inline constexpr int kFirstRefusal = 0x80;
inline constexpr int kUnsupportedVersion = 0x84;
inline constexpr int kNotAuthorized = 0x87;
inline constexpr int kSessionTakenOver = 0x8E;
inline constexpr int kRetainUnsupported = 0x9A;
inline constexpr int kQosUnsupported = 0x9B;

/// For any MQTT 5 code: "not authorized; check the broker's ACL".
std::string describe_reason(int code);
/// For the code in a refusing CONNACK, in MQTT 5 or 3.1.1.
std::string describe_refusal(int code, const Options& options);
/// For a DISCONNECT, with the text that the broker may have added.
std::string describe_disconnect(int code, const std::string& text, const Options& options);
/// For a broker that keeps dropping us, and doesn't say why.
std::string guess_at_drops(const Options& options);

}  // namespace dell2mqtt::mqtt
