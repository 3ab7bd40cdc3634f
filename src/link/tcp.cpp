#include <netinet/tcp.h>

#include <algorithm>
#include <optional>
#include <thread>

#include <boost/asio/ip/tcp.hpp>
#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/link/stream_connection.hpp"
#include "dell2mqtt/link/telnet.hpp"

namespace dell2mqtt::link {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

constexpr Duration kConnectTime = 5s;
constexpr std::size_t kLongestNotice = 160;

class Tcp : public StreamConnection<tcp::socket> {
 public:
  Tcp(loop::Loop& loop, Listener& listener) : StreamConnection(loop, listener), mailbox_(loop) {}
  Tcp(const Tcp&) = delete;
  Tcp& operator=(const Tcp&) = delete;
  ~Tcp() override { mailbox_.close(); }

  void start(const Address& address, unsigned baud) {
    if (address.scheme == Address::Scheme::Rfc2217) telnet_.emplace(baud);
    error_code is_a_name;
    const auto numeric = asio::ip::make_address(address.location, is_a_name);
    if (is_a_name) {
      look_up(address);
    } else {
      connect({{numeric, address.port}});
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
  // Asio makes its look-ups one after another, so one slow name would hold up every other display.
  void look_up(const Address& address) {
    auto done = guarded([this](const error_code& error, const std::vector<tcp::endpoint>& endpoints) {
      if (error) {
        fail("the host name can't be looked up: " + error.message());
      } else {
        connect(endpoints);
      }
    });
    try {
      std::thread([mailbox = mailbox_, address, done] {
        asio::io_context context;
        error_code error;
        const auto found = tcp::resolver(context).resolve(address.location, std::to_string(address.port),
                                                          tcp::resolver::numeric_service, error);
        mailbox.post([done, error, endpoints = std::vector<tcp::endpoint>(found.begin(), found.end())] {
          done(error, endpoints);
        });
      }).detach();
    } catch (const std::system_error& error) {
      fail(fmt::format("the host name can't be looked up: {}", error.what()));
    }
  }

  void connect(std::vector<tcp::endpoint> endpoints) {
    endpoints_ = std::move(endpoints);
    deadline_.emplace(loop_, guarded([this] { time_out(); }));
    try_address(0);
  }

  void time_out() {
    if (is_connected_) fail("the server doesn't speak RFC 2217; try tcp://");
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
    for (const auto& [option, value] : {std::pair{TCP_KEEPIDLE, 15}, {TCP_KEEPINTVL, 5}, {TCP_KEEPCNT, 3}}) {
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
    listener_.link_opened();
  }

  void on_bytes(ByteView bytes) override {
    if (!telnet_) {
      deliver(bytes);
      return;
    }
    deliver(telnet_->receive(bytes));
    write(telnet_->take_output());
    if (deadline_ && telnet_->is_ready()) opened();
  }

  /// A serial server that can't give us its port says why in plain text, in place of the display's first
  /// reply. Every reply has a byte that isn't text, so the display gets nothing until such a byte has come.
  void deliver(ByteView bytes) {
    const auto is_text = [](std::uint8_t byte) {
      return (byte >= ' ' && byte < 0x7F) || byte == '\r' || byte == '\n';
    };
    if (notice_ && std::ranges::all_of(bytes, is_text) && notice_->size() < kLongestNotice) {
      notice_->append(bytes.begin(), bytes.end());
      return;
    }
    const auto held = std::exchange(notice_, {}).value_or("");
    if (deadline_) return;
    if (!held.empty()) listener_.link_received(Bytes(held.begin(), held.end()));
    if (!bytes.empty()) listener_.link_received(bytes);
  }

  std::string describe_loss(const error_code& error) const override {
    if (notice_ && !trim(*notice_).empty()) {
      return fmt::format("the server says \"{}\"", printable(trim(*notice_), kLongestNotice));
    }
    return error == asio::error::eof ? "the server closed the connection"
                                     : "the connection broke: " + error.message();
  }

  loop::Mailbox mailbox_;
  std::optional<loop::Timer> deadline_;
  std::vector<tcp::endpoint> endpoints_;
  std::optional<Telnet> telnet_;
  std::optional<std::string> notice_{std::in_place};
  bool is_connected_ = false;
};

}  // namespace

std::shared_ptr<Connection> connect_tcp(loop::Loop& loop, const Address& address, unsigned baud,
                                        Listener& listener) {
  auto connection = std::make_shared<Tcp>(loop, listener);
  connection->start(address, baud);
  return connection;
}

}  // namespace dell2mqtt::link
