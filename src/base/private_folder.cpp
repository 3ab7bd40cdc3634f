#include "dell2mqtt/base/private_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <tuple>

namespace dell2mqtt {
namespace {

bool write_and_sync(int file, std::string_view text) {
  while (!text.empty()) {
    const auto written = write(file, text.data(), text.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
  return fsync(file) == 0;
}

}  // namespace

PrivateFolder::PrivateFolder(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  if (std::filesystem::create_directories(path_, error)) chmod(path_.c_str(), S_IRWXU);
  if (error) throw std::system_error(error, "can't make the folder " + path_.string());
  folder_ = open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder_ < 0) fail({}, errno);
}

PrivateFolder::~PrivateFolder() {
  if (claimed_ >= 0) close(claimed_);
  close(folder_);
}

void PrivateFolder::lock() const {
  while (flock(folder_, LOCK_EX) != 0 && errno == EINTR) {
  }
}

int PrivateFolder::create(const std::string& name, int flags) const {
  const int file =
      openat(folder_, name.c_str(), flags | O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (file < 0) fail(name, errno);
  struct stat folder{};
  struct stat made{};
  // Root gives the file to the folder's owner, unless it is a hard link, which may be someone else's file.
  if (geteuid() == 0 && fstat(folder_, &folder) == 0 && fstat(file, &made) == 0 && made.st_nlink == 1)
    std::ignore = fchown(file, folder.st_uid, folder.st_gid);
  return file;
}

void PrivateFolder::replace(const std::string& name, std::string_view text) const {
  const auto draft = name + ".new";
  unlinkat(folder_, draft.c_str(), 0);
  const int file = create(draft, O_EXCL);
  const bool is_replaced =
      write_and_sync(file, text) && renameat(folder_, draft.c_str(), folder_, name.c_str()) == 0;
  const int error = errno;
  close(file);
  if (!is_replaced) {
    unlinkat(folder_, draft.c_str(), 0);
    fail(name, error);
  }
  fsync(folder_);
}

bool PrivateFolder::claim(const std::string& name) {
  claimed_ = create(name, 0);
  struct flock whole{.l_type = F_WRLCK};
  return fcntl(claimed_, F_SETLK, &whole) == 0;
}

pid_t PrivateFolder::claimant(const std::string& name) const {
  const int file = openat(folder_, name.c_str(), O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
  if (file < 0) return 0;
  struct flock whole{.l_type = F_WRLCK};
  const bool is_claimed = fcntl(file, F_GETLK, &whole) == 0 && whole.l_type != F_UNLCK && whole.l_pid > 0;
  close(file);
  return is_claimed ? whole.l_pid : 0;
}

void PrivateFolder::fail(const std::string& name, int error) const {
  throw std::system_error(error, std::generic_category(), "can't write " + (path_ / name).string());
}

}  // namespace dell2mqtt
