#pragma once

#include <filesystem>
#include <optional>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/web/sessions.hpp"

namespace dell2mqtt::web {

/// Keeps the sessions over a restart, in sessions.json. If it can't, that is a warning, and costs a sign-in.
class SessionFile {
 public:
  /// `folder` is the configuration's own `state_dir`, which a reload may change.
  SessionFile(loop::Loop& loop, const std::filesystem::path& folder) : loop_(loop), folder_(folder) {}

  /// It blocks, so it is for the start.
  Sessions read() const;
  /// Off the loop.
  void write(const Sessions& sessions);

 private:
  void write_next();

  loop::Loop& loop_;
  const std::filesystem::path& folder_;
  std::optional<std::string> next_;
  std::optional<loop::Job> job_;
  log::OnceEach warnings_;
};

}  // namespace dell2mqtt::web
