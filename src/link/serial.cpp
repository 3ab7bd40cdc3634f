#include <fcntl.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>

#include <cstring>

#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/serial_port_base.hpp>
#include <fmt/core.h>

#include "dell2mqtt/link/stream_connection.hpp"

namespace dell2mqtt::link {
namespace {

namespace asio = boost::asio;

constexpr auto kBusy = "the port is busy: another program has it open, perhaps another dell2mqtt";

std::string describe_open_failure(int error) {
  switch (error) {
    case ENOENT: return kNoSuchPort;
    case EPERM: return "not permitted; a container needs the port in its devices or device_cgroup_rules";
    case EACCES:
      return "permission denied; add this user to the dialout group (sudo usermod -aG dialout $USER) and log "
             "in again";
    case EBUSY: return kBusy;
    default: return fmt::format("the port can't be opened: {}", std::strerror(error));
  }
}

/// Asks a USB adapter to hand bytes over at once, not after 16 ms. Many ports have no such mode.
void ask_for_low_latency(int port) {
  serial_struct serial{};
  if (ioctl(port, TIOCGSERIAL, &serial) != 0) return;
  serial.flags |= static_cast<int>(ASYNC_LOW_LATENCY);
  ioctl(port, TIOCSSERIAL, &serial);
}

/// A driver may put another speed in place of one that it lacks, and report no error.
std::string describe_speed(int port, unsigned wanted) {
  termios settings{};
  asio::serial_port_base::baud_rate actual;
  boost::system::error_code error;
  if (tcgetattr(port, &settings) != 0) return {};
  actual.load(settings, error);
  if (error || actual.value() == wanted) return {};
  return fmt::format("the port runs at {} baud, though {} was asked for", actual.value(), wanted);
}

class Serial : public StreamConnection<asio::posix::stream_descriptor> {
 public:
  Serial(loop::Loop& loop, Listener& listener) : StreamConnection(loop, listener) {}
  Serial(const Serial&) = delete;
  Serial& operator=(const Serial&) = delete;

  // Closing waits for unsent bytes, for up to 30 s on a stuck adapter.
  ~Serial() override {
    if (is_ours_) tcflush(stream_.native_handle(), TCOFLUSH);
  }

  void start(const std::string& path, unsigned baud) {
    if (auto failure = open(path, baud); !failure.empty()) {
      fail(std::move(failure));
      return;
    }
    loop_.post(guarded([this, baud] {
      listener_.opened(describe_speed(stream_.native_handle(), baud));
      read();
    }));
  }

  void send(ByteView bytes) override { write(bytes); }

 private:
  // asio::serial_port would change the line's settings before we could take the lock.
  std::string open(const std::string& path, unsigned baud) {
    const int port = ::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port < 0) return describe_open_failure(errno);
    termios settings{};
    boost::system::error_code error;
    if (tcgetattr(port, &settings) == 0) stream_.assign(port, error);
    if (!stream_.is_open()) {
      close(port);
      return "this isn't a serial port";
    }
    if (flock(port, LOCK_EX | LOCK_NB) != 0) return kBusy;
    is_ours_ = true;

    cfmakeraw(&settings);
    settings.c_cflag = (settings.c_cflag & ~(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
    settings.c_iflag &= ~(IXOFF | IXANY);
    asio::serial_port_base::baud_rate(baud).store(settings, error);
    if (error || tcsetattr(port, TCSANOW, &settings) != 0) {
      return fmt::format("the port doesn't take {} baud", baud);
    }
    ask_for_low_latency(port);
    tcflush(port, TCIOFLUSH);
    stream_.non_blocking(true, error);
    return {};
  }

  std::string describe_loss(const boost::system::error_code& error) const override {
    return fmt::format("the port has gone ({}); was the adapter unplugged?", error.message());
  }

  bool is_ours_ = false;
};

}  // namespace

std::shared_ptr<Connection> connect_serial(loop::Loop& loop, const Address& address, unsigned baud,
                                           Connection::Listener& listener) {
  auto serial = std::make_shared<Serial>(loop, listener);
  serial->start(address.location, baud);
  return serial;
}

}  // namespace dell2mqtt::link
