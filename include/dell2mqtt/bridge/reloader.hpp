#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/config/edit.hpp"
#include "dell2mqtt/loop/job.hpp"

namespace dell2mqtt::bridge {

/// Reads the configuration again, or saves a change to it, and gives the result to the bridge. It does so one
/// at a time and off the loop, since the files may be on a disk or a server that is stuck.
class Reloader {
 public:
  /// Throws if the process can't run this configuration. It is called off the loop.
  using Check = void (*)(const config::Config&);
  /// Called once the bridge runs the result, or with why it won't.
  using Done = std::function<void(const std::optional<config::EditError>&)>;

  Reloader(loop::Loop& loop, Bridge& bridge, config::Flags flags, Check check);

  /// Requests that come while another is waiting share its reading of the files.
  void reload(Done done = {});
  /// `saved` is called between the saving and the bridge's reload.
  void save(config::Edit edit, Done done, std::function<void()> saved = {});

  /// The flags name the files that are in use, so that a lost file is a fault, and doesn't start a first run.
  config::Flags flags() const;
  /// Why the running configuration differs from the files. Empty if the last reload went well.
  const std::string& fault() const { return fault_; }
  std::function<void()> on_fault;

 private:
  struct Turn {
    std::optional<config::Edit> edit{};
    Done done{};
    std::function<void()> saved{};
  };
  struct Reading {
    std::optional<config::Config> config{};
    std::optional<config::EditError> error{};
  };

  void add(Turn turn);
  void begin();
  void finish(Reading reading);
  void set_fault(std::string fault);

  loop::Loop& loop_;
  Bridge& bridge_;
  config::Flags flags_;
  Check check_;
  loop::Timer stuck_;
  std::deque<Turn> turns_;  ///< The first is under way.
  std::optional<loop::Job> job_;
  std::string fault_;
};

}  // namespace dell2mqtt::bridge
