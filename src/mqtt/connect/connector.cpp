#include "mqtt/connect/connector.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/mqtt/client.hpp"
#include "mqtt/connect/diagnosis.hpp"
#include "mqtt/connect/reasons.hpp"
#include "mqtt/connect/versions.hpp"
#include "mqtt/paho/conversion.hpp"
#include "mqtt/paho/one_address.hpp"

namespace dell2mqtt::mqtt {
namespace {

namespace paho = ::mqtt;

constexpr auto kKeepAlive = 30s;
constexpr Duration kFirstBackOff = 100ms;
constexpr Duration kLongestBackOff = 3s;
/// Two bridges with one id throw each other off the broker sooner than this.
constexpr Duration kShortSession = 15s;
/// After this long, the broker may have been updated, or may only have been slow.
constexpr Duration kLongSession = 1h;
/// Paho applies this limit while connected too. The client gives it far fewer at a time.
constexpr int kBufferedMessages = 100'000;

/// A copy of `into` would point into the original, so it is filled in place.
void fill(paho::connect_options& into, int version, const Options& options,
          const std::optional<Message>& will) {
  const bool is_v5 = version == MQTTVERSION_5;
  into.set_mqtt_version(version);
  into.set_keep_alive_interval(kKeepAlive);
  // Longer than ours, so that silence is told from a closed connection.
  into.set_connect_timeout(2 * Versions::kFullPatience);
  into.set_clean_session(!is_v5);
  into.set_clean_start(is_v5);
  if (is_v5) into.set_properties({{paho::property::MAXIMUM_PACKET_SIZE, options.largest_packet}});
  if (!options.username.empty()) into.set_user_name(options.username);
  if (!options.password.empty()) into.set_password(options.password);
  if (will) into.set_will(paho::will_options(will->topic, will->payload, will->qos, will->retain));
  if (!options.server.tls) return;
  paho::ssl_options tls;
  tls.set_enable_server_cert_auth(options.verify);
  tls.set_verify(options.verify);
  if (!options.ca_file.empty()) tls.set_trust_store(options.ca_file);
  if (!options.cert_file.empty()) tls.set_key_store(options.cert_file);
  if (!options.key_file.empty()) tls.set_private_key(options.key_file);
  into.set_ssl(tls);
}

}  // namespace

class Connector::Worker {
 public:
  Worker(loop::Mailbox mailbox, Options options, std::optional<Message> will, Events events)
      : mailbox_(std::move(mailbox)),
        options_(std::move(options)),
        will_(std::move(will)),
        events_(std::make_shared<Events>(std::move(events))) {}

  void run() {
    for (auto back_off = kFirstBackOff; !is(stopping_); back_off = std::min(back_off * 2, kLongestBackOff)) {
      auto failure = connect();
      if (!failure) {
        const auto since = Clock::now();
        failure = serve(since);
        const bool was_short = Clock::now() < since + kShortSession;
        if (failure->kind == Failure::Kind::Lost || !was_short) back_off = kFirstBackOff;
        if (Clock::now() > since + kLongSession) versions_.forget_silence();
      }
      if (!is(stopping_)) mailbox_.post([events = events_, failure] { events->failed(*failure); });
      client_.reset();
      wait_for(stopping_, back_off);
    }
  }

  void stop() { raise(stopping_); }
  void leave_will() { raise(leaves_will_); }

  void end_connection(std::string reason) {
    {
      const std::lock_guard lock(mutex_);
      disconnect_reason_ = std::move(reason);
    }
    raise(lost_);
  }

 private:
  /// Gives the reason if it fails.
  std::optional<Failure> connect() {
    if (auto fault = find_certificate_fault(options_); !fault.empty()) return Failure{std::move(fault)};
    auto attempt = versions_.try_likeliest();
    Diagnosis way;
    if (attempt.is_unexplained() && !is(stopping_)) {
      way = diagnose(options_);
      if (!way.obstacle.empty()) return Failure{way.obstacle};
      const PinnedAddress pin(options_.server.endpoint.host, way.address);
      attempt = versions_.negotiate(attempt);
    }
    if (attempt.connected) return std::nullopt;
    if (attempt.refusal > 0) return Failure{describe_refusal(attempt.refusal, options_)};
    return Failure{is(stopping_) ? "" : describe_other_protocol(options_.server, way.address)};
  }

  /// The will must keep to limits that the broker states only by refusing it.
  Attempt try_version(Version version, Duration patience) {
    log::debug("broker: connecting in MQTT {}", version == Version::V5 ? "5" : "3.1.1");
    for (auto will = will_;;) {
      const auto attempt =
          try_once(version == Version::V5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1, will, patience);
      if (will && will->retain && attempt.refusal == kRetainUnsupported) {
        will->retain = false;
      } else if (will && will->qos > 0 && attempt.refusal == kQosUnsupported) {
        will->qos = 0;
      } else {
        return attempt;
      }
    }
  }

