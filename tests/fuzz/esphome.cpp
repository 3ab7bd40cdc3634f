#include "dell2mqtt/esphome/serial_proxy.hpp"
#include "fuzz.hpp"

using namespace dell2mqtt;

namespace {

/// What came from the port, or nothing after a failure.
std::optional<Bytes> play(std::uint8_t mode, ByteView stream, std::size_t piece_size) {
  // A device's way through the greeting, its list of ports and the two results.
  static const auto steps =
      *parse_hex("00 04 02 08 01 10 13  00 03 0A CA 01 00  00 00 93 01  00 02 93 01 10 03");
  constexpr std::array kStepEnds{0UL, 7UL, 13UL, 17UL, 23UL};
  const auto key = mode % 6 == 5 ? std::optional(esphome::Key()) : std::nullopt;
  esphome::SerialProxy proxy(key, {{"", 9600}});
  if (!key) proxy.receive(ByteView(steps).first(kStepEnds.at(mode % 6)));
  fuzz::require(proxy.is_ready() == (mode % 6 == 4), "the steps lead to an open port");
  Bytes data;
  try {
    for (std::size_t at = 0; at < stream.size(); at += piece_size)
      append(data, proxy.receive(stream.subspan(at, std::min(piece_size, stream.size() - at))));
  } catch (const esphome::Failure& failure) {
    fuzz::require(printable(failure.what(), 10'000) == failure.what(), "a failure is one line of text");
    return std::nullopt;
  }
  return data;
}

}  // namespace

// The first byte says how far the connection has come, and the rest is from the device.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) return 0;
  const ByteView stream(data + 1, size - 1);
  const auto whole = play(data[0], stream, stream.size());
  fuzz::require(whole == play(data[0], stream, 1 + data[0] / 64),
                "it doesn't matter how the stream is split");
  fuzz::require(!whole || whole->size() < size, "no byte is made up");
  return 0;
}
