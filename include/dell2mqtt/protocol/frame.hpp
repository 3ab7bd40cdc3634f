#pragma once

#include <cstdint>
#include <optional>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::protocol {

enum class Access { Read, Write };

struct Request {
  Access access = Access::Read;
  std::uint8_t code = 0;
  Bytes data{};
  /// How many data bytes answer a read. A projector's reply doesn't say.
  std::size_t least_reply = 1;
  std::size_t most_reply = 1;
  /// A projector's CRC in wire order, where it isn't the computed one.
  std::optional<std::uint16_t> crc{};
};

enum class Answer {
  Done,
  Refused,
  NotUnderstood,  ///< An unknown code, or a wrong CRC.
  Lost,           ///< Nothing came, or nothing that could be read.
};

struct Reply {
  Answer answer = Answer::Lost;
  Bytes data{};

  bool operator==(const Reply&) const = default;
};

/// The reply that the bytes received so far contain.
struct Parsed {
  Reply reply;
  /// If false, more bytes could change it, so it counts only once the line has fallen quiet.
  bool is_final = false;
  /// The reply's own bytes among those received.
  ByteView frame{};
};

/// The time that bytes take on an 8N1 line.
inline Duration wire_time(std::size_t bytes, unsigned baud) {
  return Duration(10s) * static_cast<Duration::rep>(bytes) / baud;
}

}  // namespace dell2mqtt::protocol
