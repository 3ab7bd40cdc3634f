#include "dell2mqtt/mqtt/changeable_client.hpp"

#include <utility>

namespace dell2mqtt::mqtt {

ChangeableClient::ChangeableClient(loop::Loop& loop, Listener& listener, Connect connect)
    : loop_(loop), listener_(listener), connect_(std::move(connect)), closed_(loop, [this] {
        closing_.reset();
        if (next_) std::exchange(next_, {})();
      }) {
  ignore_proxy_variables();
}

void ChangeableClient::connect(Options options, std::optional<Message> will) {
  close_then([this, options = std::move(options), will = std::move(will)] {
    client_ = connect_(loop_, options, will, listener_);
  });
}

void ChangeableClient::disconnect() { close_then({}); }

void ChangeableClient::close(std::function<void()> done) { close_then(std::move(done)); }

void ChangeableClient::close_then(std::function<void()> next) {
  next_ = std::move(next);
  if (client_) {
    closing_ = std::move(client_);
    closing_->close([this] { closed_.after({}); });
  } else if (!closing_) {
    closed_.after({});
  }
}

void ChangeableClient::probe_broker(std::function<void()> done) {
  if (client_) client_->probe_broker(std::move(done));
}

void ChangeableClient::publish(Message message) {
  if (client_) client_->publish(std::move(message));
}

void ChangeableClient::report_oversized() {
  if (client_) client_->report_oversized();
}

void ChangeableClient::retry_packet_size() {
  if (client_) client_->retry_packet_size();
}

void ChangeableClient::subscribe(const Subscription& subscription, std::function<void(bool)> done) {
  if (client_) client_->subscribe(subscription, std::move(done));
}

void ChangeableClient::await_stored(std::function<void()> done) {
  if (client_) client_->await_stored(std::move(done));
}

void ChangeableClient::unsubscribe(const Subscription& subscription) {
  if (client_) client_->unsubscribe(subscription);
}

}  // namespace dell2mqtt::mqtt
