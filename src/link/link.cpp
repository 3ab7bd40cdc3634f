#include "dell2mqtt/link/link.hpp"

#include <algorithm>

#include "dell2mqtt/link/connection.hpp"

namespace dell2mqtt::link {
namespace {

constexpr Duration kFirstBackOff = 100ms;
constexpr Duration kLongestBackOff = 5s;

class ReopeningLink : public Link, private Listener {
 public:
  ReopeningLink(loop::Loop& loop, Address address, unsigned baud, Listener& listener)
      : loop_(loop), address_(std::move(address)), baud_(baud), listener_(listener), timer_(loop, [this] {
          connect();
        }) {
    timer_.after({});
  }

  void send(ByteView bytes) override {
    if (is_open_) connection_->send(bytes);
  }

  void reopen() override {
    is_open_ = false;
    connection_.reset();
    timer_.after(back_off_);
    back_off_ = std::min(back_off_ * 2, kLongestBackOff);
  }

  void reset_back_off() override { back_off_ = kFirstBackOff; }

 private:
  void connect() {
    const auto open = address_.scheme == Address::Scheme::Serial ? connect_serial : connect_tcp;
    connection_ = open(loop_, address_, baud_, *this);
  }

  void link_opened() override {
    is_open_ = true;
    listener_.link_opened();
  }

  void link_received(ByteView bytes) override { listener_.link_received(bytes); }

  void link_failed(const std::string& reason) override {
    reopen();
    listener_.link_failed(reason);
  }

  loop::Loop& loop_;
  Address address_;
  unsigned baud_;
  Listener& listener_;
  loop::Timer timer_;
  std::shared_ptr<Connection> connection_;
  bool is_open_ = false;
  Duration back_off_ = kFirstBackOff;
};

}  // namespace

std::unique_ptr<Link> open(loop::Loop& loop, const Address& address, unsigned baud, Listener& listener) {
  return std::make_unique<ReopeningLink>(loop, address, baud, listener);
}

}  // namespace dell2mqtt::link
