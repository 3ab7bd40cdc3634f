#include "dell2mqtt/mqtt/connector.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <span>
#include <thread>

#include <fmt/core.h>
#include <mqtt/async_client.h>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/mqtt/diagnosis.hpp"

namespace dell2mqtt::mqtt {
namespace {

namespace paho = ::mqtt;

constexpr auto kKeepAlive = 30s;
constexpr auto kConnectTime = 10s;
constexpr Duration kFirstBackOff = 100ms;
constexpr Duration kLongestBackOff = 3s;
/// Two bridges with one id throw each other off the broker sooner than this.
constexpr Duration kShortSession = 15s;
constexpr int kLargestPacket = 64 * 1024;
/// Paho applies this limit while connected too. The client gives it far fewer at a time.
constexpr int kBufferedMessages = 100'000;
constexpr int kUnsupportedVersion = 0x84;
constexpr int kSessionTakenOver = 0x8E;

std::string paho_uri(const Server& server) {
  if (server.websocket) return to_string(server);
  return (server.tls ? "ssl://" : "tcp://") + to_string(server.endpoint);
}

/// Paho neither sets TCP_NODELAY nor shows its socket, and without it a reply can wait 40 ms.
void set_no_delay(std::uint16_t port) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    const int socket = std::stoi(entry.path().filename());
    sockaddr_in6 peer{};  // The port is at the same place for IPv4.
    socklen_t size = sizeof peer;
    if (getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size) != 0 ||
        ntohs(peer.sin6_port) != port) {
      continue;
    }
    const int on = 1;
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  }
}

Message convert(const paho::message& from) {
  Message message{from.get_topic(), from.get_payload_str(), from.is_retained(), from.get_qos()};
  const auto& properties = from.get_properties().c_struct();
  for (const auto& property : std::span(properties.array, static_cast<std::size_t>(properties.count))) {
    const auto text = [&] {
      return std::string(property.value.data.data, static_cast<std::size_t>(property.value.data.len));
    };
    if (property.identifier == MQTTPROPERTY_CODE_RESPONSE_TOPIC) message.response_topic = text();
    if (property.identifier == MQTTPROPERTY_CODE_CORRELATION_DATA) message.correlation_data = text();
  }
  return message;
}

}  // namespace

class Connector::Worker {
 public:
  Worker(loop::Mailbox mailbox, Options options, std::string client_id, std::optional<Message> will,
         Events events)
      : mailbox_(std::move(mailbox)),
        options_(std::move(options)),
        client_id_(std::move(client_id)),
        will_(std::move(will)),
        events_(std::make_shared<Events>(std::move(events))) {}

  void run() {
    for (auto back_off = kFirstBackOff; !is(stopping_); back_off = std::min(back_off * 2, kLongestBackOff)) {
      auto failure = connect();
      if (!failure) {
        failure = serve();
        if (short_sessions_ == 0) back_off = kFirstBackOff;
      }
      if (!is(stopping_)) mailbox_.post([events = events_, failure] { events->failed(*failure); });
      client_.reset();
      wait_for(stopping_, back_off);
    }
  }

  void stop() { raise(stopping_); }

 private:
  struct Attempt {
    bool connected = false;
    int refusal = 0;  ///< The code in the broker's CONNACK.
  };

  /// Gives the reason if it fails.
  std::optional<std::string> connect() {
    auto attempt = try_version(MQTTVERSION_5);
    const auto is_unexplained = [&] {
      return !attempt.connected && (attempt.refusal <= 1 || attempt.refusal == kUnsupportedVersion);
    };
    if (is_unexplained() && !is(stopping_)) {
      if (auto obstacle = find_obstacle(options_)) return obstacle;
      // Once more, lest a broker that has only just come up be taken for an old one.
      attempt = try_version(MQTTVERSION_5);
      if (is_unexplained()) attempt = try_version(MQTTVERSION_3_1_1);
    }
    if (attempt.connected) return std::nullopt;
    if (attempt.refusal > 0) return describe_refusal(attempt.refusal, options_);
    return "the port is open but doesn't answer in MQTT; does it want mqtts://, ws:// or wss://?";
  }

