// A driver that hangs, for ports whose names start with "stuck". While the file PORT.open or PORT.close
// exists, that call waits, and first adds a byte to the file. It is linked to a test, or preloaded into the
// program.

#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdarg>
#include <map>
#include <mutex>
#include <string>
#include <string_view>

namespace {

struct Ports {
  std::mutex mutex;
  std::map<int, std::string> paths;
};

Ports& ports() {
  static auto* const all = new Ports;
  return *all;
}

void hang_while_exists(const std::string& file) {
  const auto mark =
      static_cast<int>(syscall(SYS_openat, AT_FDCWD, file.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (mark < 0) return;
  syscall(SYS_write, mark, ".", 1);
  syscall(SYS_close, mark);
  while (access(file.c_str(), F_OK) == 0) usleep(10'000);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's names are reserved ones.
extern "C" int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  const bool is_port = (flags & O_NOCTTY) && std::string_view(path).find("/stuck") != std::string_view::npos;
  if (is_port) hang_while_exists(path + std::string(".open"));
  const auto descriptor = static_cast<int>(syscall(SYS_openat, AT_FDCWD, path, flags | O_LARGEFILE, mode));
  if (is_port && descriptor >= 0) {
    const std::lock_guard lock(ports().mutex);
    ports().paths[descriptor] = path;
  }
  return descriptor;
}

extern "C" int close(int descriptor) {
  // A child that was forked while the lock was held could never take it.
  static const pid_t owner = getpid();
  if (getpid() == owner) {
    std::unique_lock lock(ports().mutex);
    const auto port = ports().paths.extract(descriptor);
    lock.unlock();
    if (port) hang_while_exists(port.mapped() + ".close");
  }
  return static_cast<int>(syscall(SYS_close, descriptor));
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
