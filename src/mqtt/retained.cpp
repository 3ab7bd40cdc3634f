#include "dell2mqtt/mqtt/retained.hpp"

#include <utility>

namespace dell2mqtt::mqtt {
namespace {

/// A broker drops what it can't queue for us, so only so many filters are on their way at once.
constexpr std::size_t kWindow = 32;
constexpr Duration kSilence = 150ms;

}  // namespace

RetainedReader::RetainedReader(loop::Loop& loop, Client& client)
    : client_(client), timer_(loop, [this] { finish(); }) {}

void RetainedReader::read(std::vector<std::string> filters, Found found, std::function<void()> done) {
  // A broker without retained messages has none to find, and one without wildcards may drop us for using one.
  std::erase_if(filters, [&broker = client_.capabilities()](const std::string& filter) {
    return !broker.retain || (!broker.wildcards && has_wildcard(filter));
  });
  reads_.push_back({std::move(filters), std::move(found), std::move(done)});
  if (reads_.size() == 1) begin();
}

void RetainedReader::collect(std::vector<std::string> filters, std::function<void(Payloads)> done) {
  const auto payloads = std::make_shared<Payloads>();
  read(
      std::move(filters),
      [payloads](const Message& message) { (*payloads)[message.topic] = message.payload; },
      [payloads, done = std::move(done)] { done(std::move(*payloads)); });
}

void RetainedReader::begin() {
  asked_ = answered_ = 0;
  if (reads_.front().filters.empty()) {
    timer_.after({});
  } else {
    subscribe_more();
  }
}

void RetainedReader::subscribe_more() {
  const auto& filters = reads_.front().filters;
  const auto answered = [this, serial = serial_](bool /*granted*/) {
    if (serial != serial_) return;
    ++answered_;
    subscribe_more();
  };
  while (asked_ < filters.size() && asked_ - answered_ < kWindow) {
    client_.subscribe({filters[asked_++]}, answered);
  }
  // The last filter once more, for the round trip.
  if (answered_ == filters.size()) client_.subscribe({filters.back()}, answered);
  if (answered_ <= filters.size()) return;
  client_.await_stored([this, serial = serial_] {
    if (serial != serial_) return;
    awaits_silence_ = true;
    timer_.after(kSilence);
  });
}

void RetainedReader::take(const Message& message) {
  if (reads_.empty() || !(message.retain || message.may_be_stored) || message.payload.empty()) return;
  if (awaits_silence_) timer_.after(kSilence);
  reads_.front().found(message);
}

void RetainedReader::finish() {
  const auto ended = std::move(reads_.front());
  reads_.pop_front();
  for (const auto& filter : ended.filters) client_.unsubscribe({filter});
  // The last was subscribed to twice.
  if (!ended.filters.empty()) client_.unsubscribe({ended.filters.back()});
  awaits_silence_ = false;
  if (!reads_.empty()) begin();
  ended.done();
}

void RetainedReader::cancel() {
  timer_.cancel();
  ++serial_;
  awaits_silence_ = false;
  reads_.clear();
}

}  // namespace dell2mqtt::mqtt
