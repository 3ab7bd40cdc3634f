#pragma once

#include <set>
#include <type_traits>

#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {

// Makes a table's row from a field and its reader. How the key is shown and compared follows from the field's
// type, so a row can't read one field and show or compare another.

/// Empty text is null.
inline Shown shown(const std::string& text) { return text.empty() ? Shown() : Shown(text); }
inline Shown shown(const std::filesystem::path& path) { return shown(path.string()); }
inline Shown shown(bool value) { return value; }
inline Shown shown(unsigned value) { return value; }
inline Shown shown(Duration time) { return to_seconds(time); }
inline Shown shown(const std::vector<std::string>& list) { return list; }
inline Shown shown(const std::set<std::string>& set) { return std::vector(set.begin(), set.end()); }
inline Shown shown(const std::map<std::string, std::string>& map) { return map; }
inline Shown shown(const std::vector<catalog::SavedScene>& scenes) { return scenes; }
inline Shown shown(const Endpoint& endpoint) { return to_string(endpoint); }
inline Shown shown(const mqtt::Server& server) { return to_string(server); }
inline Shown shown(const link::Address& port) { return to_string(port); }
inline Shown shown(const catalog::Model* model) { return model->id; }
template <class T>
Shown shown(const std::optional<T>& value) {
  return value ? shown(*value) : Shown();
}

template <class T>
bool is_same_value(const T& a, const T& b) {
  return a == b;
}
/// Each load has a catalogue of its own.
inline bool is_same_value(const catalog::Model* a, const catalog::Model* b) { return *a == *b; }

template <class T>
inline constexpr Shape kShapeOf = Shape::Text;
template <>
inline constexpr Shape kShapeOf<bool> = Shape::Boolean;
template <>
inline constexpr Shape kShapeOf<unsigned> = Shape::Integer;
template <>
inline constexpr Shape kShapeOf<Duration> = Shape::Time;
template <>
inline constexpr Shape kShapeOf<std::vector<std::string>> = Shape::List;
template <>
inline constexpr Shape kShapeOf<std::set<std::string>> = Shape::List;
template <>
inline constexpr Shape kShapeOf<std::map<std::string, std::string>> = Shape::Names;
template <>
inline constexpr Shape kShapeOf<std::vector<catalog::SavedScene>> = Shape::Scenes;
template <>
inline constexpr Shape kShapeOf<const catalog::Model*> = Shape::Model;
template <class T>
inline constexpr Shape kShapeOf<std::optional<T>> = kShapeOf<T>;

inline std::vector<std::string> words_of(const std::vector<std::string>& list) { return list; }
inline std::vector<std::string> words_of(const std::string& text) {
  return text.empty() ? std::vector<std::string>() : std::vector{text};
}
inline std::vector<std::string> words_of(bool is_set) { return words_of(std::string(is_set ? "true" : "")); }
inline std::vector<std::string> words_of(const std::optional<unsigned>& number) {
  return words_of(number ? std::to_string(*number) : "");
}

/// Reaches a nested field, as in `field<&Config::web, &Web::url>`.
template <auto... members>
inline constexpr auto field = [](auto& owner) -> auto& { return (owner.*....*members); };

template <class Owner>
class Row {
 public:
  /// A key with no value of its own. `path` is "name" or "section.name".
  Row(const std::string& path, Effect effect, Kind kind) : key_{.effect = effect, .kind = kind} {
    const auto dot = path.find('.');
    if (dot != std::string::npos) key_.section = path.substr(0, dot);
    key_.name = dot == std::string::npos ? path : path.substr(dot + 1);
  }

  /// `read` gives the field's value. If it takes a Node, it is called only when the key has a value. If it
  /// takes an Entry, it is called whenever the key's section is there, and may also take the Owner, of which
  /// the rows above have been read.
  template <class Field, class Read>
  Row(const std::string& path, Effect effect, Field of, Read read, Kind kind = Kind::Plain)
      : Row(path, effect, kind) {
    key_.shape = kShapeOf<std::remove_reference_t<decltype(of(std::declval<Owner&>()))>>;
    key_.read = [=](const Entry& entry, Owner& owner) {
      if constexpr (std::is_invocable_v<Read, const Entry&, const Owner&>) {
        of(owner) = read(entry, owner);
      } else if constexpr (std::is_invocable_v<Read, const Entry&>) {
        of(owner) = read(entry);
      } else if (entry.node) {
        of(owner) = std::invoke(read, *entry.node);
      }
    };
    if constexpr (!std::is_same_v<decltype(of(std::declval<Owner&>())), std::vector<Display>&>) {
      key_.show = [=](const Owner& owner) {
        const auto value = shown(of(owner));
        const bool is_masked = kind == Kind::Secret && !std::holds_alternative<std::monostate>(value);
        return is_masked ? Shown(std::string(kSecretMask)) : value;
      };
      key_.differs = [=](const Owner& a, const Owner& b) { return !is_same_value(of(a), of(b)); };
      key_.copy = [=](const Owner& from, Owner& to) { of(to) = of(from); };
    }
  }

  template <class T>
  Row& flag(const std::string& name, T Flags::* member, Flag::Use use = Flag::Use::Replaces) {
    key_.flag = {name, use, [member](const Flags& flags) { return words_of(flags.*member); }};
    return *this;
  }

  Row& help(const std::string& text) {
    key_.help = text;
    return *this;
  }

  Row& file() {
    key_.is_file = true;
    return *this;
  }

  Row& note(const std::string& text) {
    key_.note = text;
    return *this;
  }

  operator Key<Owner>() const { return key_; }

 private:
  Key<Owner> key_;
};

}  // namespace dell2mqtt::config
