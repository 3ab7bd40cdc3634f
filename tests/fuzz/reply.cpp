#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"
#include "fuzz.hpp"
#include "verify/recorder.hpp"

using namespace dell2mqtt;

// Two bytes choose a model and a setting, and the rest comes from the display in answer to its read or its
// write.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 2) return 0;
  const auto& model = fuzz::model(data[0]);
  const auto& codec = protocol::codec_for(model);
  const auto& setting = model.settings[data[1] % model.settings.size()];
  const Bytes received(data + 2, data + size);
  const auto request =
      setting.read ? protocol::read_request(setting) : protocol::write_request(catalog::Opcode{data[1]});
  if (const auto parsed = codec.parse_reply(request, received)) {
    fuzz::require(parsed->frame.size() <= received.size(), "a reply lies within what was received");
    fuzz::require(setting.read || parsed->reply.data.empty(), "an acknowledgement has no data");
    fuzz::require(is_utf8(catalog::to_text(catalog::decode(setting, parsed->reply.data))),
                  "a value is UTF-8");
  }

  report::Report report;
  verify::add_masked(report, model, {{{}, request, codec.encode_request(request), received}}, {});
  fuzz::require(report.exchanges.at(0).reply.empty() == received.empty(), "masking keeps an answer");

  // The simulator's side of the same codec.
  auto bytes = received;
  while (const auto taken = codec.take_request(bytes)) {
    fuzz::require(!std::ranges::search(received, codec.encode_request(*taken)).empty(),
                  "a request encodes as it came");
  }
  return 0;
}
