#include <fmt/core.h>

#include "link/network/tcp_connection.hpp"
#include "link/network/telnet.hpp"

namespace dell2mqtt::link {
namespace {

/// A serial server's port: raw, or with RFC 2217.
class SerialServerConnection : public TcpConnection {
 public:
  SerialServerConnection(loop::Loop& loop, const Address& address, unsigned baud, Listener& listener)
      : TcpConnection(loop, address, listener) {
    if (address.scheme == Address::Scheme::Rfc2217) telnet_.emplace(baud);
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
  void connected() override {
    if (telnet_) {
      write(telnet_->take_output());
    } else {
      opened({});
    }
  }

  std::string describe_time_out() const override {
    if (!telnet_->has_negotiated())
      return "the server takes the connection and says nothing: it hangs, or doesn't speak RFC 2217; if this "
             "has never worked, try tcp://";
    return "the server speaks Telnet, but doesn't speak RFC 2217; turn that on there, or make the port raw "
           "and use tcp://";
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
    if (!is_open() && telnet_->is_ready()) opened(telnet_->mismatch());
  }

  void deliver(ByteView bytes) {
    // Telnet is dealt with by now, so what looks like it here is noise from the display.
    if (telnet_ && greeting_.is_telnet()) greeting_ = {};
    const auto from_display = greeting_.receive(bytes);
    if (is_open() && !from_display.empty()) listener_.received(from_display);
  }

  std::string describe_loss(const boost::system::error_code& error) const override {
    const auto notice = greeting_.notice();
    return notice.empty() ? TcpConnection::describe_loss(error)
                          : fmt::format("the server says \"{}\"", notice);
  }

  std::optional<Telnet> telnet_;
  Greeting greeting_;
};

}  // namespace

std::shared_ptr<Connection> connect_tcp(loop::Loop& loop, const Address& address, unsigned baud,
                                        Connection::Listener& listener) {
  auto connection = std::make_shared<SerialServerConnection>(loop, address, baud, listener);
  connection->start();
  return connection;
}

}  // namespace dell2mqtt::link
