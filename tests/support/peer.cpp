#include "support/peer.hpp"

#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <random>

#include <mqtt/async_client.h>

namespace dell2mqtt::test {

struct Peer::Impl {
  explicit Impl(std::uint16_t port)
      : name("peer-" + std::to_string(std::random_device()())),
        client("tcp://127.0.0.1:" + std::to_string(port), name,
               mqtt::create_options(MQTTVERSION_5, 1'000'000), nullptr) {}

  void take(const mqtt::message& message) {
    Seen item{message.get_topic(), message.get_payload_str(), message.is_retained(), {}, {}, Clock::now()};
    const auto& properties = message.get_properties();
    if (properties.contains(mqtt::property::CORRELATION_DATA)) {
      const auto* data = MQTTProperties_getProperty(const_cast<MQTTProperties*>(&properties.c_struct()),
                                                    MQTTPROPERTY_CODE_CORRELATION_DATA);
      item.correlation_data.assign(data->value.data.data, static_cast<std::size_t>(data->value.data.len));
    }
    const std::lock_guard lock(mutex);
    if (item.topic.starts_with("peer-") && item.topic != name) return;
    by_topic[item.topic].push_back(seen.size());
    seen.push_back(std::move(item));
    arrived.notify_all();
  }

  std::string name;
  std::mutex mutex;
  std::condition_variable arrived;
  std::vector<Seen> seen;
  std::map<std::string, std::vector<std::size_t>> by_topic;
  mqtt::async_client client;
};

Peer::Peer(std::uint16_t port, const std::string& filter, int qos) : impl_(std::make_unique<Impl>(port)) {
  impl_->client.set_message_callback(
      [this](const mqtt::const_message_ptr& message) { impl_->take(*message); });
  mqtt::connect_options options;
  options.set_mqtt_version(MQTTVERSION_5);
  options.set_clean_session(false);
  options.set_clean_start(true);
  impl_->client.connect(options)->wait();
  impl_->client.subscribe(filter, qos)->wait();
  if (filter != "#") impl_->client.subscribe(impl_->name, 0)->wait();
  sync();
}

Peer::~Peer() = default;

void Peer::publish(const Seen& message, int qos) {
  const auto made = mqtt::make_message(message.topic, message.payload, qos, message.retained);
  if (!message.response_topic.empty()) {
    made->set_properties({{mqtt::property::RESPONSE_TOPIC, message.response_topic},
                          {mqtt::property::CORRELATION_DATA, message.correlation_data}});
  }
  impl_->client.publish(made);
}

void Peer::sync() {
  const auto before = count(impl_->name);
  publish({impl_->name, "sync"});
  await(impl_->name, before);
}

std::vector<Seen> Peer::all() const {
  const std::lock_guard lock(impl_->mutex);
  auto seen = impl_->seen;
  std::erase_if(seen, [&](const Seen& item) { return item.topic == impl_->name; });
  return seen;
}

std::vector<std::string> Peer::payloads(const std::string& topic) const {
  const std::lock_guard lock(impl_->mutex);
  std::vector<std::string> payloads;
  for (const auto index : impl_->by_topic[topic]) payloads.push_back(impl_->seen[index].payload);
  return payloads;
}

std::size_t Peer::count(const std::string& topic) const {
  const std::lock_guard lock(impl_->mutex);
  return impl_->by_topic[topic].size();
}

std::string Peer::last(const std::string& topic) const {
  const std::lock_guard lock(impl_->mutex);
  const auto& indexes = impl_->by_topic[topic];
  return indexes.empty() ? "(nothing)" : impl_->seen[indexes.back()].payload;
}

bool Peer::sees(const std::string& topic, const std::string& payload) const {
  return eventually([&] { return last(topic) == payload; });
}

Seen Peer::await(const std::string& topic, std::size_t index) const {
  std::unique_lock lock(impl_->mutex);
  const auto& indexes = impl_->by_topic[topic];
  if (!impl_->arrived.wait_for(lock, kPatience, [&] { return indexes.size() > index; })) {
    throw std::runtime_error("no message " + std::to_string(index + 1) + " on " + topic);
  }
  return impl_->seen[indexes[index]];
}

void Peer::forget() {
  const std::lock_guard lock(impl_->mutex);
  impl_->seen.clear();
  impl_->by_topic.clear();
}

std::map<std::string, std::string> retained(std::uint16_t port, const std::string& filter) {
  std::map<std::string, std::string> found;
  for (const auto& item : Peer(port, filter).all()) {
    if (item.retained) found[item.topic] = item.payload;
  }
  return found;
}

}  // namespace dell2mqtt::test
