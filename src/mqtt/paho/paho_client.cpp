#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/mqtt/client.hpp"
#include "mqtt/broker/broker_probe.hpp"
#include "mqtt/broker/packet_sizes.hpp"
#include "mqtt/broker/refused_topics.hpp"
#include "mqtt/broker/stored_messages.hpp"
#include "mqtt/connect/connector.hpp"
#include "mqtt/connect/reasons.hpp"

namespace dell2mqtt::mqtt {
namespace {

constexpr Duration kFlushTime = 900ms;
/// The backlog grows this large only if a flood of commands meets a broker that takes none of their results.
constexpr std::size_t kLargestBacklog = 8UL * 1024 * 1024;
/// The pause before a packet size that made the broker disconnect us is tried again. It grows, since each
/// failed try costs a reconnect.
constexpr Duration kFirstRetryPause = 30s;
constexpr Duration kLongestRetryPause = 24h;

class PahoClient : public Client {
 public:
  PahoClient(loop::Loop& loop, const Options& options, const std::optional<Message>& will, Listener& listener)
      : loop_(loop),
        listener_(listener),
        options_(options),
        mailbox_(loop),
        requests_(
            loop, mailbox_, capabilities_, sizes_, [this] { progressed(); }, [this] { give_up(); }),
        probe_(loop, requests_, capabilities_, options.trial_topic, [this] { probed(); }),
        stored_(loop, requests_, capabilities_, options.trial_topic),
        oversized_(loop, capabilities_),
        retry_timer_(loop, [this] { retry_packet_size(); }),
        close_timer_(loop, [this] { finish_closing(); }) {
    Connector::Events events{
        .connected = [this](const Connection& connection) { use(connection); },
        .lost = [this] { lose(); },
        .failed = [this](const Failure& failure) { report(failure); },
        // The connector keeps its events for as long as Paho may call back.
        .received = [this, keep = requests_.callbacks()](const Message& message) { receive(message); },
    };
    connector_ = std::make_shared<Connector>(mailbox_, options, will, std::move(events));
  }

  PahoClient(const PahoClient&) = delete;
  PahoClient& operator=(const PahoClient&) = delete;
  ~PahoClient() override { mailbox_.close(); }

  const BrokerCapabilities& capabilities() const override { return capabilities_; }

  void probe_broker(std::function<void()> done) override {
    on_probed_ = std::move(done);
    probe_.begin();
  }

  void publish(Message message) override {
    if (!requests_.is_connected() ||
        (message.qos > 0 && refused_topics_.leaves_out(message.topic, loop_.now())))
      return;
    capabilities_.apply(message);
    if (oversized_.take(message)) return;
    if (backlog() > kLargestBacklog) {
      if (!std::exchange(has_overflowed_, true))
        log::error("broker: it takes no messages, so new ones are dropped");
      return;
    }
    Requests::Done check;
    if (message.qos > 0) {
      check = [this, topic = message.topic](int refusal) {
        if (refusal != 0) {
          refused_topics_.refused(topic, loop_.now());
          warn_of_refusal("to publish", topic, refusal);
          if (!on_closed_) listener_.broker_refused_topic(topic);
        } else if (refused_topics_.accepted(topic) && !on_closed_) {
          listener_.broker_accepts_again();
        }
      };
    }
    requests_.publish(std::move(message), std::move(check));
  }

  void report_oversized() override {
    awaits_report_ = requests_.has_untried_size();
    if (!awaits_report_) oversized_.report();
  }

  void retry_packet_size() override {
    if (!requests_.is_connected() || on_closed_ || sizes_.fatal() == 0) return;
    retry_pause_ = std::min(4 * retry_pause_, kLongestRetryPause);
    retry_timer_.after(retry_pause_);
    if (requests_.has_untried_size()) return;
    log::info("broker: trying {} bytes again; if that is still too much, the bridge will have to reconnect",
              sizes_.fatal());
    publish_padding(sizes_.fatal());
  }

