#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <optional>

#include <boost/asio/posix/basic_stream_descriptor.hpp>
#include <fmt/core.h>

#include "dell2mqtt/loop/job.hpp"
#include "link/serial/other_reader.hpp"
#include "link/serial/serial_port.hpp"
#include "link/stream_connection.hpp"

namespace dell2mqtt::link {
namespace {

constexpr Duration kOpenTime = 5s;
constexpr auto kHangs = "opening the port hangs; unplug the adapter and plug it in again";
/// The pauses between attempts, while this process is still closing the device.
constexpr Duration kFirstPause = 1ms;
constexpr Duration kLongestPause = 500ms;

class SerialConnection
    : public StreamConnection<
          boost::asio::posix::basic_stream_descriptor<boost::asio::io_context::executor_type>> {
 public:
  SerialConnection(loop::Loop& loop, std::string path, unsigned baud, OtherReader& other_reader,
                   Listener& listener)
      : StreamConnection(loop, listener), path_(std::move(path)), baud_(baud), other_reader_(other_reader) {}
  SerialConnection(const SerialConnection&) = delete;
  SerialConnection& operator=(const SerialConnection&) = delete;

  ~SerialConnection() override {
    *abandoned_ = true;
    if (!port_) return;
    stream_.release();
    port_->unlock();
  }

  // An open that is slow may still succeed, so it isn't given up.
  void start() {
    deadline_.emplace(loop_, guarded([this] {
                        deadline_->after(kOpenTime);
                        listener_.stalled(kHangs);
                      }));
    deadline_->after(kOpenTime);
    open();
  }

  void send(ByteView bytes) override { write(bytes); }

 private:
  void open() {
    opening_.emplace(
        loop_,
        [path = path_, baud = baud_, abandoned = abandoned_] {
          return SerialPort::open(path, baud, abandoned);
        },
        guarded([this](const SerialPort::Opening& opening) { take(opening); }));
  }

  void take(const SerialPort::Opening& opening) {
    opening_.reset();
    if (!opening.port && opening.failure.empty()) {
      retry_.emplace(loop_, [this] { open(); }).after(pause_);
      pause_ = std::min(pause_ * 2, kLongestPause);
      return;
    }
    deadline_.reset();
    retry_.reset();
    boost::system::error_code error;
    if (opening.port) stream_.assign(opening.port->descriptor(), error);
    if (!stream_.is_open()) {
      fail(error ? "the port can't be opened: " + error.message() : opening.failure);
      return;
    }
    port_ = opening.port;
    stream_.non_blocking(true, error);
    other_reader_.use(port_);
    await_bytes();
    listener_.opened(opening.mismatch);
  }

  // Asio would read at moments of its own, and our reads couldn't be told from another program's.
  void await_bytes() {
    stream_.async_wait(boost::asio::posix::descriptor_base::wait_read,
                       guarded([this](const boost::system::error_code& error) {
                         if (error) {
                           fail(describe_loss(error));
                         } else {
                           take_bytes();
                         }
                       }));
  }

  void take_bytes() {
    other_reader_.before_own_read();
    const auto size = ::read(port_->descriptor(), buffer_.data(), buffer_.size());
    const int error = errno;
    other_reader_.after_own_read();
    if (size < 0 && error != EAGAIN && error != EINTR) {
      fail(describe_loss({error, boost::system::system_category()}));
    } else if (size == 0 && has_hung_up()) {
      fail(describe_loss(boost::asio::error::eof));
    } else {
      if (size > 0) on_bytes({buffer_.data(), static_cast<std::size_t>(size)});
      await_bytes();
    }
  }

  /// A read also gives 0 if another program has taken the bytes, and has set VMIN to 0.
  bool has_hung_up() const {
    pollfd state{port_->descriptor(), 0, 0};
    return poll(&state, 1, 0) != 0;
  }

  std::string describe_loss(const boost::system::error_code& error) const override {
    return fmt::format("the port has gone ({}); was the adapter unplugged?", error.message());
  }

  std::string path_;
  unsigned baud_;
  OtherReader& other_reader_;
  SerialPort::Abandoned abandoned_ = std::make_shared<std::atomic<bool>>(false);
  std::optional<loop::Job> opening_;
  std::optional<loop::Timer> deadline_;
  std::optional<loop::Timer> retry_;
  Duration pause_ = kFirstPause;
  std::shared_ptr<SerialPort> port_;
};

}  // namespace

std::shared_ptr<Connection> connect_serial(loop::Loop& loop, const Address& address, unsigned baud,
                                           OtherReader& other_reader, Connection::Listener& listener) {
  auto serial = std::make_shared<SerialConnection>(loop, address.location, baud, other_reader, listener);
  serial->start();
  return serial;
}

}  // namespace dell2mqtt::link
