#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/catalog/encoding.hpp"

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

/// Each byte chooses one of the catalogue's models.
inline const catalog::Model& model(std::uint8_t choice) {
  static const auto ids = catalog::Catalog().ids();
  return model(ids[choice % ids.size()]);
}

inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace dell2mqtt::fuzz
