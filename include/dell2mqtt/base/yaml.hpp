#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::yaml {

/// Where a node comes from.
struct Source {
  std::string name;  ///< As messages give it: a file, a variable, a flag, or a JSON file with `key_path`.
  /// Such as "displays.den.port". Only a node that was made from JSON has one, in place of a line.
  std::string key_path{};
};

std::shared_ptr<const Source> make_source(std::string name, std::string key_path = {});

/// A fault in a node. Its message is "place: cause".
class Error : public UsageError {
 public:
  Error(const std::string& place, std::string key_path, const std::string& cause)
      : UsageError(place + ": " + cause), place(place), key_path(std::move(key_path)), cause(cause) {}

  std::string place;
  std::string key_path;  ///< That of the node's Source.
  std::string cause;
};

/// A node that knows where it was written. Scalars stay text until they are asked for as something else,
/// and each accessor throws an Error with the file, the line and the cause.
struct Node {
  enum class Type { Null, Scalar, List, Map };
  /// What follows a scalar that has no quotes. A comment may have been meant as a part of it.
  enum class Comment { None, AfterSpace, RightAfterHash };

  Type type = Type::Null;
  std::string key{};     ///< In a map: this entry's key. In a list: the list's.
  std::string scalar{};  ///< For a null entry: what stands after its colon, such as "~" or a comment.
  std::vector<Node> children{};
  std::shared_ptr<const Source> file{};
  int line = 0;
  Comment comment = Comment::None;

  /// "file:line", or the variable or the flag.
  std::string place() const;
  [[noreturn]] void fail(std::string_view cause) const;

  bool is_null() const { return type == Type::Null; }
  const std::string& text() const;
  bool boolean() const;
  /// Decimal, or hexadecimal after "0x".
  std::int64_t integer(std::int64_t min, std::int64_t max) const;
  Duration duration() const;

  /// A list's items. A lone scalar counts as a list of one, and null as an empty one.
  std::vector<Node> items() const;
  /// A map's entries, in the file's order. Null counts as an empty map.
  const std::vector<Node>& entries() const;
  /// A map's entry, unless it is missing or null.
  const Node* find(std::string_view name) const;
  const Node& require(std::string_view name) const;
  /// Refuses any other key, and names the nearest right one.
  void allow_only(const std::vector<std::string>& names) const;
};

/// `file` is the name that errors give.
Node parse(std::string_view text, const std::string& file);
Node read_file(const std::filesystem::path& path);

}  // namespace dell2mqtt::yaml
