#pragma once

#include "dell2mqtt/link/address.hpp"

namespace dell2mqtt::link {

inline constexpr std::uint16_t kEsphomePort = 6053;
inline constexpr auto kKeyForm =
    "has 44 characters of base64 and ends in =, as in the device's configuration";

/// `rest` follows "esphome://". Throws a UsageError, which completes "the port ..." and quotes none of it.
Address parse_esphome_url(std::string_view rest);
/// "/?port_name=...", or nothing if it has no name. The key is never written.
std::string esphome_query(const Address& address);

}  // namespace dell2mqtt::link