  Attempt try_once(int version, const std::optional<Message>& will, Duration patience) {
    if (is(stopping_)) return {};
    if (client_ && client_->is_connected()) disconnect();
    client_.reset();
    lost_ = false;
    disconnect_reason_.clear();
    try {
      paho::create_options creation(version, kBufferedMessages);
      client_ = std::make_unique<paho::async_client>(paho_uri(options_.server), options_.client_id, creation,
                                                     nullptr);
      set_handlers();
      paho::connect_options options;
      fill(options, version, options_, will);
      socket_ = HiddenSocket(options_.server.endpoint.port);
      const auto began = Clock::now();
      const auto token = client_->connect(options);
      while (!token->wait_for(20ms)) {
        if (!is(stopping_) && Clock::now() < began + patience) continue;
        client_.reset();
        return {.timed_out = true};
      }
      limits_ = version == MQTTVERSION_5 ? limits_in(token->get_connect_response().get_properties())
                                         : StatedLimits();
      return {.connected = true, .took = Clock::now() - began};
    } catch (const paho::exception& error) {
      const auto code = std::max<int>(error.get_return_code(), error.get_reason_code());
      // Paho can take a web server's text for a CONNACK. Neither version has a refusal between these.
      return {.refusal = code > 0x05 && code < 0x80 ? 0 : code};
    }
  }

  // These run on Paho's threads, with its global lock held.
  void set_handlers() {
    client_->set_connection_lost_handler([this](const std::string& /*cause*/) { raise(lost_); });
    client_->set_disconnected_handler([this](const paho::properties& properties, paho::ReasonCode code) {
      end_connection(describe_disconnect(code, reason_string_in(properties), options_));
    });
    client_->set_message_callback([this](const paho::const_message_ptr& message) {
      mailbox_.post([events = events_, message = from_paho(*message)] { events->received(message); });
    });
  }

  /// Lets the loop use the connection until it ends, and says why it did.
  Failure serve(Time since) {
    socket_.find(options_.server.endpoint.host);
    socket_.set_no_delay();
    const Connection connection{client_.get(), limits_, socket_};
    mailbox_.post([events = events_, connection] { events->connected(connection); });
    wait_for(lost_, std::chrono::years(100));
    if (!is(stopping_) || is(leaves_will_)) socket_.shut_down();
    if (is(stopping_)) {
      disconnect();
      return {};
    }
    take_back();

    {
      const std::lock_guard lock(mutex_);
      if (!disconnect_reason_.empty()) return {disconnect_reason_, Failure::Kind::Disconnected};
    }
    const bool is_dropped = Clock::now() < since + kShortSession && diagnose(options_).obstacle.empty();
    return {kConnectionLost, is_dropped ? Failure::Kind::Dropped : Failure::Kind::Lost};
  }

  /// Returns once the loop has let go of the client. A loop that is stopping may never say so.
  void take_back() {
    const auto released = std::make_shared<std::promise<void>>();
    mailbox_.post([events = events_, released] {
      events->lost();
      released->set_value();
    });
    const auto done = released->get_future();
    while (done.wait_for(20ms) != std::future_status::ready) {
      if (is(stopping_)) return;
    }
  }

  void disconnect() {
    try {
      client_->disconnect()->wait_for(200ms);
    } catch (const paho::exception& error) {
      log::debug("broker: no clean disconnect: {}", error.what());
    }
  }

  void raise(bool& flag) {
    const std::lock_guard lock(mutex_);
    flag = true;
    changed_.notify_all();
  }

  bool is(const bool& flag) {
    const std::lock_guard lock(mutex_);
    return flag;
  }

  void wait_for(const bool& flag, Duration limit) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, limit, [&] { return flag || stopping_; });
  }

  loop::Mailbox mailbox_;
  Options options_;
  std::optional<Message> will_;
  std::shared_ptr<Events> events_;

  std::mutex mutex_;
  std::condition_variable changed_;
  bool stopping_ = false;
  bool leaves_will_ = false;
  bool lost_ = false;
  std::string disconnect_reason_;

  StatedLimits limits_;
  HiddenSocket socket_;
  Versions versions_{[this](Version version, Duration patience) { return try_version(version, patience); }};
  std::unique_ptr<paho::async_client> client_;
};

Connector::Connector(const loop::Mailbox& mailbox, Options options, std::optional<Message> will,
                     Events events)
    : worker_(std::make_shared<Worker>(mailbox, std::move(options), std::move(will), std::move(events))) {
  ignore_proxy_variables();
  std::promise<void> ended;
  ended_ = ended.get_future();
  thread_ = std::thread([worker = worker_, ended = std::move(ended)]() mutable {
    worker->run();
    ended.set_value();
  });
}

Connector::~Connector() {
  worker_->stop();
  if (ended_.wait_for(700ms) == std::future_status::ready) {
    thread_.join();
  } else {
    thread_.detach();
  }
}

void Connector::leave_will() { worker_->leave_will(); }

void Connector::reconnect(std::string reason) { worker_->end_connection(std::move(reason)); }

}  // namespace dell2mqtt::mqtt
