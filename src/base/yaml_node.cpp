#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/yaml.hpp"

namespace dell2mqtt::yaml {

std::shared_ptr<const Source> make_source(std::string name, std::string key_path) {
  return std::make_shared<const Source>(Source{std::move(name), std::move(key_path)});
}

std::string Node::place() const {
  const std::string name = file ? file->name : "input";
  return line > 0 ? fmt::format("{}:{}", name, line) : name;
}

void Node::fail(std::string_view cause) const {
  throw Error(place(), file ? file->key_path : "", std::string(cause));
}

const std::string& Node::text() const {
  if (type != Type::Scalar) fail(fmt::format("{} takes a single value", printable(key)));
  return scalar;
}

bool Node::boolean() const {
  const auto value = parse_bool(text());
  if (!value) fail(fmt::format("{} takes true or false, not \"{}\"", printable(key), printable(scalar)));
  return *value;
}

std::int64_t Node::integer(std::int64_t min, std::int64_t max) const {
  std::string_view digits = text();
  const bool hex = digits.starts_with("0x") || digits.starts_with("0X");
  if (hex) digits.remove_prefix(2);
  std::int64_t value = 0;
  const auto [stop, error] = std::from_chars(digits.begin(), digits.end(), value, hex ? 16 : 10);
  if (error != std::errc{} || stop != digits.end() || value < min || value > max) {
    fail(fmt::format("{} takes a whole number from {} to {}, not \"{}\"", printable(key), min, max,
                     printable(scalar)));
  }
  return value;
}

Duration Node::duration() const {
  const auto value = parse_duration(text());
  if (!value) {
    fail(fmt::format("{} takes a time such as 2, 0.5, 500ms or 1min, not \"{}\"", printable(key),
                     printable(scalar)));
  }
  return *value;
}

std::vector<Node> Node::items() const {
  if (type == Type::Map) fail(fmt::format("{} takes a list, such as [a, b]", printable(key)));
  return type == Type::Scalar ? std::vector{*this} : children;
}

const std::vector<Node>& Node::entries() const {
  if (type != Type::Map && !is_null()) {
    fail(fmt::format("{} takes lines of \"key: value\"", key.empty() ? "the file" : printable(key)));
  }
  return children;
}

const Node* Node::find(std::string_view name) const {
  const auto entry = std::ranges::find(entries(), name, &Node::key);
  return entry == children.end() || entry->is_null() ? nullptr : &*entry;
}

const Node& Node::require(std::string_view name) const {
  const auto* entry = find(name);
  if (!entry) fail(fmt::format("{} needs \"{}\"", key.empty() ? "the file" : printable(key), name));
  return *entry;
}

void Node::allow_only(const std::vector<std::string>& names) const {
  for (const auto& entry : entries()) {
    if (std::ranges::find(names, entry.key) != names.end()) continue;
    // What follows the colon may be a secret.
    const auto colon = entry.key.find_first_of(":=");
    if (colon != std::string::npos) {
      entry.fail(
          fmt::format("\"{}\" needs a colon and a space after it", printable(entry.key.substr(0, colon))));
    }
    const auto other = nearest(entry.key, names);
    const auto hint = is_near(entry.key, other) ? fmt::format(R"(did you mean "{}"?)", other)
                                                : "check its indentation. The keys here are " + join(names);
    entry.fail(fmt::format(R"(unknown key "{}"; {})", printable(entry.key), hint));
  }
}

}  // namespace dell2mqtt::yaml
