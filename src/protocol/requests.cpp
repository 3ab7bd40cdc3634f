#include "dell2mqtt/protocol/requests.hpp"

#include <algorithm>

#include "dell2mqtt/catalog/encoding.hpp"

namespace dell2mqtt::protocol {

using catalog::Model;
using catalog::Setting;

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

const Setting* subject_of(const Model& model, const Request& request) {
  const auto sends = [&](const std::optional<catalog::Opcode>& opcode) {
    return opcode && opcode->code == request.code && opcode->data.size() <= request.data.size() &&
           std::equal(opcode->data.begin(), opcode->data.end(), request.data.begin());
  };
  const bool is_read = request.access == Access::Read;
  if (is_read && sends(model.status().read)) return &model.status();
  const auto found = std::ranges::find_if(model.settings, [&](const Setting& s) {
    if (is_read) return sends(s.read) || s.mask == request.code;
    return sends(s.write) || sends(s.up) || sends(s.down) ||
           std::ranges::any_of(s.options, sends, &catalog::Option::command);
  });
  return found == model.settings.end() ? nullptr : &*found;
}

}  // namespace dell2mqtt::protocol
