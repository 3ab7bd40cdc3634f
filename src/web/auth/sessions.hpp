#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/loop/job.hpp"

namespace dell2mqtt::web {

/// The browsers that are signed in. It keeps only a digest of each one's token and the `secret` that was in
/// effect. So the list lets nobody in, and another password ends every session.
class Sessions {
 public:
  /// A further one takes the place of the one that has gone unused for longest.
  static constexpr std::size_t kMostSessions = 64;

  Sessions() = default;
  explicit Sessions(std::vector<std::string> digests, std::string mark = {})
      : digests_(std::move(digests)), mark_(std::move(mark)) {}

  /// Drops all sessions if the secret has changed, so that none returns with its password. Gives whether the
  /// file needs writing.
  bool follow(std::string_view secret);
  void add(std::string_view token, std::string_view secret);
  /// These two say whether there was such a session.
  bool use(std::string_view token, std::string_view secret);
  bool remove(std::string_view token, std::string_view secret);

  const std::vector<std::string>& digests() const { return digests_; }
  const std::string& mark() const { return mark_; }

 private:
  std::vector<std::string> digests_;  ///< The one that was last used comes last.
  /// A few bits of the secret's digest: enough to notice a change, and too few to find the secret by.
  std::string mark_;
};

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
