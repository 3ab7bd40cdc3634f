#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::fuzz {

inline void require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "It doesn't hold that %s.\n", what);
  std::abort();
}

inline const catalog::Model& model(std::string_view id) {
  static catalog::Catalog catalog;
  return catalog.get(id);
}

inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// The first byte chooses a setting, and the rest comes from the display in answer to its read or its write.
inline void parse_replies(const catalog::Model& model, ByteView input) {
  if (input.empty()) return;
  const auto& setting = model.settings[input[0] % model.settings.size()];
  const auto received = input.subspan(1);
  const auto request =
      setting.read ? protocol::read_request(setting) : protocol::write_request(catalog::Opcode{input[0]});
  if (const auto parsed = protocol::parse_reply(model, request, received)) {
    require(parsed->frame.size() <= received.size(), "a reply lies within what was received");
    require(setting.read || parsed->reply.data.empty(), "an acknowledgement has no data");
    require(is_utf8(catalog::to_text(catalog::decode(setting, parsed->reply.data))), "a value is UTF-8");
  }
  // The simulator's side of the same codec.
  Bytes bytes(received.begin(), received.end());
  while (const auto taken = protocol::take_request(model, bytes)) {
    require(!std::ranges::search(received, protocol::encode_request(model, *taken)).empty(),
            "a request encodes as it came");
  }
}

}  // namespace dell2mqtt::fuzz
