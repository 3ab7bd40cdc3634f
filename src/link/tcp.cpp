#include <netinet/tcp.h>

#include <optional>

#include <boost/asio/ip/tcp.hpp>
#include <fmt/core.h>

#include "dell2mqtt/link/greeting.hpp"
#include "dell2mqtt/link/stream_connection.hpp"
#include "dell2mqtt/link/telnet.hpp"
#include "dell2mqtt/loop/job.hpp"

namespace dell2mqtt::link {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

constexpr Duration kConnectTime = 5s;
/// Keep-alive probes stop while data is unacknowledged, so that needs a limit of its own.
constexpr int kUnacknowledgedMilliseconds = 30'000;

class Tcp : public StreamConnection<tcp::socket> {
 public:
  Tcp(loop::Loop& loop, Address address, Listener& listener)
      : StreamConnection(loop, listener), address_(std::move(address)) {}

  void start(unsigned baud) {
    if (address_.scheme == Address::Scheme::Rfc2217) telnet_.emplace(baud);
    error_code is_a_name;
    const auto numeric = asio::ip::make_address(address_.location, is_a_name);
    if (is_a_name) {
      look_up();
    } else {
      connect({{numeric, address_.port}});
    }
  }

  void send(ByteView bytes) override {
    if (telnet_) {
      telnet_->send(bytes);
      write(telnet_->take_output());
    } else {
      write(bytes);
    }
  }

 private:
  struct Found {
    error_code error;
    std::vector<tcp::endpoint> endpoints;
  };

  // Asio makes its look-ups one after another, so one slow name would hold up every other display.
  void look_up() {
    const auto resolve = [address = address_] {
      Found found;
      try {
        asio::io_context context;
        const auto results = tcp::resolver(context).resolve(address.location, std::to_string(address.port),
                                                            tcp::resolver::numeric_service);
        found.endpoints.assign(results.begin(), results.end());
      } catch (const boost::system::system_error& error) {
        found.error = error.code();
      }
      return found;
    };
    look_up_.emplace(loop_, resolve, guarded([this](Found found) {
                       if (found.error) {
                         fail("the host name can't be looked up: " + found.error.message());
                       } else {
                         connect(std::move(found.endpoints));
                       }
                     }));
  }

  void connect(std::vector<tcp::endpoint> endpoints) {
    endpoints_ = std::move(endpoints);
    deadline_.emplace(loop_, guarded([this] { time_out(); }));
    try_address(0);
  }

  void time_out() {
    if (is_connected_) {
      fail(telnet_->has_negotiated() ? "the server speaks Telnet, but doesn't speak RFC 2217; turn that on "
                                       "there, or make the port raw "
                                       "and use tcp://"
                                     : "the server doesn't speak RFC 2217; try tcp://");
    }
    // Closing ends an attempt to connect, and so leads on to the next address.
    error_code ignored;
    stream_.close(ignored);
  }

  void try_address(std::size_t index) {
    const auto done = [this, index](const error_code& error) {
      if (!error) {
        connected();
      } else if (index + 1 < endpoints_.size()) {
        try_address(index + 1);
      } else {
        const auto cause = error == asio::error::operation_aborted ? "no answer" : error.message();
        fail(fmt::format("can't connect: {}; check the host and the port", cause));
      }
    };
    deadline_->after(kConnectTime);
    stream_ = tcp::socket(loop_.context());
    stream_.async_connect(endpoints_.at(index), guarded(done));
  }

  void connected() {
    is_connected_ = true;
    error_code ignored;
    stream_.non_blocking(true, ignored);
    stream_.set_option(tcp::no_delay(true), ignored);
    stream_.set_option(tcp::socket::keep_alive(true), ignored);
    for (const auto& [option, value] : {std::pair{TCP_KEEPIDLE, 15},
                                        {TCP_KEEPINTVL, 5},
                                        {TCP_KEEPCNT, 3},
                                        {TCP_USER_TIMEOUT, kUnacknowledgedMilliseconds}}) {
      setsockopt(stream_.native_handle(), IPPROTO_TCP, option, &value, sizeof value);
    }
    if (telnet_) {
      write(telnet_->take_output());
    } else {
      opened();
    }
    read();
  }

  void opened() {
    deadline_.reset();
    listener_.opened(telnet_ ? telnet_->mismatch() : "");
  }

  void on_bytes(ByteView bytes) override {
    if (!telnet_) {
      deliver(bytes);
      if (!greeting_.is_telnet()) return;
      fail("the server speaks Telnet; use " +
           to_string({Address::Scheme::Rfc2217, address_.location, address_.port}));
      return;
    }
    deliver(telnet_->receive(bytes));
    write(telnet_->take_output());
    if (deadline_ && telnet_->is_ready()) opened();
  }

  void deliver(ByteView bytes) {
    // Telnet is dealt with by now, so what looks like it here is noise from the display.
    if (telnet_ && greeting_.is_telnet()) greeting_ = {};
    const auto from_display = greeting_.receive(bytes);
    if (!deadline_ && !from_display.empty()) listener_.received(from_display);
  }

  std::string describe_loss(const error_code& error) const override {
    if (const auto notice = greeting_.notice(); !notice.empty())
      return fmt::format("the server says \"{}\"", notice);
    return error == asio::error::eof ? "the server closed the connection"
                                     : "the connection broke: " + error.message();
  }

  Address address_;
  std::optional<loop::Job> look_up_;
  std::optional<loop::Timer> deadline_;
  std::vector<tcp::endpoint> endpoints_;
  std::optional<Telnet> telnet_;
  Greeting greeting_;
  bool is_connected_ = false;
};

}  // namespace

std::shared_ptr<Connection> connect_tcp(loop::Loop& loop, const Address& address, unsigned baud,
                                        Connection::Listener& listener) {
  auto connection = std::make_shared<Tcp>(loop, address, listener);
  connection->start(baud);
  return connection;
}

}  // namespace dell2mqtt::link
