#include "dell2mqtt/bridge/displays.hpp"

#include "dell2mqtt/bridge/pacing.hpp"
#include "dell2mqtt/config/changes.hpp"

namespace dell2mqtt::bridge {

// A link opens its port only once the loop runs again, so by then the former ones have closed theirs.
Displays::Changes Displays::configure(std::vector<config::Display> configured,
                                      const std::function<void(DisplayTopics&)>& leaving) {
  Changes changes;
  std::vector<std::unique_ptr<DisplayTopics>> next;
  std::map<std::string, std::size_t, std::less<>> places;
  for (auto& config : configured) {
    places[config.id] = next.size();
    auto* running = find(config.id);
    const auto change = running ? config::compare(running->config(), config) : config::Change::Other;
    if (change != config::Change::None) (running ? changes.changed : changes.added).push_back(config.id);
    if (change == config::Change::Labels) running->relabel(config);
    if (change != config::Change::Other) {
      next.push_back(std::move(displays_[places_.at(config.id)]));
      continue;
    }
    auto options = Session::options_for(config);
    options.poll_offset = poll_offset(config.fast_poll, next.size(), configured.size());
    next.push_back(std::make_unique<DisplayTopics>(loop_, shared_, std::move(config), options));
    if (running) next.back()->follow(*running);
  }

  places_ = std::move(places);
  for (const auto& former : std::exchange(displays_, std::move(next))) {
    if (!former) continue;
    const bool is_replaced = places_.contains(former->config().id);
    if (!is_replaced) changes.removed.push_back(former->config().id);
    former->retire(is_replaced ? "its configuration has changed" : "it is no longer in the configuration");
    leaving(*former);
  }
  loop_.set_rest(rest_for(size()));
  return changes;
}

DisplayTopics* Displays::find(std::string_view id) const {
  const auto found = places_.find(id);
  return found == places_.end() ? nullptr : displays_[found->second].get();
}

DisplayTopics* Displays::next_after(std::string_view id) const {
  const auto next = places_.upper_bound(id);
  return next == places_.end() ? nullptr : displays_[next->second].get();
}

}  // namespace dell2mqtt::bridge
