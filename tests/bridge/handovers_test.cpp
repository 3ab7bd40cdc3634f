#include "bridge/reload/handovers.hpp"

#include <gmock/gmock.h>

namespace dell2mqtt::bridge {
namespace {

using testing::ElementsAre;

struct Placed {
  std::string id;
  std::string model;
  std::string port;
  std::string identity = port;
};

/// For each newcomer: whose values it gets, or "power" if it gets only what keeps the wire safe.
std::vector<std::string> handed_over(const std::vector<Placed>& before, const std::vector<Placed>& after,
                                     Duration between = {}) {
  catalog::Catalog catalog;
  const auto configured = [&](const Placed& placed) {
    return config::Display{.id = placed.id,
                           .unit = {&catalog.get(placed.model)},
                           .port = {.location = placed.port},
                           .port_identity = placed.identity};
  };
  const auto start = Time() + 1h;
  Handovers handovers;
  for (const auto& placed : before)
    handovers.add(configured(placed), {{.line_free_at = start}, {.model = placed.model, .signal = placed.id}},
                  start);

  std::vector<config::Display> displays(after.size());
  std::ranges::transform(after, displays.begin(), configured);
  std::vector<const config::Display*> newcomers(after.size());
  std::ranges::transform(displays, newcomers.begin(), [](const auto& display) { return &display; });
  std::vector<std::string> found;
  for (const auto& handover : handovers.share_out(newcomers, start + between)) {
    const auto* other = handover.learned.line_free_at == start ? "power" : "nothing";
    found.push_back(catalog::is_known(handover.values.signal) ? catalog::to_text(handover.values.signal)
                                                              : other);
  }
  return found;
}

TEST(Handovers, FollowThePortThroughARenameATradeAndAChangeOfModel) {
  EXPECT_THAT(handed_over({{"a", "p5524q", "1"}}, {{"b", "p5524q", "1"}}), ElementsAre("a"));
  EXPECT_THAT(handed_over({{"a", "p5524q", "1"}}, {{"a", "p4317q", "1"}}), ElementsAre("a"));
  EXPECT_THAT(
      handed_over({{"a", "p5524q", "1"}, {"b", "p5524q", "2"}}, {{"a", "p5524q", "2"}, {"b", "p5524q", "1"}}),
      ElementsAre("b", "a"));
}

TEST(Handovers, KnowAPortByItsNameOrByItsDevice) {
  EXPECT_THAT(handed_over({{"a", "p5524q", "by-id", "1"}}, {{"a", "p4317q", "by-id", "2"}}),
              ElementsAre("a"));
  EXPECT_THAT(handed_over({{"a", "p5524q", "1"}}, {{"b", "p5524q", "by-id", "1"}}), ElementsAre("a"));
}

TEST(Handovers, FollowTheIdToANewPortOrWhereTheModelsShowThatThePortsTradedNames) {
  EXPECT_THAT(handed_over({{"a", "p5524q", "1"}}, {{"a", "p5524q", "2"}}), ElementsAre("a"));
  EXPECT_THAT(
      handed_over({{"a", "p5524q", "1"}, {"b", "1609wx", "2"}}, {{"a", "p5524q", "2"}, {"b", "1609wx", "1"}}),
      ElementsAre("a", "b"));
}

TEST(Handovers, GiveNoValuesToWhatIsMostLikelyAnotherUnit) {
  EXPECT_THAT(handed_over({{"a", "p5524q", "1"}}, {{"b", "1609wx", "1"}}), ElementsAre("power"));
  EXPECT_THAT(handed_over({{"a", "p5524q", "1"}}, {{"a", "1609wx", "2"}}), ElementsAre("power"));
  EXPECT_THAT(handed_over({{"a", "p5524q", "1"}}, {{"b", "p5524q", "2"}}), ElementsAre("nothing"));
}

TEST(Handovers, LastAsLongAsAWarmUpMay) {
  EXPECT_THAT(handed_over({{"a", "1609wx", "1"}}, {{"a", "1609wx", "1"}}, 1min), ElementsAre("a"));
  EXPECT_THAT(handed_over({{"a", "1609wx", "1"}}, {{"a", "1609wx", "1"}}, 3min), ElementsAre("nothing"));
}

}  // namespace
}  // namespace dell2mqtt::bridge
