#include "link/serial/serial_port.hpp"

#include <fcntl.h>
#include <grp.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <map>
#include <mutex>

#include <boost/asio/serial_port_base.hpp>
#include <fmt/core.h>

#include "dell2mqtt/link/connection.hpp"
#include "dell2mqtt/link/link.hpp"
#include "dell2mqtt/loop/workers.hpp"

namespace dell2mqtt::link {
namespace {

/// Its number if it has none, as in a container.
std::string name_of_group(gid_t id) {
  group entry{};
  group* found = nullptr;
  std::array<char, 4096> buffer{};
  getgrgid_r(id, &entry, buffer.data(), buffer.size(), &found);
  return found ? found->gr_name : std::to_string(id);
}

using BaudRate = boost::asio::serial_port_base::baud_rate;

/// The devices that this process has, from before each is opened until after it is closed. So our own lock is
/// never taken for another program's, and a device that is stuck keeps only one worker.
struct Claims {
  std::mutex mutex;
  std::map<std::pair<dev_t, ino_t>, SerialPort::Abandoned> files;
};

/// Never destroyed, since a close may outlast the program's end.
Claims& claims() {
  static auto* const all = new Claims;
  return *all;
}

std::string describe_open_failure(const std::string& path, int error) {
  switch (error) {
    case ENOENT:
      if (path.starts_with('/')) return kNoSuchPort;
      return "there is no such port; write a whole path, such as /dev/ttyUSB0, or tcp://host:port for a "
             "serial server";
    case EPERM: return "not permitted; a container needs the port in its devices or device_cgroup_rules";
    case EACCES: return describe_permission_error_of(path);
    case EBUSY: return kPortBusy;
    default: return fmt::format("the port can't be opened: {}", std::generic_category().message(error));
  }
}

/// Asks a USB adapter to hand bytes over at once, not after 16 ms. Many ports have no such mode.
void ask_for_low_latency(int port) {
  serial_struct serial{};
  if (ioctl(port, TIOCGSERIAL, &serial) != 0) return;
  serial.flags |= static_cast<int>(ASYNC_LOW_LATENCY);
  ioctl(port, TIOCSSERIAL, &serial);
}

/// 0 if it has no name.
unsigned speed_in(const termios& settings) {
  BaudRate speed;
  boost::system::error_code error;
  speed.load(settings, error);
  return error ? 0 : speed.value();
}

}  // namespace

std::string describe_permission_error(const PortPermissions& permissions) {
  constexpr unsigned kReadAndWrite = S_IRGRP | S_IWGRP;
  if ((permissions.mode & kReadAndWrite) != kReadAndWrite || permissions.group == "root") {
    return fmt::format(
        "permission denied: the port is kept for its owner (group {}, mode {:03o}), as under a login "
        "console; stop that, or give the port to the dialout group with mode 660",
        permissions.group, permissions.mode);
  }
  if (permissions.is_member)
    return "permission denied, though this user is in the port's group; look at AppArmor, SELinux or an ACL";
  return fmt::format(
      "permission denied; add this user to the {0} group (sudo usermod -aG {0} $USER) and log in again",
      permissions.group);
}

std::string describe_permission_error_of(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return "permission denied: a folder on the way to the port is closed";
  return describe_permission_error({name_of_group(status.st_gid), status.st_mode & 0777U,
                                    group_member(status.st_gid) != 0 || getegid() == status.st_gid});
}

SerialPort::Opening SerialPort::open(const std::string& path, unsigned baud, const Abandoned& abandoned) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return {.failure = describe_open_failure(path, errno)};
  const File file{status.st_dev, status.st_ino};
  {
    const std::lock_guard lock(claims().mutex);
    const auto [claim, is_new] = claims().files.emplace(file, abandoned);
    if (!is_new) return {.failure = *claim->second ? "" : kPortBusy};
  }
  auto* const made = new SerialPort(file, status.st_rdev);
  if (auto failure = made->set_up(path, baud); !failure.empty()) {
    *abandoned = true;
    delete made;
    return {.failure = std::move(failure)};
  }
  Opening opening{.port = {made, [](SerialPort* port) { loop::run_on_worker([port] { delete port; }); }}};
  // A driver may put another speed in place of one that it lacks, and report no error.
  if (made->speed_ != 0 && made->speed_ != baud) {
    opening.mismatch = fmt::format("the port runs at {} baud, though {} was asked for", made->speed_, baud);
  }
  return opening;
}

// asio::serial_port would change the line's settings before we could take the lock.
std::string SerialPort::set_up(const std::string& path, unsigned baud) {
  descriptor_ = ::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor_ < 0) return describe_open_failure(path, errno);
  termios settings{};
  if (tcgetattr(descriptor_, &settings) != 0) return "this isn't a serial port";
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0) return kPortBusy;
  is_ours_ = true;

  cfmakeraw(&settings);
  settings.c_cflag = (settings.c_cflag & ~(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
  settings.c_iflag &= ~(IXOFF | IXANY);
  boost::system::error_code error;
  BaudRate(baud).store(settings, error);
  if (error || tcsetattr(descriptor_, TCSANOW, &settings) != 0) {
    return fmt::format("the port doesn't take {} baud", baud);
  }
  ask_for_low_latency(descriptor_);
  tcflush(descriptor_, TCIOFLUSH);
  if (tcgetattr(descriptor_, &settings) == 0) speed_ = speed_in(settings);
  return {};
}

SerialPort::~SerialPort() {
  // Closing waits for unsent bytes, for up to 30 s on a stuck adapter.
  int unsent = 0;
  if (is_ours_ && ioctl(descriptor_, TIOCOUTQ, &unsent) == 0 && unsent > 0) tcflush(descriptor_, TCOFLUSH);
  if (is_ours_) unlock();
  if (descriptor_ >= 0) close(descriptor_);
  const std::lock_guard lock(claims().mutex);
  claims().files.erase(file_);
}

void SerialPort::unlock() const { flock(descriptor_, LOCK_UN); }

bool SerialPort::has_other_settings() const {
  termios settings{};
  return tcgetattr(descriptor_, &settings) == 0 &&
         ((settings.c_lflag & (ICANON | ECHO)) != 0 || speed_in(settings) != speed_);
}

// Linux lets one reader at a time into a terminal, and turns a non-blocking one away even if it asks for
// nothing. This sees every user's programs, in any container.
bool SerialPort::has_waiting_reader() const {
  char none = 0;
  return read(descriptor_, &none, 0) < 0 && errno == EAGAIN;
}

}  // namespace dell2mqtt::link
