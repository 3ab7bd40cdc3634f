#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {

struct Layers;

/// One change to the saved file.
struct Edit {
  enum class Part { Mqtt, HomeAssistant, Display, Password, Token };

  Part part = Part::Mqtt;
  std::string id{};  ///< A display's.
  /// A JSON object, which takes the place of what is saved of that part. Nothing removes a display or the
  /// token.
  std::optional<std::string> keys{};
  /// The part's revision when the caller read it. The edit fails if that has changed, unless this is empty.
  std::string revision{};
  bool must_be_new = false;
  /// Whether the console may name this serial port.
  std::function<bool(const std::string&)> is_listed{};
  /// The bridge's id, which is saved so that it stays. Empty in a first run that no broker has heard of yet.
  std::string bridge_id{};
  /// It comes from the machine's own shell, and so needs no `web.edit`.
  bool is_local = false;
};

/// Why an edit wasn't made.
class EditError : public std::runtime_error {
 public:
  enum class Cause {
    Invalid,
    Forbidden,  ///< The console may never set this.
    Locked,     ///< The user has set it elsewhere.
    Outdated,   ///< Someone else has changed the part meanwhile.
    Missing,
    FaultyFile,  ///< The fault isn't in the edit.
    Unwritable,
  };

  /// The message starts with the key, if there is one.
  EditError(Cause cause, const std::string& key, const std::string& text)
      : std::runtime_error(key.empty() ? text : key + ": " + text), cause(cause), key(key) {}

  Cause cause;
  std::string key;
};

/// Changes `layers.saved`, and gives the whole configuration that results. It writes nothing. Throws an
/// EditError.
Config apply(const Edit& edit, Layers& layers);
/// Reads the files, and gives what saving would lead to. These may block, and throw an EditError.
Config preview(const Edit& edit, const Flags& flags, const Environment& environment);
/// The same, and writes the saved file unless `check` throws.
Config save(const Edit& edit, const Flags& flags, const Environment& environment,
            const std::function<void(const Config&)>& check = {});

}  // namespace dell2mqtt::config
