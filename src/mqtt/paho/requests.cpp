#include "mqtt/paho/requests.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <utility>
#include <vector>

#include <mqtt/iaction_listener.h>
#include <mqtt/token.h>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/loop/loop.hpp"
#include "mqtt/connect/connector.hpp"
#include "mqtt/connect/reasons.hpp"
#include "mqtt/paho/conversion.hpp"

namespace dell2mqtt::mqtt {
namespace {

/// How many requests Paho holds at a time. It searches its lists from end to end, and copies each payload.
constexpr std::size_t kMostWithPaho = 64;
/// Leaving a subscription that we never had changes nothing, gets an answer, and no other client sees it.
constexpr auto kUnusedFilter = "dell2mqtt-nudge";
/// The id of each such request that is a ping, for which nothing waits. Those of the others start at 1.
constexpr std::uintptr_t kPing = 0;

std::size_t size_of(const Message& message) {
  return sizeof(Message) + message.topic.size() + message.payload.size() + message.correlation_data.size();
}

}  // namespace

struct Completion {
  std::uintptr_t id;  ///< The context that the request was made with.
  int refusal;        ///< The broker's reason code, or 0.
  bool was_cut_off;   ///< The connection ended first.
};

/// Hears from Paho's threads which requests are over. It wakes the loop only when all the expected ones are,
/// since waking it for each would cost more than sending them does.
class Completions : public ::mqtt::iaction_listener, public std::enable_shared_from_this<Completions> {
 public:
  using Handler = std::function<void(const std::vector<Completion>&)>;

  Completions(loop::Mailbox mailbox, Handler handler);

  /// Call it before the request is made, unless others shouldn't wait for it.
  void expect(std::uintptr_t id);
  void forget_all();
  /// Those that are over so far, which the handler then won't get.
  std::vector<Completion> take();

 private:
  void on_success(const ::mqtt::token& token) override;
  void on_failure(const ::mqtt::token& token) override;
  void add(const ::mqtt::token& token, bool has_failed);

  loop::Mailbox mailbox_;
  Handler handler_;
  std::mutex mutex_;
  std::set<std::uintptr_t> open_;
  std::vector<Completion> items_;
};

Completions::Completions(loop::Mailbox mailbox, Handler handler)
    : mailbox_(std::move(mailbox)), handler_(std::move(handler)) {}

void Completions::expect(std::uintptr_t id) {
  const std::lock_guard lock(mutex_);
  open_.insert(id);
}

void Completions::forget_all() {
  const std::lock_guard lock(mutex_);
  open_.clear();
}

std::vector<Completion> Completions::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(items_, {});
}

void Completions::on_success(const ::mqtt::token& token) { add(token, false); }
void Completions::on_failure(const ::mqtt::token& token) { add(token, true); }

void Completions::add(const ::mqtt::token& token, bool has_failed) {
  // For MQTT 3.1.1 Paho has the broker's code as its return code, and may have 0xFF for a reason.
  const int reason = token.get_reason_code() == 0xFF ? 0 : token.get_reason_code();
  const int code = std::max(reason, token.get_return_code());
  const int refusal = code >= kFirstRefusal ? code : 0;
  const std::lock_guard lock(mutex_);
  items_.push_back(
      {reinterpret_cast<std::uintptr_t>(token.get_user_context()), refusal, has_failed && refusal == 0});
  open_.erase(items_.back().id);
  if (!open_.empty()) return;
  mailbox_.post([self = shared_from_this()] { self->handler_(self->take()); });
}

Requests::Requests(loop::Loop& loop, const loop::Mailbox& mailbox, const BrokerCapabilities& capabilities,
                   PacketSizes& sizes, std::function<void()> progressed, std::function<void()> ignored)
    : capabilities_(capabilities),
      sizes_(sizes),
      progressed_(std::move(progressed)),
      completions_(std::make_shared<Completions>(mailbox, [this](const auto& items) { complete(items); })),
      connection_(std::make_unique<Connection>()),
      watchdog_(loop, {.ping = [this] { ping(); },
                       .nudge = [this] { nudge(); },
                       .give_up =
                           [this, ignored = std::move(ignored)] {
                             // The answer may have been gathered behind a request that has none.
                             complete(completions_->take());
                             if (watchdog_.is_waiting()) ignored();
                           }}) {}

Requests::~Requests() = default;

void Requests::use(const Connection& connection) {
  *connection_ = {};
  for (const auto& completion : completions_->take()) {
    const auto found = pending_.find(completion.id);
    if (completion.refusal != 0 && found != pending_.end() && found->second.awaits_puback) finish(completion);
  }
  *connection_ = connection;
  waiting_.clear();
  pending_.clear();
  completions_->forget_all();
  backlog_ = unacknowledged_ = 0;
  late_answers_ = 0;
  set_heartbeat(false);
}

bool Requests::is_connected() const { return connection_->client != nullptr; }

std::shared_ptr<void> Requests::callbacks() const { return completions_; }

