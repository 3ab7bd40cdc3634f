#pragma once

#include <set>
#include <string>

#include "dell2mqtt/bridge/forgetter.hpp"
#include "dell2mqtt/bridge/outbox.hpp"
#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {

/// Finds the displays that this bridge once announced and no longer has, and marks them offline or forgets
/// them, unless another bridge has announced them since.
class RemovedDisplays {
 public:
  /// Is given why a display's topics are still there, or nothing if they have gone.
  using Forgotten = std::function<void(const std::string& failure)>;

  RemovedDisplays(loop::Loop& loop, const config::Config& config, mqtt::Client& client, const Router& router,
                  Outbox& outbox);

  /// Give it every message.
  void take(const mqtt::Message& message);
  /// Takes the retained info of one of our displays, before it is replaced. The bridge's id may have been
  /// another.
  void note_own_info(std::string_view payload);
  /// Takes the retained health of this bridge, before it is replaced. It lists the displays even where the
  /// broker can't be searched, or a display's info was too large for it.
  void note_own_health(std::string_view payload) { note_health(topics_.bridge_id, payload); }
  /// For each new connection.
  void search();
  /// Those that a reload has removed. In case the broker misses this, the next connection searches again.
  void add(const std::vector<std::string>& ids);
  /// For one that the next reload will remove: it is then forgotten, and not marked. If the connection is
  /// down, `done` hears that at once, and the next connection does it.
  void forget_when_removed(const std::string& id, Forgotten done);
  /// For when the connection is lost.
  void cancel();

 private:
  void note_health(const std::string& bridge_id, std::string_view payload);
  void read_infos();
  void mark_found();
  void mark(const std::string& id);
  void forget(const std::string& id);
  void end_forgetting(const std::string& id, const std::string& failure);
  void postpone_forgetting();

  const Topics& topics_;
  const mqtt::Client& client_;
  const Router& router_;
  Outbox& outbox_;
  mqtt::RetainedReader reader_;
  Forgetter forgetter_;
  std::map<std::string, Forgotten> to_forget_;

  std::string former_id_;
  bool former_is_running_ = false;
  std::map<std::string, std::string> owners_;  ///< The bridge of each display on the broker that isn't ours.
  std::map<std::string, std::string> listed_;  ///< The same, as a retained health has it.
  std::set<std::string> removed_;              ///< By a reload, and not dealt with yet.
  bool is_done_ = false;
  bool is_idle_ = false;  ///< Connected, and not reading.
};

}  // namespace dell2mqtt::bridge
