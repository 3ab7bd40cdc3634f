#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace dell2mqtt {

/// An open folder whose files only one user may read: ours or, when we are root, the folder's owner. Each
/// call may block, and throws a std::system_error that names the file.
class PrivateFolder {
 public:
  /// Makes it if it is missing.
  explicit PrivateFolder(std::filesystem::path path);
  ~PrivateFolder();
  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;

  /// Waits for any other process that has locked it, and holds it from then on.
  void lock() const;
  /// It is atomic: after a crash or a power cut, the file is either the old one or the new one.
  void replace(const std::string& name, std::string_view text) const;

  /// Marks the file as this process's for as long as the folder is open. False if another process has it.
  bool claim(const std::string& name);
  /// The process that has claimed it. Zero if none has, or if we can't see that process.
  pid_t claimant(const std::string& name) const;

 private:
  int create(const std::string& name, int flags) const;
  [[noreturn]] void fail(const std::string& name, int error) const;

  std::filesystem::path path_;
  int folder_ = -1;
  int claimed_ = -1;
};

}  // namespace dell2mqtt
