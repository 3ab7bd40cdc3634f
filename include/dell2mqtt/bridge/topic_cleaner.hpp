#pragma once

#include "dell2mqtt/bridge/reconciler.hpp"
#include "dell2mqtt/loop/job.hpp"

namespace dell2mqtt::bridge {

/// Carries out a Reconciler's steps on a broker that has been probed.
class TopicCleaner {
 public:
  TopicCleaner(loop::Loop& loop, mqtt::Client& client, mqtt::RetainedReader& reader, Reconciler& reconciler,
               const config::Config& config);

  /// Call it when the reconciler may have new work.
  void run();
  /// For when the connection is lost, with the reader's cancel().
  void cancel();

 private:
  void step();
  void read_when_sent();

  loop::Loop& loop_;
  mqtt::Client& client_;
  mqtt::RetainedReader& reader_;
  Reconciler& reconciler_;
  const config::Config& config_;
  std::optional<loop::Job> reading_models_;
  loop::Timer sending_;
  Time sent_by_;
  std::vector<std::string> filters_;
  bool is_running_ = false;
};

}  // namespace dell2mqtt::bridge