  Attempt try_version(int version) {
    if (is(stopping_)) return {};
    is_v5_ = version == MQTTVERSION_5;
    client_.reset();
    lost_ = taken_over_ = false;
    try {
      paho::create_options creation(version, kBufferedMessages);
      client_ =
          std::make_unique<paho::async_client>(paho_uri(options_.server), client_id_, creation, nullptr);
      set_handlers();
      // A copy of the options would point into this one, which therefore lives until the attempt is over.
      paho::connect_options options;
      fill(options, version);
      const auto token = client_->connect(options);
      const auto deadline = Clock::now() + kConnectTime;
      while (!token->wait_for(20ms)) {
        if (!is(stopping_) && Clock::now() < deadline) continue;
        client_.reset();
        return {};
      }
      return {.connected = true};
    } catch (const paho::exception& error) {
      return {.refusal = std::max<int>(error.get_return_code(), error.get_reason_code())};
    }
  }

  void fill(paho::connect_options& options, int version) const {
    options.set_mqtt_version(version);
    options.set_keep_alive_interval(kKeepAlive);
    options.set_connect_timeout(kConnectTime);
    options.set_clean_session(!is_v5_);
    options.set_clean_start(is_v5_);
    if (is_v5_) options.set_properties({{paho::property::MAXIMUM_PACKET_SIZE, kLargestPacket}});
    if (!options_.username.empty()) options.set_user_name(options_.username);
    if (!options_.password.empty()) options.set_password(options_.password);
    if (will_) options.set_will(paho::will_options(will_->topic, will_->payload, will_->qos, will_->retain));
    if (!options_.server.tls) return;
    paho::ssl_options tls;
    tls.set_enable_server_cert_auth(options_.verify);
    tls.set_verify(options_.verify);
    if (!options_.ca_file.empty()) tls.set_trust_store(options_.ca_file);
    if (!options_.cert_file.empty()) tls.set_key_store(options_.cert_file);
    if (!options_.key_file.empty()) tls.set_private_key(options_.key_file);
    options.set_ssl(tls);
  }

  // These run on Paho's threads, with its global lock held.
  void set_handlers() {
    client_->set_connection_lost_handler([this](const std::string& /*cause*/) { raise(lost_); });
    client_->set_disconnected_handler([this](const paho::properties& /*properties*/, paho::ReasonCode code) {
      if (code == kSessionTakenOver) raise(taken_over_);
      raise(lost_);
    });
    client_->set_message_callback([this](const paho::const_message_ptr& message) {
      mailbox_.post([events = events_, message = convert(*message)] { events->received(message); });
    });
  }

  /// Lends the client to the loop until the connection ends, and says why it did.
  std::string serve() {
    set_no_delay(options_.server.endpoint.port);
    const auto since = Clock::now();
    mailbox_.post(
        [events = events_, client = client_.get(), is_v5 = is_v5_] { events->lend(client, is_v5); });
    wait_for(lost_, std::chrono::years(100));
    if (is(stopping_)) {
      disconnect();
      return {};
    }
    take_back();

    // Not every broker says that another client took our id. One that keeps dropping us while it stays up
    // does so.
    const bool dropped = Clock::now() < since + kShortSession && !find_obstacle(options_);
    short_sessions_ = dropped ? short_sessions_ + 1 : 0;
    if (!is(taken_over_) && short_sessions_ < 2) return "the connection was lost";
    return fmt::format(
        "another bridge with the same id {} connected (client id \"{}\"); give each its own bridge_id",
        is(taken_over_) ? "has" : "seems to have", client_id_);
  }

  /// Returns once the loop has let go of the client. A loop that is stopping may never say so.
  void take_back() {
    const auto released = std::make_shared<std::promise<void>>();
    mailbox_.post([events = events_, released] {
      events->lend(nullptr, false);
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
  std::string client_id_;
  std::optional<Message> will_;
  std::shared_ptr<Events> events_;

  std::mutex mutex_;
  std::condition_variable changed_;
  bool stopping_ = false;
  bool lost_ = false;
  bool taken_over_ = false;

  bool is_v5_ = true;
  int short_sessions_ = 0;
  std::unique_ptr<paho::async_client> client_;
};

Connector::Connector(const loop::Mailbox& mailbox, Options options, std::string client_id,
                     std::optional<Message> will, Events events)
    : worker_(std::make_shared<Worker>(mailbox, std::move(options), std::move(client_id), std::move(will),
                                       std::move(events))) {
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

}  // namespace dell2mqtt::mqtt
