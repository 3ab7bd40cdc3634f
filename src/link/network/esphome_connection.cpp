#include "dell2mqtt/esphome/serial_proxy.hpp"
#include "link/network/tcp_connection.hpp"

namespace dell2mqtt::link {
namespace {

using esphome::SerialProxy;

// A ping tells a dead connection from a silent display, before that would be called offline.
constexpr Duration kPingAfterRequest = 1s;
constexpr Duration kPingWhenIdle = 30s;
constexpr Duration kPongTime = 4s;

/// A port of an ESPHome device's `serial_proxy`.
class EsphomeConnection : public TcpConnection {
 public:
  EsphomeConnection(loop::Loop& loop, const Address& address, std::optional<unsigned> baud,
                    Listener& listener)
      : TcpConnection(loop, address, listener), baud_(baud) {}

  void send(ByteView bytes) override {
    run_and_flush([&] { proxy_->send(bytes); });
    if (!is_pinged_) watch_until(std::min(silent_until_, Clock::now() + kPingAfterRequest));
  }

 private:
  void connected() override {
    watchdog_.emplace(loop_, guarded([this] { ping_or_fail(); }));
    const auto request =
        baud_ ? std::optional(SerialProxy::PortRequest{address_.port_name, *baud_}) : std::nullopt;
    run_and_flush([&] { proxy_.emplace(esphome::parse_key(address_.key), request); });
  }

  void on_bytes(ByteView bytes) override {
    has_heard_ = true;
    Bytes data;
    if (!run_and_flush([&] { data = proxy_->receive(bytes); }) || !proxy_->is_ready()) return;
    is_pinged_ = false;
    watch_until(Clock::now() + kPingWhenIdle);
    if (!is_open()) {
      listener_.ports_listed(proxy_->port_names());
      opened(proxy_->mismatch());
    } else if (!data.empty()) {
      listener_.received(data);
    }
  }

  /// Writes whatever `step` has left to write. False if the connection has failed.
  bool run_and_flush(const std::function<void()>& step) {
    bool has_worked = true;
    try {
      step();
    } catch (const std::runtime_error& failure) {
      fail(failure.what());
      has_worked = false;
    }
    if (proxy_) write(proxy_->take_output());
    return has_worked;
  }

  void watch_until(Time time) { watchdog_->at(silent_until_ = time); }

  void ping_or_fail() {
    if (std::exchange(is_pinged_, true)) {
      fail(describe_time_out());
      return;
    }
    run_and_flush([this] { proxy_->ping(); });
    watch_until(Clock::now() + kPongTime);
  }

  std::string describe_time_out() const override {
    if (proxy_->is_esphome()) return "the device has stopped answering; check its power and its network";
    if (has_heard_) return esphome::kNotEsphome;
    return "the host takes the connection and says nothing; restart it if it has worked before, and for a "
           "raw serial server use tcp://";
  }

  std::string describe_loss(const boost::system::error_code& error) const override {
    if (proxy_->is_esphome()) return TcpConnection::describe_loss(error);
    if (has_heard_) return esphome::kNotEsphome;
    return "the host closes the connection at once, so it isn't ESPHome, or all of its API connections are "
           "in use";
  }

  std::optional<unsigned> baud_;
  std::optional<SerialProxy> proxy_;
  std::optional<loop::Timer> watchdog_;
  Time silent_until_ = kNever;
  bool has_heard_ = false;
  bool is_pinged_ = false;
};

}  // namespace

std::shared_ptr<Connection> connect_esphome(loop::Loop& loop, const Address& address,
                                            std::optional<unsigned> baud, Connection::Listener& listener) {
  auto connection = std::make_shared<EsphomeConnection>(loop, address, baud, listener);
  connection->start();
  return connection;
}

}  // namespace dell2mqtt::link
