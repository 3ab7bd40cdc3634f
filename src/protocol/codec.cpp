#include "dell2mqtt/protocol/codec.hpp"

#include <algorithm>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/monitor.hpp"
#include "dell2mqtt/protocol/projector.hpp"

namespace dell2mqtt::protocol {

using catalog::Family;
using catalog::Model;
using catalog::Setting;

Bytes encode_request(const Model& model, const Request& request) {
  return model.family == Family::Projector ? projector::encode_request(request)
                                           : monitor::encode_request(request);
}

std::optional<Parsed> parse_reply(const Model& model, const Request& request, ByteView received) {
  if (model.family == Family::Projector) return projector::parse_reply(request, received);
  return monitor::parse_reply(request, received,
                              model.early_firmware ? monitor::Checksum::Early : monitor::Checksum::Full);
}

std::optional<Request> take_request(const Model& model, Bytes& received) {
  return model.family == Family::Projector ? projector::take_request(received)
                                           : monitor::take_request(received);
}

Request read_request(const Setting& setting) {
  const auto most = setting.block ? setting.block->size : catalog::encoded_size(setting);
  const auto least = setting.encoding == catalog::Encoding::U8OrU16 ? 1 : most;
  return {Access::Read, setting.read->code, setting.read->data, least, most};
}

Request mask_request(std::uint8_t code) { return {Access::Read, code, {}, 4, 4}; }

Request write_request(const catalog::Opcode& opcode, ByteView value) {
  Request request{Access::Write, opcode.code, opcode.data};
  append(request.data, value);
  return request;
}

Request write_request(const Setting& setting, const catalog::Value& value) {
  const auto* option = setting.option(catalog::to_text(value));
  if (option && option->command) return write_request(*option->command);
  return write_request(*setting.write, catalog::encode(setting, value));
}

std::string to_masked_hex(const Model& model, ByteView frame) {
  // The bytes just before the value: they are the same whatever the checksum, in a raw frame too.
  constexpr std::size_t kMarkSize = 3;
  auto shown = frame.size();
  for (const auto& setting : model.settings) {
    if (setting.kind != catalog::Kind::Secret) continue;
    const auto sample = encode_request(model, write_request(*setting.write, Bytes(setting.length)));
    const auto value_at = sample.size() - setting.length - (model.family == Family::Monitor ? 1 : 0);
    const auto found = std::ranges::search(frame, ByteView(sample).subspan(value_at - kMarkSize, kMarkSize));
    shown = std::min(shown, static_cast<std::size_t>(found.end() - frame.begin()));
  }
  auto hex = to_hex(frame.first(shown));
  for (auto i = shown; i < frame.size(); ++i) hex += " **";
  return hex;
}

}  // namespace dell2mqtt::protocol
