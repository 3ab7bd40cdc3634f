#include "dell2mqtt/mqtt/client.hpp"

#include <deque>
#include <map>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/mqtt/completions.hpp"
#include "dell2mqtt/mqtt/connector.hpp"
#include "dell2mqtt/mqtt/conversion.hpp"
#include "dell2mqtt/mqtt/reasons.hpp"
#include "dell2mqtt/mqtt/refusals.hpp"
#include "dell2mqtt/mqtt/traps/heartbeat.hpp"
#include "dell2mqtt/mqtt/traps/lost_wake_up.hpp"

namespace dell2mqtt::mqtt {
namespace {

namespace paho = ::mqtt;

/// How many requests Paho holds at a time. It searches its lists from end to end, and copies each payload.
constexpr std::size_t kWindow = 64;
constexpr Duration kFlushTime = 900ms;
/// Only the results of a flood of commands, for a broker that takes none of them, can add up to this.
constexpr std::size_t kLargestBacklog = 8UL * 1024 * 1024;
constexpr std::size_t kLongestTopicLogged = 200;
/// Leaving a subscription that we never had changes nothing, gets an answer, and no other client sees it.
constexpr auto kUnusedFilter = "dell2mqtt-nudge";
/// The id of each such request. Those of the others start at 1.
constexpr std::uintptr_t kNoOp = 0;

std::size_t size_of(const Message& message) {
  return sizeof(Message) + message.topic.size() + message.payload.size() + message.correlation_data.size();
}

class PahoClient : public Client {
 public:
  PahoClient(loop::Loop& loop, const Options& options, const std::optional<Message>& will, Listener& listener)
      : listener_(listener),
        wants_heartbeat_(options.heartbeat),
        mailbox_(loop),
        completions_(std::make_shared<Completions>(mailbox_, [this](const auto& items) { complete(items); })),
        lost_wake_up_(loop, [this] { nudge(); }),
        heartbeat_(loop, [this] { send_no_op(); }),
        close_timer_(loop, [this] { finish_closing(); }) {
    Connector::Events events{
        .connection_changed = [this](const Connection& connection) { use(connection); },
        .failed = [this](const Failure& failure) { report(failure); },
        // The connector keeps its events, and so the completions, for as long as Paho may call them.
        .received =
            [this, keep = completions_](const Message& message) {
              if (!on_closed_) listener_.broker_message(message);
            },
    };
    connector_.emplace(mailbox_, options, will, std::move(events));
  }

  PahoClient(const PahoClient&) = delete;
  PahoClient& operator=(const PahoClient&) = delete;
  ~PahoClient() override { mailbox_.close(); }

  const Limits& limits() const override { return connection_.limits; }

  void publish(Message message) override {
    if (!connection_.client || (message.qos > 0 && refusals_.leaves_out(message.topic, Clock::now()))) return;
    limits().apply(message);
    if (const auto size = packet_size(message); size > limits().packet_size) {
      warnings_.warn(message.topic,
                     fmt::format("broker: {} is left out: it has {} bytes, and the broker takes "
                                 "packets of up to {}; raise its max_packet_size",
                                 printable(message.topic, kLongestTopicLogged), size, limits().packet_size));
    } else if (backlog_ <= kLargestBacklog) {
      backlog_ += size_of(message);
      waiting_.push_back(std::move(message));
      send_waiting();
    } else if (!std::exchange(has_overflowed_, true)) {
      log::error("broker: it takes no messages, so new ones are dropped");
    }
  }

  void subscribe(const Subscription& subscription, std::function<void(bool)> done) override {
    Pending pending{.topic = subscription.is_optional ? "" : subscription.filter, .done = std::move(done)};
    request(std::move(pending), [&](void* id) {
      paho::subscribe_options options;
      if (subscription.live_only && limits().is_v5) {
        options = paho::subscribe_options(true, true, paho::subscribe_options::DONT_SEND_RETAINED);
      }
      connection_.client->subscribe(subscription.filter, std::min(subscription.qos, limits().qos), id,
                                    *completions_, options);
    });
  }

  void unsubscribe(const std::string& filter) override {
    request({}, [&](void* id) { connection_.client->unsubscribe(filter, id, *completions_); });
  }

  std::size_t backlog() const override { return backlog_; }

  void close(std::function<void()> done) override {
    on_closed_ = std::move(done);
    close_timer_.after(backlog_ > 0 ? kFlushTime : Duration());
  }

 private:
  struct Pending {
    std::size_t size = 0;  ///< Its share of the backlog.
    bool awaits_puback = false;
    std::string topic{};  ///< Or the filter, for the warning if it is refused.
    std::function<void(bool)> done{};
  };

