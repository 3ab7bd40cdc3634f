#include "dell2mqtt/link/link.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/link/connection.hpp"
#include "link/serial/other_reader.hpp"

namespace dell2mqtt::link {
namespace {

constexpr Duration kFirstBackOff = 100ms;
constexpr Duration kLongestBackOff = 5s;
/// A server that ends a connection sooner than this isn't closing it for being idle.
constexpr Duration kShortestIdleTime = 500ms;

class ReopeningLink : public Link, private Connection::Listener {
 public:
  ReopeningLink(loop::Loop& loop, Address address, unsigned baud, link::Listener& listener)
      : loop_(loop),
        address_(std::move(address)),
        baud_(baud),
        listener_(listener),
        timer_(loop, [this] { connect(); }),
        other_reader_(loop, [this](const std::string& cause) { listener_.link_shared(cause); }) {
    timer_.after({});
  }

  void send(ByteView bytes) override {
    if (is_open()) connection_->send(bytes);
  }

  void reopen() override {
    close_for(back_off_);
    is_interrupted_ = replaces_lost_one_ = false;
    back_off_ = std::min(back_off_ * 2, kLongestBackOff);
  }

  void open_soon() override {
    if (!connection_) timer_.at(closed_at_ + kFirstBackOff);
  }

  bool reconnect() override {
    if (is_serial() || !is_open()) return false;
    close_for(kFirstBackOff);
    is_interrupted_ = true;
    replaces_lost_one_ = false;
    return true;
  }

  void reset_back_off() override { back_off_ = kFirstBackOff; }

  bool is_undelivered() override { return is_open() && connection_->is_undelivered(); }

  void look_for_other_reader() override { other_reader_.look(); }

 private:
  bool is_serial() const { return address_.scheme == Address::Scheme::Serial; }
  bool is_open() const { return opened_at_ != kNever; }

  void connect() {
    using enum Address::Scheme;
    switch (address_.scheme) {
      case Serial: connection_ = connect_serial(loop_, address_, baud_, other_reader_, *this); break;
      case Tcp:
      case Rfc2217: connection_ = connect_tcp(loop_, address_, baud_, *this); break;
      case Esphome: connection_ = connect_esphome(loop_, address_, baud_, *this); break;
    }
  }

  void close_for(Duration pause) {
    connection_.reset();
    other_reader_.use(nullptr);
    opened_at_ = kNever;
    closed_at_ = Clock::now();
    timer_.after(pause);
  }

  void opened(const std::string& mismatch) override {
    opened_at_ = Clock::now();
    if (std::exchange(is_interrupted_, false)) {
      listener_.link_resumed();
    } else {
      listener_.link_opened(mismatch);
    }
  }

  void received(ByteView bytes) override { listener_.link_received(bytes); }

  void stalled(const std::string& reason) override { listener_.link_failed(reason); }

  void failed(const std::string& reason) override {
    const bool failed_again_at_once = replaces_lost_one_ && Clock::now() - kShortestIdleTime < opened_at_;
    if (!failed_again_at_once && reconnect()) {
      replaces_lost_one_ = true;
      listener_.link_interrupted();
      return;
    }
    if (is_open()) loss_ = reason;
    reopen();
    // After an adapter is unplugged, keep reporting that, and not that its port doesn't exist.
    listener_.link_failed(reason == kNoSuchPort && !loss_.empty() ? loss_ : reason);
  }

  loop::Loop& loop_;
  Address address_;
  unsigned baud_;
  link::Listener& listener_;
  loop::Timer timer_;
  OtherReader other_reader_;
  std::shared_ptr<Connection> connection_;
  Time opened_at_ = kNever;
  Time closed_at_;
  bool is_interrupted_ = false;
  bool replaces_lost_one_ = false;
  std::string loss_;  ///< Why the port last failed while it was open.
  Duration back_off_ = kFirstBackOff;
};

}  // namespace

std::unique_ptr<Link> open(loop::Loop& loop, const Address& address, unsigned baud, Listener& listener) {
  return std::make_unique<ReopeningLink>(loop, address, baud, listener);
}

}  // namespace dell2mqtt::link
