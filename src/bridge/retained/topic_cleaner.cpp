#include "dell2mqtt/bridge/topic_cleaner.hpp"

namespace dell2mqtt::bridge {
namespace {

std::set<std::string> keys_of_every_model(const catalog::Catalog& unread) {
  std::set<std::string> keys;
  for (const auto& id : unread.ids()) {
    auto catalog = unread;
    for (const auto& setting : catalog.get(id).settings) keys.insert(setting.key);
  }
  return keys;
}

}  // namespace

TopicCleaner::TopicCleaner(loop::Loop& loop, mqtt::Client& client, mqtt::RetainedReader& reader,
                           Reconciler& reconciler, const config::Config& config)
    : loop_(loop),
      client_(client),
      reader_(reader),
      reconciler_(reconciler),
      config_(config),
      sending_(loop, [this] { read_when_sent(); }) {}

void TopicCleaner::run() {
  if (!std::exchange(is_running_, true)) step();
}

void TopicCleaner::cancel() {
  reading_models_.reset();
  sending_.cancel();
  is_running_ = false;
}

void TopicCleaner::step() {
  if (reconciler_.needs_model_keys(client_.capabilities())) {
    reading_models_.emplace(loop_, std::bind_front(keys_of_every_model, config_.catalog->unread()),
                            [this](std::set<std::string> keys) {
                              reconciler_.take_model_keys(std::move(keys));
                              step();
                            });
    return;
  }
  auto [publications, filters] = reconciler_.next(client_.capabilities());
  for (auto& message : publications) client_.publish(std::move(message));
  filters_ = std::move(filters);
  is_running_ = !filters_.empty();
  sent_by_ = loop_.now() + (publications.empty() ? 0s : 10s);
  if (is_running_) read_when_sent();
}

/// A subscription would overtake the messages that are still waiting. On a busy bridge some always are, so
/// the wait has a limit.
void TopicCleaner::read_when_sent() {
  if (client_.backlog() > 0 && loop_.now() < sent_by_) {
    sending_.after(20ms);
    return;
  }
  reader_.read(
      std::move(filters_), [this](const mqtt::Message& message) { reconciler_.take(message); },
      [this] { step(); });
}

}  // namespace dell2mqtt::bridge
