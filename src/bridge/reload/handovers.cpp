#include "bridge/reload/handovers.hpp"

#include <map>

namespace dell2mqtt::bridge {
namespace {

/// What a new display has in common with a former one. The surest sign that they are the same comes first.
enum class Likeness { PortAndMore, Id, Port };

display::Handover fitted(display::Handover handover, Likeness likeness, bool has_same_model, Time now) {
  if (likeness == Likeness::PortAndMore) return handover;
  // It is most likely another unit. If not, a Power On is still remembered.
  if (!has_same_model) return {{handover.learned.power, handover.learned.line_free_at}};
  // On another port, lower hours may be true.
  handover.learned.hours.expect_reset(now);
  return handover;
}

}  // namespace

void Handovers::add(const config::Display& former, display::Handover handover, Time now) {
  formers_.push_back(
      {former.id, link::to_string(former.port), former.port_identity, std::move(handover), now});
}

std::vector<display::Handover> Handovers::share_out(const std::vector<const config::Display*>& newcomers,
                                                    Time now) {
  formers_.remove_if([&](const Former& former) { return now > former.ended + kLongestKept; });
  std::map<std::string_view, Former*> by_port;
  std::map<std::string_view, Former*> by_id;
  for (auto& former : formers_) by_port[former.port_identity] = by_id[former.id] = &former;
  for (auto& former : formers_) by_port[former.port] = &former;
  const auto on_port_of = [&](const config::Display& newcomer) {
    const auto by_name = by_port.find(link::to_string(newcomer.port));
    return by_name != by_port.end() && by_name->second ? by_name->second : by_port[newcomer.port_identity];
  };

  std::vector<display::Handover> handovers(newcomers.size());
  std::vector<bool> is_served(newcomers.size());
  for (const auto likeness : {Likeness::PortAndMore, Likeness::Id, Likeness::Port}) {
    for (std::size_t i = 0; i < newcomers.size(); ++i) {
      const auto& newcomer = *newcomers[i];
      auto* former = likeness == Likeness::Id ? by_id[newcomer.id] : on_port_of(newcomer);
      if (is_served[i] || !former || former->is_taken) continue;
      const bool has_same_id = former->id == newcomer.id;
      const bool has_same_model = former->handover.values.model == newcomer.unit.model->id;
      if (likeness == Likeness::PortAndMore && !has_same_id && !has_same_model) continue;

      is_served[i] = former->is_taken = true;
      former->handover.was_online = former->handover.was_online && has_same_id && former->ended == now;
      handovers[i] = fitted(std::move(former->handover), likeness, has_same_model, now);
    }
  }
  formers_.remove_if([](const Former& former) { return former.is_taken; });
  return handovers;
}

}  // namespace dell2mqtt::bridge
