#pragma once

#include <functional>
#include <optional>

#include "dell2mqtt/cli/process.hpp"
#include "dell2mqtt/loop/job.hpp"

namespace dell2mqtt::cli {

/// Reads the configuration again off the loop, since its files may be on a disk or a server that is stuck.
/// One reading is under way at a time, and any number of requests meanwhile lead to one more.
class Reloader {
 public:
  /// `apply` is given each sound configuration. A faulty one is logged.
  Reloader(loop::Loop& loop, config::Flags flags, Loader load, std::function<void(config::Config)> apply);

  void request();

 private:
  struct Reading {
    std::optional<config::Config> config{};
    std::string fault{};
  };

  void finish(Reading reading);

  loop::Loop& loop_;
  config::Flags flags_;
  Loader load_;
  std::function<void(config::Config)> apply_;
  loop::Timer stuck_;
  std::optional<loop::Job> job_;
  bool is_wanted_again_ = false;
};

}  // namespace dell2mqtt::cli