void Requests::set_heartbeat(bool cures_deafness) {
  watchdog_.start(is_connected() ? Watchdog::heartbeat_interval(cures_deafness, capabilities_.keep_alive)
                                 : Duration());
}

void Requests::publish(Message message, Done done) {
  if (!is_connected()) return;
  capabilities_.apply(message);
  backlog_ += size_of(message);
  waiting_.push_back({std::move(message), std::move(done)});
  send_waiting();
}

void Requests::subscribe(const Subscription& subscription, Done done) {
  request({std::move(done)}, [&](void* id) {
    connection_->client->subscribe(subscription.filter, std::min(subscription.qos, capabilities_.qos), id,
                                   *completions_, options_of(subscription, capabilities_),
                                   properties_of(subscription, capabilities_));
  });
}

void Requests::unsubscribe(const std::string& filter, Done done) {
  request({std::move(done)}, [&](void* id) { connection_->client->unsubscribe(filter, id, *completions_); });
}

void Requests::round_trip(const std::function<void()>& done) {
  if (is_connected()) watchdog_.asked();
  unsubscribe(kUnusedFilter, [this, done](int /*refusal*/) {
    take_answer();
    connection_->socket.acknowledge_now();
    done();
  });
}

void Requests::stop_gathering() { completions_->forget_all(); }

void Requests::request(Pending pending, const std::function<void(void*)>& call) {
  if (!is_connected()) return;
  ++last_id_;
  // A message at QoS 1 isn't waited for, so that those after it needn't wait for its round trip.
  if (!pending.awaits_puback) completions_->expect(last_id_);
  try {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): Paho's context is a pointer.
    call(reinterpret_cast<void*>(last_id_));
    if (pending.awaits_puback) ++unacknowledged_;
    pending_.emplace(last_id_, std::move(pending));
    if (pending_.size() == 1) watchdog_.progressed(true);
  } catch (const ::mqtt::exception& error) {
    // Most likely the connection has just been lost, which the connector is about to say.
    log::debug("broker: {}", error.what());
    completions_->forget_all();
    backlog_ -= pending.size;
  }
}

void Requests::send_waiting() {
  for (; !waiting_.empty() && pending_.size() < kMostWithPaho; waiting_.pop_front()) {
    auto& next = waiting_.front();
    const bool awaits_puback = next.message.qos > 0;
    if (awaits_puback && unacknowledged_ >= capabilities_.unacknowledged) return;
    const auto size = packet_size(next.message);
    const bool is_untried = sizes_.is_untried(size);
    if (is_untried && sizes_.has_one_on_trial()) return;

    request({std::move(next.done), size_of(next.message), awaits_puback}, [&](void* id) {
      connection_->client->publish(to_paho(std::move(next.message)), id, *completions_);
    });
    if (!is_untried) continue;
    sizes_.put_on_trial(size);
    round_trip([this] { sizes_.pass(); });
  }
}

bool Requests::has_untried_size() const {
  const auto is_untried = [this](const Waiting& each) {
    return sizes_.is_untried(packet_size(each.message));
  };
  return sizes_.has_one_on_trial() || std::ranges::any_of(waiting_, is_untried);
}

void Requests::complete(const std::vector<Completion>& completions) {
  bool has_progressed = false;
  for (const auto& completion : completions) {
    if (completion.id == kPing) {
      take_answer();
      connection_->socket.acknowledge_now();
    } else {
      has_progressed = finish(completion) || has_progressed;
    }
  }
  if (!has_progressed) return;
  if (!waiting_.empty()) watchdog_.extend();
  send_waiting();
  watchdog_.progressed(!pending_.empty());
  if (is_connected()) progressed_();
}

/// Whether it was a request of this connection.
bool Requests::finish(const Completion& completion) {
  const auto entry = pending_.extract(completion.id);
  if (!entry) return false;
  const auto& [done, size, awaits_puback] = entry.mapped();
  backlog_ -= size;
  if (awaits_puback) --unacknowledged_;
  // All before it have left too, though their answers may be a while.
  for (auto earlier = pending_.begin(); earlier != pending_.end() && earlier->first < completion.id;
       ++earlier) {
    backlog_ -= std::exchange(earlier->second.size, 0);
  }
  if (done && !completion.was_cut_off) done(completion.refusal);
  return true;
}

/// What was held up with a late answer may come after it, but not after the answer to a new request.
void Requests::take_answer() {
  if (!watchdog_.answered()) return;
  ++late_answers_;
  round_trip([this] { --late_answers_; });
}

void Requests::nudge() {
  if (const auto completions = completions_->take(); !completions.empty()) {
    complete(completions);
  } else if (!pending_.empty()) {
    ping();
  }
}

void Requests::ping() {
  if (!is_connected()) return;
  try {
    connection_->client->unsubscribe(kUnusedFilter, nullptr, *completions_);
    watchdog_.asked();
  } catch (const ::mqtt::exception& error) {
    log::debug("broker: {}", error.what());
  }
}

}  // namespace dell2mqtt::mqtt
