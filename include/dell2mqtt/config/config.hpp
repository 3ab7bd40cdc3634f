#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/base/topics.hpp"
#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/catalog/unit.hpp"
#include "dell2mqtt/link/address.hpp"
#include "dell2mqtt/mqtt/options.hpp"

namespace dell2mqtt::config {

/// Checked, and with every default filled in.
struct Display {
  std::string id;
  std::string name{};
  std::string area{};
  catalog::Unit unit{};
  link::Address port{};
  unsigned baud = 0;
  std::vector<std::string> groups{};
  Duration timeout = 1s;
  std::optional<Duration> gap{};  ///< The pause after each reply. Without one it is learned.
  Duration fast_poll = 2s;
  Duration slow_poll = 30s;
  bool silent_standby = false;
  std::string serial_number{};                  ///< Empty if any unit will do.
  std::shared_ptr<catalog::Catalog> catalog{};  ///< Owns its model.
  std::string port_identity{};  ///< The same for two names of one port, at the time of loading.
};

/// The web console.
struct Web {
  std::optional<Endpoint> listen{};  ///< It is off without one.
  std::string password{};
  std::string password_hash{};
  std::string token{};  ///< A second credential, which may only read states and send commands.
  std::string token_hash{};
  std::string trusted_proxy{};  ///< The only address from which it takes requests. Empty for any.
  std::string url{};            ///< Where a browser finds it, with no "/" at its end.
  std::vector<std::string> frame_ancestors{};  ///< The other origins that may show it in a frame.
  bool edit = false;
  /// A first run: a one-time code stands in for the password, until one is chosen.
  bool awaits_password = false;

  /// Whether `url` is a page of Home Assistant that has the console in its frame.
  bool is_in_panel() const { return url.starts_with("homeassistant://"); }
  /// Empty with no `url`.
  std::string page_of(const std::string& display) const {
    // Home Assistant's panel drops a "#" part, and tells the page the rest of its path.
    return url.empty() ? "" : url + (is_in_panel() ? "" : "/#") + "/displays/" + display;
  }
  bool has_token() const { return !token.empty() || !token_hash.empty(); }
  bool wants_password() const { return !password.empty() || !password_hash.empty() || awaits_password; }
};

struct Origins;

struct Config {
  mqtt::Options mqtt{};
  Topics topics{};
  std::vector<std::string> links{};  ///< The links between brokers over which commands come.
  bool homeassistant = true;
  Web web{};
  std::string log_level = "info";
  std::filesystem::path models_dir{};
  std::filesystem::path state_dir{};
  std::string file{};  ///< The user's, if there is one.
  std::shared_ptr<catalog::Catalog> catalog{};
  std::vector<Display> displays{};
  /// False in a first run or the add-on, until a server is named. Everywhere else the default server is used.
  bool has_broker = true;
  bool has_saved_file = false;
  /// Warnings of variables, files and keys that look meant for the bridge, but are ignored. The console's API
  /// has them under this name.
  std::vector<std::string> passed_over{};
  std::shared_ptr<const Origins> origins{};  ///< Blank unless the console is on.

  /// `mqtt`, with the default client id if it gives none. Other commands add to the id, so that they never
  /// knock the bridge off the broker.
  mqtt::Options connection(const std::string& id_suffix = {}) const;
};

/// What the command line says. Empty means not given.
struct Flags {
  std::string config_file{};
  std::string server{};
  std::string log_level{};
  std::string models_dir{};
  /// With `port` and `model`, no file is read, and they make the only display.
  std::string port{};
  std::string model{};
  std::string id{};
  std::string encryption_key_file{};
  /// These three apply to every display.
  std::optional<unsigned> baud{};
  std::vector<std::string> allow{};
  bool silent_standby = false;
  /// Makes a missing saved file an error, so that a reload can't silently drop all that was saved.
  bool needs_saved_file = false;
};

using Environment = std::map<std::string, std::string>;
Environment process_environment();

/// Flags override the environment, which overrides the user's file, which overrides the saved one. Each of
/// these throws a UsageError, and may run on any thread.
Config load(const Flags& flags, const Environment& environment);
/// With no saved file.
Config load(yaml::Node file, const Flags& flags, const Environment& environment);
/// For the bridge itself. If there is no user's file and no saved file, it begins a first run.
Config load_or_begin(const Flags& flags, const Environment& environment);
/// For commands that need only the broker: there may be no file, and no display.
Config load_if_present(const Flags& flags, const Environment& environment);
/// For commands that need only the catalogue.
Config load_without_file(const Flags& flags, const Environment& environment);

/// The effective configuration, indented, with secrets masked.
std::string to_json(const Config& config);

}  // namespace dell2mqtt::config