  void use(const Connection& connection) {
    // A refusal may be among them.
    for (auto item : completions_->take()) {
      item.was_cut_off = true;
      finish(item);
    }
    if (connection_.client) refusals_.connection_lost(Clock::now());
    connection_ = connection;
    waiting_.clear();
    pending_.clear();
    completions_->forget_all();
    backlog_ = unacknowledged_ = 0;
    heartbeat_.start(traps::Heartbeat::interval(connection.client && wants_heartbeat_, limits().keep_alive));
    if (connection.client && !on_closed_) listener_.broker_connected();
  }

  void report(const Failure& failure) {
    if (on_closed_) return;
    const bool is_for_refusal = failure.is_unexplained_drop && refusals_.explain_drops(Clock::now());
    listener_.broker_failed(is_for_refusal
                                ? "the broker drops the connection when it refuses a message; check its ACL"
                                : failure.reason);
  }

  template <class Call>
  void request(Pending pending, const Call& call) {
    if (!connection_.client) return;
    ++last_id_;
    // The messages after it shouldn't wait for its round trip.
    if (!pending.awaits_puback) completions_->expect(last_id_);
    try {
      // NOLINTNEXTLINE(performance-no-int-to-ptr): Paho's context is a pointer.
      call(reinterpret_cast<void*>(last_id_));
      if (pending.awaits_puback) ++unacknowledged_;
      pending_.emplace(last_id_, std::move(pending));
      if (pending_.size() == 1) lost_wake_up_.restart(true);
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
      const bool awaits_puback = next.qos > 0;
      if (awaits_puback && unacknowledged_ >= limits().unacknowledged) return;
      request({size_of(next), awaits_puback, awaits_puback ? next.topic : ""},
              [&](void* id) { connection_.client->publish(to_paho(std::move(next)), id, *completions_); });
    }
  }

  void complete(const std::vector<Completions::Item>& items) {
    bool has_progressed = false;
    for (const auto& item : items) {
      if (item.id == kNoOp) {
        heartbeat_.answered();
        connection_.socket.acknowledge_now();
      } else {
        has_progressed = finish(item) || has_progressed;
      }
    }
    if (!has_progressed) return;
    send_waiting();
    lost_wake_up_.restart(!pending_.empty());
    if (!connection_.client) return;
    if (backlog_ == 0) has_overflowed_ = false;
    if (!on_closed_) {
      listener_.broker_took_messages();
    } else if (backlog_ == 0) {
      close_timer_.after({});
    }
  }

  /// Whether it was a request of this connection.
  bool finish(const Completions::Item& item) {
    const auto entry = pending_.extract(item.id);
    if (!entry) return false;
    const auto& [size, awaits_puback, topic, done] = entry.mapped();
    backlog_ -= size;
    if (awaits_puback) --unacknowledged_;
    // All before it have left too, though their answers may be a while.
    for (auto earlier = pending_.begin(); earlier != pending_.end() && earlier->first < item.id; ++earlier) {
      backlog_ -= std::exchange(earlier->second.size, 0);
    }
    if (item.refusal != 0 && !topic.empty()) {
      if (awaits_puback) refusals_.refused(topic, Clock::now());
      warnings_.warn(fmt::format("broker: it refuses {} {}: {}",
                                 awaits_puback ? "to publish" : "the subscription to",
                                 printable(topic, kLongestTopicLogged), describe_reason(item.refusal)));
    }
    if (done && !item.was_cut_off && !on_closed_) done(item.refusal == 0);
    return true;
  }

  void nudge() {
    if (const auto items = completions_->take(); !items.empty()) {
      complete(items);
    } else if (!pending_.empty()) {
      send_no_op();
    }
  }

  void send_no_op() {
    try {
      if (connection_.client) connection_.client->unsubscribe(kUnusedFilter, nullptr, *completions_);
    } catch (const paho::exception& error) {
      log::debug("broker: {}", error.what());
    }
  }

  void finish_closing() {
    mailbox_.close();
    use({});
    connector_.reset();
    on_closed_();
  }

  Listener& listener_;
  bool wants_heartbeat_;
  loop::Mailbox mailbox_;
  std::shared_ptr<Completions> completions_;
  traps::LostWakeUp lost_wake_up_;
  traps::Heartbeat heartbeat_;
  loop::Timer close_timer_;
  std::function<void()> on_closed_;
  log::OnceEach warnings_;
  Refusals refusals_;

  Connection connection_;
  std::deque<Message> waiting_;
  std::map<std::uintptr_t, Pending> pending_;
  std::uintptr_t last_id_ = kNoOp;
  std::size_t backlog_ = 0;
  std::size_t unacknowledged_ = 0;
  bool has_overflowed_ = false;
  std::optional<Connector> connector_;
};

}  // namespace

std::unique_ptr<Client> connect(loop::Loop& loop, const Options& options, const std::optional<Message>& will,
                                Listener& listener) {
  return std::make_unique<PahoClient>(loop, options, will, listener);
}

}  // namespace dell2mqtt::mqtt
