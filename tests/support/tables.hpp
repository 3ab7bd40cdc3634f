#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dell2mqtt/base/bytes.hpp"

namespace dell2mqtt::test {

using TableRow = std::map<std::string, std::string>;

/// A file in tests/data.
std::vector<TableRow> read_table(const std::string& name);

Bytes hex(const std::string& text);

/// A row of tests/data/models, read with no help from the catalogue. A command is its code and the bytes
/// after it.
struct KnownSetting {
  struct Option {
    std::string label;
    std::uint32_t value = 0;
    bool has_value = false;
    Bytes command{};  ///< All that is sent to choose it. Empty if it is stepped to, or only read.
  };

  std::string key;
  std::string kind;
  std::string evidence;
  bool guarded = false;
  Bytes read{};
  Bytes write{};
  Bytes up{};
  Bytes down{};
  std::vector<Option> options{};
  std::optional<int> min{};
  int max = 0;
  int step = 1;
  std::size_t block_offset = 0;
  std::size_t block_size = 0;
};

inline const std::vector<std::string> kMainModels{"1609wx", "7700fullhd", "p4317q", "p5524q"};

/// Empty for a model that isn't one of the main ones.
std::vector<KnownSetting> known_settings(const std::string& model);

}  // namespace dell2mqtt::test