  void subscribe(const Subscription& subscription, std::function<void(bool)> done) override {
    if (!requests_.is_connected()) return;
    subscriptions_[subscription.filter].push_back(subscription);
    in_turn(subscription.filter, [this, subscription, done = std::move(done)] {
      stored_.subscribing(subscription);
      requests_.subscribe(subscription, [this, subscription, done](int refusal) {
        stored_.subscribed(subscription);
        if (refusal != 0 && !subscription.is_optional)
          warn_of_refusal("the subscription to", subscription.filter, refusal);
        if (done && !on_closed_) done(refusal == 0);
      });
    });
  }

  void await_stored(std::function<void()> done) override {
    if (requests_.is_connected()) stored_.await(std::move(done));
  }

  void unsubscribe(const Subscription& subscription) override {
    auto& users = subscriptions_[subscription.filter];
    const auto own = std::ranges::find(users, subscription);
    const bool was_in_force = own != users.end() && users.back() == subscription;
    if (own != users.end()) users.erase(own);
    if (users.empty()) {
      in_turn(subscription.filter, [this, filter = subscription.filter] { send_unsubscribe(filter); });
      subscriptions_.erase(subscription.filter);
    } else if (was_in_force && users.back() != subscription) {
      const auto former = users.back();
      users.pop_back();
      subscribe(former, [this](bool /*granted*/) { await_stored({}); });
    }
  }

  std::size_t backlog() const override { return requests_.backlog(); }

  void close(std::function<void()> done) override {
    on_closed_ = std::move(done);
    probe_.connection_lost();
    stored_.connection_lost();
    close_timer_.after(backlog() > 0 ? kFlushTime : Duration());
  }

 private:
  /// Aedes works on several requests at once, so an unsubscribe could undo the subscribe that follows it. A
  /// filter's next request therefore waits for that answer.
  void in_turn(const std::string& filter, std::function<void()> request) {
    if (const auto found = after_unsubscribe_.find(filter); found != after_unsubscribe_.end()) {
      found->second.push_back(std::move(request));
    } else {
      request();
    }
  }

  void send_unsubscribe(const std::string& filter) {
    after_unsubscribe_.try_emplace(filter);
    requests_.unsubscribe(filter, [this, filter](int /*refusal*/) {
      const auto waiting = after_unsubscribe_.extract(filter);
      for (const auto& request : waiting.mapped()) in_turn(filter, request);
    });
  }

  void use(const Connection& connection) {
    capabilities_ = {connection.limits};
    capabilities_.fatal_packet_size = sizes_.fatal();
    requests_.use(connection);
    after_unsubscribe_.clear();
    if (sizes_.fatal() > 0) retry_timer_.after(retry_pause_);
    const auto open = [this] {
      if (!on_closed_) listener_.broker_connected();
    };
    if (sizes_.suspect() == 0 || sizes_.suspect() > capabilities_.packet_size) {
      open();
    } else {
      publish_padding(sizes_.suspect());
      requests_.round_trip(open);
    }
  }

  void publish_padding(std::size_t size) {
    Message padding{options_.trial_topic};
    capabilities_.apply(padding);
    pad(padding, size);
    requests_.publish(std::move(padding));
  }

  void probed() {
    // A broker that follows no standard may log each of the heartbeat's packets.
    requests_.set_heartbeat(options_.heartbeat && capabilities_.is_standard());
    if (on_probed_) {
      std::exchange(on_probed_, {})();
    } else if (capabilities_.resends_unflagged()) {
      // This answer came late, so what has been subscribed to meanwhile may yet be sent.
      stored_.subscribing({"#"});
      stored_.await({});
    }
  }

  void receive(Message message) {
    if (on_closed_) return;
    if (message.topic == options_.trial_topic) {
      if (!probe_.take(message)) stored_.take_marker(message);
      return;
    }
    capabilities_.delivers = true;
    message.may_be_stored = probe_.has_late_doubt() || stored_.may_be_stored(message);
    message.may_be_late = requests_.is_held_up();
    // ioBroker takes an empty payload for a number.
    if (!capabilities_.is_standard() && message.payload == "NaN") message.payload.clear();
    listener_.broker_message(message);
  }

