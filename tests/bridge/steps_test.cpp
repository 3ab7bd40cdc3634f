#include <nlohmann/json.hpp>

#include "bridge/whole_bridge.hpp"

namespace dell2mqtt::bridge {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Step, CountsFromTheTrueValueAndStopsAtTheEnds) {
  WholeBridge site;
  site.by_remote("brightness", 75);
  for (const auto& [payload, value] :
       {std::pair{"up 10", "85"}, {"up 20%", "100"}, {"up", "100"}, {"down 10", "90"}, {"down 500", "0"}}) {
    EXPECT_EQ(site.ask("den/brightness/set", payload), "ok");
    EXPECT_EQ(site.real("brightness"), value) << payload;
  }
}

TEST(Step, OfAFastKnobIsNeverLostAndThoseThatWaitAreOneWrite) {
  WholeBridge site({.models = {{"den", "7700fullhd"}}});
  EXPECT_EQ(site.ask("den/set", R"({"brightness": 0, "power": "OFF"})"), "ok");
  site.advance(1min);
  site.changes["den"].clear();
  site.send("den/power/set", "ON");
  // More clicks than the queue has places. Those past the end mustn't cancel the ones that go back.
  for (int click = 0; click < 600; ++click) site.send("den/brightness/set", "up");
  for (int click = 0; click < 10; ++click) site.send("den/set", R"({"brightness": "down 3"})");
  site.advance(1min);
  EXPECT_EQ(site.outcomes(), Texts(612, "ok"));
  const auto is_brightness = [](const std::string& change) { return change.starts_with("brightness"); };
  std::erase_if(site.changes["den"], std::not_fn(is_brightness));
  EXPECT_THAT(site.changes["den"], ElementsAre("brightness=64", "brightness=100", "brightness=70"));
}

TEST(Step, ThatIsJoinedToAnotherKeepsItsOwnTransaction) {
  WholeBridge site;
  site.send("den/contrast/set", "1");
  for (const std::string id : {"1", "2", "3"})
    site.send("den/set", R"({"brightness": "up", "transaction": )" + id + '}');
  site.advance(5s);
  Texts transactions;
  for (const auto& result : site.published["den/result"])
    transactions.push_back(nlohmann::json::parse(result.payload)["transaction"].dump());
  EXPECT_THAT(transactions, ElementsAre("null", "1", "2", "3"));
}

TEST(Next, WrapsRoundAndLeavesHiddenSourcesOut) {
  WholeBridge site({.display_keys = "hidden_sources: [VGA, Mini DP]"});
  Texts sources;
  for (const auto* payload : {"hdmi 2", "next", "next", "previous", "VGA", "previous", "mini dp", "next"}) {
    EXPECT_EQ(site.ask("den/source/set", payload), "ok");
    sources.push_back(site.real("source"));
  }
  EXPECT_THAT(sources, ElementsAre("HDMI 2", "DP", "HDMI 1", "DP", "VGA", "DP", "Mini DP", "HDMI 1"));
  for (int press = 0; press < 5; ++press) site.send("den/source/set", "next");
  site.advance(20s);
  EXPECT_EQ(site.real("source"), "DP");
}

TEST(Next, MovesOnFromAnInputWithNoSignal) {
  WholeBridge site({.models = {{"den", "1609wx"}}});
  site.displays.at("den").faults().set("no_signal");
  site.advance(10s);
  ASSERT_EQ(site.shown("den/source"), "None");
  for (const auto* source : {"VGA-A", "VGA-B", "DVI-D"}) {
    EXPECT_EQ(site.ask("den/source/set", "next"), "ok");
    EXPECT_EQ(site.real("source"), source);
    site.advance(10s);
  }
}

TEST(Next, StartsFromAnEndIfTheSelectCannotBeRead) {
  WholeBridge site({.models = {{"den", "7700fullhd"}}});
  for (const auto& [payload, value] : {std::pair{"previous", "CC4"}, {"next", "Off"}, {"next", "CC1"}}) {
    EXPECT_EQ(site.ask("den/closed_captions/set", payload), "ok");
    EXPECT_EQ(site.real("closed_captions"), value);
  }
}

TEST(HiddenSource, IsListedOnlyWhileItIsInUseAndIsPublishedAgainOnceItIs) {
  WholeBridge site({.display_keys = "sources: {VGA: Old PC}, hidden_sources: [old pc, Mini DP]"});
  const auto options = [&] {
    return nlohmann::json::parse(site.shown("den/info"))["settings"]["source"]["options"].dump();
  };
  EXPECT_EQ(options(), R"(["HDMI 1","HDMI 2","DP"])");
  site.published.clear();
  site.by_remote("source", "VGA");
  site.advance(5s);
  EXPECT_EQ(options(), R"(["HDMI 1","HDMI 2","DP","Old PC"])");
  EXPECT_THAT(site.broker.retained["homeassistant/device/dell2mqtt_den/config"], HasSubstr(options()));
  ASSERT_EQ(site.published["den/source"].size(), 2U);
  EXPECT_EQ(site.published["den/source"].back().payload, "Old PC");
  EXPECT_GE(site.published["den/source"].back().at, site.published["den/info"].back().at);
  site.by_remote("source", "DP");
  site.advance(5s);
  EXPECT_EQ(options(), R"(["HDMI 1","HDMI 2","DP"])");
}

}  // namespace
}  // namespace dell2mqtt::bridge
