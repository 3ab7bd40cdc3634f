#include "dell2mqtt/bridge/displays.hpp"

#include <algorithm>

#include "bridge/reload/handovers.hpp"
#include "bridge/reload/pacing.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/config/changes.hpp"

namespace dell2mqtt::bridge {
namespace {

bool keeps_its_logic(const config::Change& change) { return !change.model && !change.port; }

}  // namespace

Displays::Displays(loop::Loop& loop, const DisplayTopics::Shared& shared)
    : loop_(loop),
      shared_(shared),
      verify_timer_(loop, [this] { check_verify(); }),
      handovers_(std::make_unique<Handovers>()) {}

Displays::~Displays() = default;

void Displays::await_verify(const std::vector<config::Display>& configured, std::string reason, Time until,
                            std::function<void()> then) {
  verify_wait_ = {&configured, std::move(reason), until, std::move(then)};
  if (const auto id = check_verify(); !id.empty())
    log::info("{}: waiting for verify to put it back, since {}", id, verify_wait_.reason);
}

std::string Displays::check_verify() {
  if (!verify_wait_.then) return {};
  const auto& configured = *verify_wait_.configured;
  std::string reserved;
  verify_timer_.at(verify_wait_.until);
  for (const auto& running : displays_) {
    if (!running->display().is_reserved()) continue;
    const auto next = std::ranges::find(configured, running->config().id, &config::Display::id);
    if (next != configured.end() && keeps_its_logic(config::compare(running->config(), *next))) continue;
    running->ask_for_release(verify_wait_.reason, [this] { verify_timer_.after({}); });
    reserved = running->config().id;
  }
  if (!reserved.empty() && loop_.now() < verify_wait_.until) return reserved;
  verify_timer_.cancel();
  std::exchange(verify_wait_, {}).then();
  return {};
}

Displays::Changes Displays::configure(std::vector<config::Display> configured,
                                      const std::function<void(DisplayTopics&)>& leaving) {
  const auto options_for = [&](const config::Display& config) {
    auto options = DisplayRunner::options_for(config);
    options.poll_offset = poll_offset(config.fast_poll, &config - configured.data(), configured.size());
    return options;
  };
  Changes changes;
  std::vector<std::unique_ptr<DisplayTopics>> next(configured.size());
  std::map<std::string, std::size_t, std::less<>> places;
  std::vector<const config::Display*> newcomers;
  for (std::size_t place = 0; place < configured.size(); ++place) {
    const auto& config = configured[place];
    places[config.id] = place;
    auto* running = find(config.id);
    const auto change = running ? config::compare(running->config(), config) : config::Change{.port = true};
    if (change.any()) (running ? changes.changed : changes.added).push_back(config.id);
    if (!keeps_its_logic(change)) {
      newcomers.push_back(&config);
      continue;
    }
    if (change.any()) running->change_in_place(config, options_for(config));
    next[place] = std::move(displays_[places_.at(config.id)]);
  }

  const auto now = loop_.now();
  for (const auto& former : displays_) {
    if (!former) continue;
    const bool is_replaced = places.contains(former->config().id);
    if (!is_replaced) changes.removed.push_back(former->config().id);
    const auto* reason =
        is_replaced ? "its configuration has changed" : "it is no longer in the configuration";
    handovers_->add(former->config(), former->retire(reason), now);
    leaving(*former);
  }

  auto handovers = handovers_->share_out(newcomers, now);
  for (auto handover = handovers.begin(); const auto* config : newcomers) {
    const auto place = places.at(config->id);
    const auto* former = find(config->id);
    if (former && former->config().port != config->port &&
        former->config().port_identity != config->port_identity) {
      log::info(
          "{}: its port has changed; what is known of it is kept, so give another unit an id of its own",
          config->id);
    }
    share_catalog(configured[place]);
    const auto options = options_for(*config);
    next[place] = std::make_unique<DisplayTopics>(loop_, shared_, std::move(configured[place]), options,
                                                  std::move(*handover++));
    if (former) next[place]->follow(*former);
  }
  places_ = std::move(places);
  displays_ = std::move(next);
  loop_.set_rest(rest_for(size()));
  return changes;
}

/// Each reload reads a new catalogue, and a display keeps its own alive.
void Displays::share_catalog(config::Display& newcomer) {
  if (catalog_ == newcomer.catalog) return;
  const auto& model = *newcomer.unit.model;
  if (catalog_ && std::ranges::count(catalog_->ids(), model.id) > 0 && catalog_->get(model.id) == model) {
    newcomer.unit.model = &catalog_->get(model.id);
    newcomer.catalog = catalog_;
  } else {
    catalog_ = newcomer.catalog;
  }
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
