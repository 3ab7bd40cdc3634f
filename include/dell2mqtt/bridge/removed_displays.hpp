#pragma once

#include <set>
#include <string>

#include "dell2mqtt/bridge/outbox.hpp"
#include "dell2mqtt/bridge/router.hpp"
#include "dell2mqtt/mqtt/retained.hpp"

namespace dell2mqtt::bridge {

/// Finds the displays that this bridge once announced and no longer has, and marks them offline, unless
/// another bridge has announced them since.
class RemovedDisplays {
 public:
  RemovedDisplays(const Topics& topics, const mqtt::Traits& traits, const Router& router,
                  mqtt::RetainedReader& reader, Outbox& outbox);

  /// Takes the retained info of one of our displays, before it is replaced. The bridge's id may have been
  /// another.
  void note_own_info(std::string_view payload);
  /// Takes a retained health of this bridge, before it is replaced. It lists the displays, which a broker
  /// that can't be searched doesn't tell in any other way.
  void note_health(std::string_view payload);
  /// Whether the next search needs that.
  bool needs_health() const { return !is_done_ && !traits_.can_search(); }
  /// For each new connection.
  void search();
  /// Those that a reload has removed. In case the broker misses this, the next connection searches again.
  void add(const std::vector<std::string>& ids);
  /// For when the connection is lost.
  void cancel();

 private:
  void read_infos();
  void mark_found();
  void mark(const std::string& id);

  const Topics& topics_;
  const mqtt::Traits& traits_;
  const Router& router_;
  mqtt::RetainedReader& reader_;
  Outbox& outbox_;

  std::string former_id_;
  bool former_is_running_ = false;
  std::map<std::string, std::string> owners_;  ///< The bridge of each display on the broker that isn't ours.
  std::set<std::string> listed_;               ///< By a retained health.
  std::set<std::string> removed_;              ///< By a reload, and not dealt with yet.
  bool is_done_ = false;
  bool is_idle_ = false;  ///< Connected, and not reading.
};

}  // namespace dell2mqtt::bridge
