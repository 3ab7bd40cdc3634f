#include "dell2mqtt/simulator/station.hpp"

#include <fcntl.h>
#include <pty.h>
#include <termios.h>

#include <array>
#include <filesystem>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/serial_port_base.hpp>
#include <fmt/core.h>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::simulator {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

/// A pty's master, or a listening socket with its newest connection.
class Station::Socket : public std::enable_shared_from_this<Socket> {
 public:
  explicit Socket(Station& station)
      : station_(station),
        stream_(station.loop_.context()),
        slave_(stream_.get_executor()),
        acceptor_(stream_.get_executor()) {}

  std::string open_pty() {
    termios settings{};
    cfmakeraw(&settings);
    settings.c_cflag |= CREAD | CLOCAL;
    error_code ignored;
    asio::serial_port_base::baud_rate(station_.display_->baud()).store(settings, ignored);
    int master = -1;
    int slave = -1;
    if (openpty(&master, &slave, nullptr, &settings, nullptr) != 0) {
      throw std::system_error(errno, std::generic_category(), "can't make a pty");
    }
    fcntl(master, F_SETFD, FD_CLOEXEC);
    fcntl(slave, F_SETFD, FD_CLOEXEC);
    // With the slave held open, the master doesn't fail each time that the host closes its end.
    slave_.assign(slave);
    take(master);
    return ptsname(master);
  }

  std::uint16_t listen(const std::string& host, std::uint16_t port) {
    try {
      acceptor_ = tcp::acceptor(acceptor_.get_executor(), {asio::ip::make_address(host), port});
    } catch (const boost::system::system_error& error) {
      throw std::runtime_error(fmt::format("can't listen on {}:{}: {}", host, port, error.code().message()));
    }
    accept();
    return acceptor_.local_endpoint().port();
  }

  void send(ByteView bytes) {
    error_code ignored;
    stream_.write_some(asio::buffer(bytes.data(), bytes.size()), ignored);
  }

 private:
  void accept() {
    acceptor_.async_accept([weak = weak_from_this()](const error_code& error, tcp::socket peer) {
      const auto self = weak.lock();
      if (!self) return;
      if (!error) {
        peer.set_option(tcp::no_delay(true));
        self->take(peer.release());
      }
      self->accept();
    });
  }

  void take(int descriptor) {
    stream_.close();
    stream_.assign(descriptor);
    stream_.non_blocking(true);
    station_.display_->disconnect();
    read(++connection_);
  }

  void read(unsigned connection) {
    const auto done = [weak = weak_from_this(), connection](const error_code& error, std::size_t size) {
      const auto self = weak.lock();
      if (!self || connection != self->connection_) return;
      if (error) {
        self->stream_.close();
        return;
      }
      if (self->has_right_speed()) {
        self->station_.display_->receive({self->buffer_.data(), size}, Clock::now());
      }
      self->station_.update();
      self->read(connection);
    };
    stream_.async_read_some(asio::buffer(buffer_), done);
  }

  bool has_right_speed() {
    termios settings{};
    if (!slave_.is_open() || tcgetattr(slave_.native_handle(), &settings) != 0) return true;
    asio::serial_port_base::baud_rate speed;
    error_code ignored;
    speed.load(settings, ignored);
    if (speed.value() == station_.display_->baud()) return true;
    log::debug("{}: bytes at {} baud are noise to this display", station_.port_, speed.value());
    return false;
  }

  Station& station_;
  asio::posix::stream_descriptor stream_;
  asio::posix::stream_descriptor slave_;
  tcp::acceptor acceptor_;
  unsigned connection_ = 0;
  std::array<std::uint8_t, 256> buffer_{};
};

Station::Station(loop::Loop& loop, Placement placement, std::unique_ptr<PacedDisplay> display)
    : loop_(loop),
      placement_(std::move(placement)),
      display_(std::move(display)),
      timer_(loop, [this] { update(); }) {
  const auto& link = placement_.link;
  if (!link.empty() && !std::filesystem::is_symlink(link) && std::filesystem::exists(link)) {
    throw UsageError(link + " exists, and isn't a symbolic link");
  }
  plug();
}

Station::~Station() { unplug(); }

void Station::update() {
  const auto bytes = display_->take_output(Clock::now());
  if (socket_ && !bytes.empty()) socket_->send(bytes);
  timer_.at(display_->wake_at());
}

void Station::unplug() {
  std::error_code ignored;
  if (socket_ && !placement_.link.empty()) std::filesystem::remove(placement_.link, ignored);
  mark_.reset();
  socket_.reset();
}

void Station::plug() {
  if (socket_) return;
  auto socket = std::make_shared<Socket>(*this);
  if (placement_.tcp_port) {
    placement_.tcp_port = socket->listen(placement_.tcp_host, *placement_.tcp_port);
    port_ = fmt::format("tcp://{}:{}", placement_.tcp_host, *placement_.tcp_port);
  } else {
    port_ = socket->open_pty();
  }
  mark_.emplace(port_);
  if (!placement_.link.empty()) {
    std::filesystem::remove(placement_.link);
    std::filesystem::create_symlink(port_, placement_.link);
    port_ = placement_.link;
  }
  socket_ = std::move(socket);
}

}  // namespace dell2mqtt::simulator
