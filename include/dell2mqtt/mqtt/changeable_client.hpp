#pragma once

#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::mqtt {

/// A client that can be given another broker, or none, and so may be referred to throughout. With none it
/// acts as one whose connection is down.
class ChangeableClient : public Client {
 public:
  ChangeableClient(loop::Loop& loop, Listener& listener, Connect connect = mqtt::connect);

  /// Closes the present connection first, since the next may have its client id. The listener hears no more
  /// of that one.
  void connect(Options options, std::optional<Message> will);
  void disconnect();

  const BrokerCapabilities& capabilities() const override {
    return client_ ? client_->capabilities() : no_capabilities_;
  }
  void probe_broker(std::function<void()> done) override;
  void publish(Message message) override;
  void report_oversized() override;
  void retry_packet_size() override;
  void subscribe(const Subscription& subscription, std::function<void(bool)> done) override;
  void await_stored(std::function<void()> done) override;
  void unsubscribe(const Subscription& subscription) override;
  std::size_t backlog() const override { return client_ ? client_->backlog() : 0; }
  void close(std::function<void()> done) override;

 private:
  void close_then(std::function<void()> next);

  loop::Loop& loop_;
  Listener& listener_;
  Connect connect_;
  BrokerCapabilities no_capabilities_;
  std::unique_ptr<Client> client_;
  std::unique_ptr<Client> closing_;
  std::function<void()> next_;
  loop::Timer closed_;
};

}  // namespace dell2mqtt::mqtt
