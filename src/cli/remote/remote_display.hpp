#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dell2mqtt/base/json.hpp"

namespace dell2mqtt::cli {

/// What the broker tells of a display that a bridge drives.
struct RemoteDisplay {
  struct Setting {
    std::string key;
    std::string kind;
    std::string section;
    std::string unit;

    bool is_reading() const { return kind == "sensor" || kind == "flag"; }
    bool has_state() const { return kind != "button" && kind != "secret"; }
  };

  std::string id;
  std::string bridge{};
  std::string bridge_failure{};  ///< Empty if its bridge is running.
  /// Whether its bridge has answered us. If we may not ask, we go by what is retained.
  bool has_answered = false;
  std::string clash{};  ///< Empty unless two running bridges have this id. Its topics may then be either's.
  std::vector<std::string> alerts{};

  // From its `info`.
  std::string name{};
  std::string area{};
  std::string model{};
  std::string announced_by{};
  std::vector<std::string> groups{};
  std::vector<Setting> settings{};
  bool has_scenes = false;

  /// It passes over JSON that is no `info`.
  void take_info(const Json& info);
  bool has_info() const { return !settings.empty(); }
  const Setting* find(std::string_view key) const;
  /// Whether it answers a group's command with this key.
  bool takes(std::string_view key) const;
};

/// For a key that none of these displays has. `target` is the display or their group.
std::string unknown_key(const std::string& target, const std::vector<RemoteDisplay>& displays,
                        std::string_view key);

}  // namespace dell2mqtt::cli
