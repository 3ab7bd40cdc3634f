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
  filters_ = std::move(filters);
  // A broker without retained messages has none to find, and one without wildcards may drop us for using one.
  std::erase_if(filters_, [&traits = client_.traits()](const std::string& filter) {
    return !traits.retain || (!traits.wildcards && has_wildcard(filter));
  });
  found_ = std::move(found);
  done_ = std::move(done);
  asked_ = answered_ = 0;
  if (filters_.empty()) {
    timer_.after({});
  } else {
    subscribe_more();
  }
}

void RetainedReader::subscribe_more() {
  const auto answered = [this, serial = serial_](bool /*granted*/) {
    if (serial != serial_) return;
    ++answered_;
    subscribe_more();
  };
  while (asked_ < filters_.size() && asked_ - answered_ < kWindow) {
    client_.subscribe({filters_[asked_++]}, answered);
  }
  // The last filter once more, for the round trip.
  if (answered_ == filters_.size()) client_.subscribe({filters_.back()}, answered);
  if (answered_ <= filters_.size()) return;
  client_.await_stored([this, serial = serial_] {
    if (serial != serial_) return;
    awaits_silence_ = true;
    timer_.after(kSilence);
  });
}

void RetainedReader::take(const Message& message) {
  if (!found_ || !(message.retain || message.may_be_stored) || message.payload.empty()) return;
  if (awaits_silence_) timer_.after(kSilence);
  found_(message);
}

void RetainedReader::finish() {
  for (const auto& filter : filters_) client_.unsubscribe({filter});
  // The last was subscribed to twice.
  if (!filters_.empty()) client_.unsubscribe({filters_.back()});
  const auto done = std::move(done_);
  cancel();
  done();
}

void RetainedReader::cancel() {
  timer_.cancel();
  ++serial_;
  awaits_silence_ = false;
  filters_ = std::vector<std::string>();
  found_ = {};
  done_ = {};
}

}  // namespace dell2mqtt::mqtt
