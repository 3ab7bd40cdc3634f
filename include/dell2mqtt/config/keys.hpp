#pragma once

#include <functional>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {

// The configuration's keys. Reading, overrides, `check`, the JSON Schema and a reload's comparison all walk
// these two tables.

inline constexpr auto kSecretMask = "********";

/// What a reload does when a key has changed.
enum class Effect {
  InPlace,  ///< It is applied, and nothing reconnects.
  Model,    ///< The display is another kind of unit.
  Port,     ///< The display's port is opened again.
  Broker,   ///< The bridge connects to its broker again, and no display reconnects.
  Restart,  ///< Nothing: the key is read only at the start.
};

enum class Kind {
  Plain,
  Secret,      ///< It is shown masked, and its variable keeps its quotes.
  SecretFile,  ///< "<secret>_file". The secret's own row reads, shows and compares what the file holds.
  Displays,    ///< Each is shown and compared through display_keys(). No variable sets them.
};

/// What a key takes, as far as an editor can check it.
enum class Shape { Text, Boolean, Integer, Time, List, Names, Scenes, Model };

/// The command line's way to set a key.
struct Flag {
  enum class Use {
    Replaces,      ///< The key's value. For a display's key, that of every display.
    Adds,          ///< To the key's list.
    MakesDisplay,  ///< It is for the one display that the command line describes.
  };

  std::string name{};  ///< Empty if the key has no flag.
  Use use = Use::Replaces;
  /// What was given, as a file would have it. Empty if the flag wasn't given.
  std::function<std::vector<std::string>(const Flags&)> given{};
};

/// A key's place in the file, with the overrides laid over it.
struct Entry {
  const yaml::Node& section;
  const yaml::Node* node;  ///< Null if the key is missing or has no value.
  const Environment& environment;
};

/// A value as `check` prints it. The first alternative is null.
using Shown = std::variant<std::monostate, bool, unsigned, double, std::string, std::vector<std::string>,
                           std::map<std::string, std::string>, std::vector<catalog::SavedScene>>;

/// One key of an `Owner`, which is a Config or a Display.
template <class Owner>
struct Key {
  std::string section{};  ///< Such as "mqtt" or "poll". Empty for a key that is in none.
  std::string name{};
  Effect effect = Effect::Restart;
  Kind kind = Kind::Plain;
  Shape shape = Shape::Text;
  std::string help{};  ///< For an editor, through the JSON Schema.
  Flag flag{};
  bool is_file = false;  ///< It names a file or a folder, which the console never may.
  std::string note{};    ///< Why it may have changed though its line hasn't.
  /// Each of these is empty where `kind` leaves the job to another row.
  std::function<void(const Entry&, Owner&)> read{};
  std::function<Shown(const Owner&)> show{};
  std::function<bool(const Owner&, const Owner&)> differs{};
  std::function<void(const Owner& from, Owner& to)> copy{};

  bool is_secret() const { return kind == Kind::Secret || kind == Kind::SecretFile; }
  /// Whether `other` is a way to give the same thing, as "password_file" is for "password".
  bool is_given_by(const std::string& other) const {
    return is_secret() ? other.starts_with(name.substr(0, name.find('_'))) : other == name;
  }
  std::string path() const { return section.empty() ? name : section + '.' + name; }
};

/// The keys outside a display, and those of each display. They are read and shown in this order.
const std::vector<Key<Config>>& bridge_keys();
const std::vector<Key<Display>>& display_keys();

/// The environment variable that overrides a key, or nothing.
std::string variable_for(const Key<Config>& key);

/// Lays the environment, and then the flags, over the file's tree. An error then names the variable or the
/// flag.
void apply_bridge_overrides(yaml::Node& root, const Flags& flags, const Environment& environment);
/// The same for the flags that apply to every display.
void apply_display_flags(yaml::Node& root, const Flags& flags);

/// Reads each key of a table, and refuses any other. The owner's `catalog` must be set. Throws a UsageError.
void read_keys(const yaml::Node& root, const Environment& environment, Config& config);
void read_keys(const yaml::Node& entry, const Environment& environment, Display& display);

}  // namespace dell2mqtt::config