  void progressed() {
    if (awaits_report_) report_oversized();
    if (backlog() == 0) has_overflowed_ = false;
    if (!on_closed_) {
      if (std::exchange(capabilities_.fatal_packet_size, sizes_.fatal()) > sizes_.fatal()) {
        retry_pause_ = kFirstRetryPause;
        listener_.broker_accepts_again();
      }
      listener_.broker_took_messages();
    } else if (backlog() == 0) {
      close_timer_.after({});
    }
  }

  void warn_of_refusal(std::string_view action, const std::string& topic, int code) {
    const auto text = fmt::format("it refuses {} {}: {}", action, printable(topic, kLongestTopicLogged),
                                  describe_reason(code));
    warnings_.warn("broker: " + text);
    if (!on_closed_) listener_.broker_refused(text);
  }

  void give_up() {
    probe_.cancel();
    connector_->reconnect("it took the connection but answers no request");
  }

  void lose() {
    awaits_report_ = false;
    subscriptions_.clear();
    probe_.connection_lost();
    stored_.connection_lost();
    requests_.use({});
    sizes_.connection_lost();
    oversized_.connection_lost();
    refused_topics_.connection_lost(loop_.now());
    if (!on_closed_) listener_.broker_lost();
  }

  void report(const Failure& failure) {
    using Kind = Failure::Kind;
    if (on_closed_) return;
    if (failure.kind == Kind::NoConnection) {
      sizes_.broker_was_away();
      probe_.broker_was_away();
    }
    const bool is_unexplained = failure.kind == Kind::Lost || failure.kind == Kind::Dropped;
    if (is_unexplained && (sizes_.explain_drop() || probe_.explains_drop())) {
      log::debug("broker: the connection was lost during a trial; the next one will tell why");
      return;
    }
    drops_ = failure.kind == Kind::Dropped ? drops_ + 1 : 0;
    if (drops_ > 0 && refused_topics_.explain_drops(loop_.now())) {
      listener_.broker_failed("the broker drops the connection when it refuses a message; check its ACL");
    } else {
      listener_.broker_failed(drops_ > 1 ? guess_at_drops(options_) : failure.reason);
    }
  }

  void finish_closing() {
    if (!connector_) return;
    mailbox_.close();
    // The last message says that we are offline. If the broker hasn't taken it, the will must.
    if (backlog() > 0) connector_->leave_will();
    requests_.use({});
    oversized_.report();
    // It may wait for a broker that hangs, and the displays mustn't.
    const auto disconnect = [](std::shared_ptr<Connector>& connector) {
      connector.reset();
      return true;
    };
    disconnecting_.emplace(loop_, std::bind_front(disconnect, std::move(connector_)),
                           [this](bool /*done*/) { on_closed_(); });
  }

  loop::Loop& loop_;
  Listener& listener_;
  Options options_;
  loop::Mailbox mailbox_;
  BrokerCapabilities capabilities_;
  PacketSizes sizes_;
  RefusedTopics refused_topics_;
  Requests requests_;
  BrokerProbe probe_;
  StoredMessages stored_;
  OversizedMessages oversized_;
  std::map<std::string, std::vector<Subscription>> subscriptions_;  ///< Of each filter, the last is in force.
  std::map<std::string, std::vector<std::function<void()>>> after_unsubscribe_;
  loop::Timer retry_timer_;
  Duration retry_pause_ = kFirstRetryPause;
  loop::Timer close_timer_;
  std::function<void()> on_probed_;
  std::function<void()> on_closed_;
  log::OnceEach warnings_;
  int drops_ = 0;  ///< In a row, with no known cause.
  bool has_overflowed_ = false;
  bool awaits_report_ = false;
  std::shared_ptr<Connector> connector_;
  std::optional<loop::Job> disconnecting_;
};

}  // namespace

void ignore_proxy_variables() {
  unsetenv("http_proxy");
  unsetenv("https_proxy");
}

std::unique_ptr<Client> connect(loop::Loop& loop, const Options& options, const std::optional<Message>& will,
                                Listener& listener) {
  return std::make_unique<PahoClient>(loop, options, will, listener);
}

}  // namespace dell2mqtt::mqtt
