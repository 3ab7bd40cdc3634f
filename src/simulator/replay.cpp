#include "dell2mqtt/simulator/replay.hpp"

#include <algorithm>

namespace dell2mqtt::simulator {

Replay::Replay(std::vector<report::Exchange> exchanges) : exchanges_(std::move(exchanges)) {
  for (std::size_t place = 0; place < exchanges_.size(); ++place) {
    places_[exchanges_[place].request].push_back(place);
    if (exchanges_[place].is_write) writes_.push_back(place);
  }
  writes_.push_back(exchanges_.size());
}

const report::Exchange* Replay::answer(const Bytes& request) {
  const auto found = places_.find(request);
  if (found == places_.end()) return nullptr;
  const auto& places = found->second;
  return &exchanges_[exchanges_[places.front()].is_write ? take_write(places)
                                                         : take_read(places, turns_[request]++)];
}

std::size_t Replay::take_write(const Places& places) {
  const auto next = std::ranges::lower_bound(places, stretch_start_);
  const auto place = next == places.end() ? places.front() : *next;
  stretch_start_ = place + 1;
  turns_.clear();
  return place;
}

std::size_t Replay::take_read(const Places& places, std::size_t turn) const {
  const auto first = std::ranges::lower_bound(places, stretch_start_);
  const auto end = std::ranges::lower_bound(places, *std::ranges::lower_bound(writes_, stretch_start_));
  if (turn < static_cast<std::size_t>(end - first)) return first[static_cast<std::ptrdiff_t>(turn)];
  return end == places.begin() ? *end : end[-1];
}

}  // namespace dell2mqtt::simulator
