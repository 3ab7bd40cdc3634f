#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json_fwd.hpp>

namespace dell2mqtt {

/// It keeps an object's keys in their order, and so searches them one by one. Fill a large object with
/// Json::object_t::emplace_back().
using Json = nlohmann::ordered_json;
/// For reading payloads, which may have thousands of keys.
using SortedJson = nlohmann::json;

/// On one line, unless `indent` is given. Bytes that aren't UTF-8 are replaced, so it never throws.
std::string dump(const Json& json, int indent = -1);

/// Reads an untrusted payload, and keeps only the entries that aren't objects or arrays. A payload that isn't
/// an object gives an empty one.
Json parse_flat_object(std::string_view payload);
/// Reads an untrusted payload, and gives the keys of its object `name`.
std::vector<std::string> keys_under(const std::string& name, std::string_view payload);

}  // namespace dell2mqtt
