#include "dell2mqtt/mqtt/client.hpp"

#include <deque>
#include <map>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/mqtt/completions.hpp"
#include "dell2mqtt/mqtt/connector.hpp"

namespace dell2mqtt::mqtt {
namespace {

namespace paho = ::mqtt;

/// How many requests Paho holds at a time. It searches its lists from end to end, and copies each payload.
constexpr std::size_t kWindow = 64;
/// Paho's sending thread can miss a wake-up, and then sleeps for a second unless another request comes.
constexpr Duration kStallTime = 5ms;
constexpr int kMostNudges = 3;
constexpr Duration kFlushTime = 900ms;
/// Only the results of a flood of commands, for a broker that takes none of them, can add up to this.
constexpr std::size_t kLargestBacklog = 8UL * 1024 * 1024;

std::size_t size_of(const Message& message) {
  return sizeof(Message) + message.topic.size() + message.payload.size() + message.correlation_data.size();
}

class PahoClient : public Client {
 public:
  PahoClient(loop::Loop& loop, const Options& options, const std::string& client_id,
             const std::optional<Message>& will, Listener& listener)
      : listener_(listener),
        mailbox_(loop),
        completions_(std::make_shared<Completions>(mailbox_, [this](const auto& items) { complete(items); })),
        stall_timer_(loop, [this] { nudge(); }),
        close_timer_(loop, [this] { finish_closing(); }) {
    Connector::Events events{
        .lend = [this](paho::async_client* client, bool is_v5) { borrow(client, is_v5); },
        .failed =
            [this](const std::string& reason) {
              if (!on_closed_) listener_.broker_failed(reason);
            },
        // The connector keeps its events, and so the completions, for as long as Paho may call them.
        .received =
            [this, keep = completions_](const Message& message) {
              if (!on_closed_) listener_.broker_message(message);
            },
    };
    connector_.emplace(mailbox_, options, client_id, will, std::move(events));
  }

  PahoClient(const PahoClient&) = delete;
  PahoClient& operator=(const PahoClient&) = delete;
  ~PahoClient() override { mailbox_.close(); }

  void publish(Message message) override {
    if (!client_) return;
    if (backlog_ > kLargestBacklog) {
      if (!std::exchange(has_overflowed_, true)) {
        log::error("broker: it takes no messages, so new ones are dropped");
      }
      return;
    }
    backlog_ += size_of(message);
    waiting_.push_back(std::move(message));
    send_waiting();
  }

  void subscribe(const std::string& filter, int qos, std::function<void(bool)> done) override {
    request({0, std::move(done)}, [&](void* id) { client_->subscribe(filter, qos, id, *completions_); });
  }

  void unsubscribe(const std::string& filter) override {
    request({}, [&](void* id) { client_->unsubscribe(filter, id, *completions_); });
  }

  std::size_t backlog() const override { return backlog_; }

  void close(std::function<void()> done) override {
    on_closed_ = std::move(done);
    close_timer_.after(backlog_ > 0 ? kFlushTime : Duration());
  }

 private:
  struct Pending {
    std::size_t size = 0;
    std::function<void(bool)> done{};
  };

  void borrow(paho::async_client* client, bool is_v5) {
    client_ = client;
    is_v5_ = is_v5;
    waiting_.clear();
    pending_.clear();
    completions_->forget_all();
    backlog_ = 0;
    if (client && !on_closed_) listener_.broker_connected();
  }

  template <class Call>
  void request(Pending pending, const Call& call) {
    if (!client_) return;
    completions_->expect(++last_id_);
    try {
      // NOLINTNEXTLINE(performance-no-int-to-ptr): Paho's context is a pointer.
      call(reinterpret_cast<void*>(last_id_));
      pending_.emplace(last_id_, std::move(pending));
      if (pending_.size() == 1) watch_for_stall();
    } catch (const paho::exception& error) {
      // Most likely the connection has just been lost, which the connector is about to say.
      log::debug("broker: {}", error.what());
      completions_->forget_all();
      backlog_ -= pending.size;
    }
  }

  void send_waiting() {
    for (; !waiting_.empty() && pending_.size() < kWindow; waiting_.pop_front()) {
      auto& next = waiting_.front();
      request({size_of(next)}, [&](void* id) {
        auto message =
            paho::make_message(std::move(next.topic), std::move(next.payload), next.qos, next.retain);
        if (is_v5_ && !next.correlation_data.empty()) {
          message->set_properties({{paho::property::CORRELATION_DATA, next.correlation_data}});
        }
        client_->publish(message, id, *completions_);
      });
    }
  }

  void complete(const std::vector<Completions::Item>& items) {
    for (const auto& [id, succeeded] : items) {
      const auto entry = pending_.extract(id);
      if (!entry) continue;
      backlog_ -= entry.mapped().size;
      if (entry.mapped().done && !on_closed_) entry.mapped().done(succeeded);
    }
    send_waiting();
    watch_for_stall();
    if (backlog_ > 0 || !client_) return;
    has_overflowed_ = false;
    if (on_closed_) {
      close_timer_.after({});
    } else {
      listener_.broker_took_messages();
    }
  }

  void watch_for_stall() {
    nudges_ = 0;
    stall_timer_.at(pending_.empty() ? kNever : Clock::now() + kStallTime);
  }

  /// Leaving a subscription that we never had wakes Paho, and no other client sees it.
  void nudge() {
    if (const auto items = completions_->take(); !items.empty()) {
      complete(items);
      return;
    }
    if (!client_ || pending_.empty()) return;
    try {
      client_->unsubscribe("dell2mqtt-nudge");
    } catch (const paho::exception& error) {
      log::debug("broker: {}", error.what());
    }
    if (++nudges_ < kMostNudges) stall_timer_.after(kStallTime * (1 << (2 * nudges_)));
  }

  void finish_closing() {
    mailbox_.close();
    borrow(nullptr, false);
    connector_.reset();
    on_closed_();
  }

  Listener& listener_;
  loop::Mailbox mailbox_;
  std::shared_ptr<Completions> completions_;
  loop::Timer stall_timer_;
  loop::Timer close_timer_;
  std::function<void()> on_closed_;

  paho::async_client* client_ = nullptr;
  bool is_v5_ = false;
  std::deque<Message> waiting_;
  std::map<std::uintptr_t, Pending> pending_;
  std::uintptr_t last_id_ = 0;
  std::size_t backlog_ = 0;
  int nudges_ = 0;
  bool has_overflowed_ = false;
  std::optional<Connector> connector_;
};

}  // namespace

std::unique_ptr<Client> connect(loop::Loop& loop, const Options& options, const std::string& client_id,
                                const std::optional<Message>& will, Listener& listener) {
  return std::make_unique<PahoClient>(loop, options, client_id, will, listener);
}

}  // namespace dell2mqtt::mqtt
