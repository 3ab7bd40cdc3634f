#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/yaml.hpp"

namespace dell2mqtt::config {

// The file that the console saves: JSON, with the configuration's keys and a "version". Its tree is the same
// as that of a user's file, so the same code checks both.

inline constexpr auto kSavedName = "saved.json";
/// Beside it. A running bridge claims this one, so that a command can find that bridge.
inline constexpr auto kClaimName = "bridge.lock";

/// Its keys, without the version. Null if there is no such file. Throws a UsageError for a damaged one.
Json read_saved(const std::filesystem::path& file);
/// Throws a UsageError if read_saved() wouldn't take it.
std::string saved_text(const Json& keys);

/// An object that is no deeper than a configuration, less its nulls. Throws a UsageError that starts with
/// `what`, and quotes none of the text.
Json parse_keys(std::string_view text, const std::string& what);

/// Each node's source is `file` and the key's path, such as "displays.den.port".
yaml::Node to_tree(const Json& keys, const std::string& file);

}  // namespace dell2mqtt::config
