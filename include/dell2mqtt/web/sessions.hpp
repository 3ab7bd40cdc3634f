#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dell2mqtt::web {

/// The browsers that are signed in. It keeps only a digest of each one's token and the `secret` that was in
/// effect. So the list lets nobody in, and another password ends every session.
class Sessions {
 public:
  /// A further one takes the place of the one that has gone unused for longest.
  static constexpr std::size_t kMostSessions = 64;

  Sessions() = default;
  explicit Sessions(std::vector<std::string> digests) : digests_(std::move(digests)) {}

  void add(std::string_view token, std::string_view secret);
  /// These two say whether there was such a session.
  bool use(std::string_view token, std::string_view secret);
  bool remove(std::string_view token, std::string_view secret);

  const std::vector<std::string>& digests() const { return digests_; }

 private:
  std::vector<std::string> digests_;  ///< The one that was last used comes last.
};

}  // namespace dell2mqtt::web
