#pragma once

#include <map>

#include "cli/remote/one_shot_client.hpp"
#include "cli/remote/remote_display.hpp"
#include "dell2mqtt/base/json.hpp"

namespace dell2mqtt::cli {

/// The displays of every bridge on the broker. A bridge's `health` lists its displays, and each one's `info`
/// describes it. Those stay retained after a bridge has died, so each bridge is asked whether it is there.
class Roster {
 public:
  struct Reading {
    Json state;
    std::string failure;  ///< Why the state may be false by now. Empty if the display is online.
  };

  /// It connects with the configuration's broker and base topic.
  explicit Roster(const config::Flags& flags);

  /// The display with this id, the members of this group, or with no `target` every display, in the order of
  /// their ids. A group also gets each display whose groups aren't known. It throws if there is none.
  std::vector<RemoteDisplay> find(const std::string& target);
  /// What the broker has retained of each, by id.
  std::map<std::string, Reading> read_states(const std::vector<RemoteDisplay>& displays);

  OneShotClient& client() { return client_; }
  const Topics& topics() const { return config_.topics; }
  std::string bridge_topic(const std::string& bridge, std::string_view leaf) const;
  /// For a display whose `info` the broker doesn't have.
  std::string why_no_info(const RemoteDisplay& display) const;
  /// Why its topics can't be trusted, whatever they say. Empty if they can.
  std::string why_unknown(const RemoteDisplay& display) const;

 private:
  std::vector<RemoteDisplay> find_now(const std::string& target);
  /// Whether any has come.
  bool await_absent_bridges(const std::vector<RemoteDisplay>& displays);
  std::vector<RemoteDisplay> ask_bridges(const std::string& target);
  void read_info(std::vector<RemoteDisplay>& displays);
  void add_unannounced(std::vector<RemoteDisplay>& displays) const;
  [[noreturn]] void throw_unknown(const std::string& target,
                                  const std::vector<RemoteDisplay>& displays) const;

  config::Config config_;
  OneShotClient client_;
  std::set<std::string> running_;  ///< The ids of those bridges.
};

}  // namespace dell2mqtt::cli
