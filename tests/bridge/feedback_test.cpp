#include "bridge/whole_bridge.hpp"

namespace dell2mqtt::bridge {
namespace {

using testing::AnyOf;
using testing::SizeIs;

TEST(Feedback, ALoopOfOneValueEndsAfterTwoEchoesAndIsNamedOnce) {
  for (const Duration delay : {2ms, 50ms, 400ms, 2000ms}) {
    SCOPED_TRACE(to_seconds(delay));
    WholeBridge site;
    site.flow = {"power_led", delay};
    for (const auto* value : {"OFF", "ON", "OFF", "ON"}) {
      const auto before = site.commands;
      site.send("den/power_led/set", value);
      site.expect_at_rest();
      EXPECT_EQ(site.real("power_led"), value);
      EXPECT_LE(site.commands, before + 3);
    }
    EXPECT_EQ(site.logged("of dell2mqtt/den/power_led back to dell2mqtt/den/power_led/set"), 1U);
  }
}

TEST(Feedback, ARepeatedValueDoesNotOutlastTheNextChoice) {
  WholeBridge site;
  site.flow = {"brightness", 300ms};
  for (const auto& [value, pause] : {std::pair{"20", 750ms}, {"20", 1000ms}, {"50", 0ms}}) {
    site.send("den/brightness/set", value);
    site.advance(pause);
  }
  site.expect_at_rest();
  EXPECT_EQ(site.real("brightness"), "50");
  EXPECT_EQ(site.shown("den/brightness"), "50");
}

TEST(Feedback, TheRemoteHasItsWayInALoop) {
  for (const auto* key : {"brightness", "state"}) {
    WholeBridge site;
    site.flow = {key, 150ms};
    site.send("den/brightness/set", "1");
    site.expect_at_rest();
    site.by_remote("brightness", 77);
    site.expect_at_rest(40s);
    EXPECT_EQ(site.shown("den/brightness"), "77");
    EXPECT_EQ(site.real("brightness"), "77");
  }
}

TEST(Feedback, ARepeatedValueIsWrittenEachTime) {
  WholeBridge site;
  for (int round = 0; round < 5; ++round) {
    site.by_remote("brightness", 70);
    EXPECT_EQ(site.ask("den/brightness/set", "20"), "ok");
    EXPECT_EQ(site.real("brightness"), "20");
  }
  EXPECT_THAT(site.published["den/brightness"], SizeIs(2));
  site.advance(5s);
  site.ask("den/brightness/set", "20");
  EXPECT_THAT(site.published["den/brightness"], SizeIs(3));
}

TEST(Feedback, TwoFlowsOrTheWholeStateComeToRestToo) {
  for (const auto& flow : {WholeBridge::Flow{.key = "contrast", .copies = 2}, {"state"}, {"state", 100ms}}) {
    SCOPED_TRACE(flow.key);
    WholeBridge site;
    site.flow = flow;
    for (const auto* value : {"7", "8", "9"}) {
      site.send("den/contrast/set", value);
      site.expect_at_rest();
      EXPECT_EQ(site.real("contrast"), value);
    }
    EXPECT_EQ(site.logged("feedback loop"), flow.copies == 1 ? 1U : 0U);
  }
}

TEST(Feedback, TwoValuesThatAreSlowToWriteComeToRest) {
  for (const auto* key : {"source", "state"}) {
    SCOPED_TRACE(key);
    WholeBridge site;
    site.displays.at("den").faults().set("stale");
    site.displays.at("den").faults().set("stale_for=2.5");
    site.flow = {key, 300ms};
    site.ask("den/source/set", "VGA");
    site.send("den/source/set", "HDMI 1");
    site.expect_at_rest(30s);
    EXPECT_THAT(site.real("source"), AnyOf("VGA", "HDMI 1"));
    EXPECT_EQ(site.shown("den/source"), site.real("source"));
  }
}

/// Some are stepped, some switch the display, and some change others.
TEST(Feedback, ALoopOnAnySwitchOrSelectOfAMainModelComesToRest) {
  catalog::Catalog catalog;
  for (const auto* model : {"1609wx", "7700fullhd", "p4317q", "p5524q"}) {
    for (const auto& setting : catalog.get(model).settings) {
      if (!setting.writable() || setting.guarded || setting.options.size() < 2) continue;
      for (const auto& flow : {WholeBridge::Flow{setting.key, 5ms}, {setting.key, 700ms}, {"state", 300ms}}) {
        SCOPED_TRACE(testing::PrintToString(std::tuple(model, setting.key, flow.key, flow.delay / 1ms)));
        WholeBridge site({.models = {{"den", model}}});
        site.flow = flow;
        for (const auto* option :
             {&setting.options.back(), &setting.options.front(), &setting.options.back()}) {
          site.send("den/" + setting.key + "/set", option->label);
          site.advance(200ms);
        }
        site.expect_at_rest(40s);
        EXPECT_EQ(site.shown("den/" + setting.key), site.real(setting.key));
      }
    }
  }
}

TEST(Feedback, PowerOnDuringACoolDownOutlastsTheEchoesOfOff) {
  for (const auto& flow : {WholeBridge::Flow{"power"}, {"power", 300ms}, {"state"}, {"state", 300ms}}) {
    SCOPED_TRACE(testing::PrintToString(std::tuple(flow.key, flow.delay / 1ms)));
    WholeBridge site({.models = {{"den", "1609wx"}}});
    site.flow = flow;
    site.send("den/power/set", "OFF");
    site.advance(1500ms);
    site.send("den/power/set", "ON");
    site.expect_at_rest(1min);
    EXPECT_EQ(site.real("power"), "ON");
  }
}

TEST(Feedback, ALoopOfCommandsThatFailComesToRestToo) {
  for (const auto& [key, fault] : {std::pair<std::string, std::string>{"contrast", "refuse=contrast"},
                                   {"contrast", "silent"},
                                   {"backlight_hours", "none"}}) {
    SCOPED_TRACE(fault);
    WholeBridge site;
    site.flow = {key};
    site.displays.at("den").faults().set(fault);
    site.advance(40s);
    site.send("den/" + key + "/set", "7");
    site.expect_at_rest();
    EXPECT_LE(site.commands, 8U);
  }
}

TEST(Feedback, AFailedCommandSnapsASliderBackEachTimeWithOrWithoutALoop) {
  for (const auto* key : {"", "contrast"}) {
    WholeBridge site;
    site.flow = {key};
    site.send("den/contrast/set", "7");
    site.expect_at_rest();
    const auto& published = site.published["den/contrast"];
    for (int round = 0; round < 20; ++round) {
      const auto before = published.size();
      EXPECT_EQ(site.ask("den/contrast/set", "140"), "invalid_value");
      site.advance(100ms);
      EXPECT_EQ(published.size(), before + 1);
      EXPECT_EQ(published.back().payload, "7");
    }
  }
}

TEST(Feedback, ASlowLoopIsOnlyNamed) {
  WholeBridge site;
  site.flow = {"brightness", 4s};
  site.ask("den/brightness/set", "1");
  site.advance(2s);
  site.ask("den/brightness/set", "2");
  site.advance(1min);
  EXPECT_EQ(site.logged("feedback loop"), 1U);
  EXPECT_GT(site.changes["den"].size(), 25U);
}

TEST(Feedback, AValueThatIsHeldIsPublishedAsTheBridgeStops) {
  WholeBridge site;
  for (const auto* value : {"2", "1", "2", "1", "2", "1"}) site.ask("den/brightness/set", value);
  ASSERT_EQ(site.shown("den/brightness"), "2");
  site.bridge->stop([] {});
  EXPECT_EQ(site.shown("den/brightness"), "1");
  EXPECT_THAT(site.shown("den/state"), testing::HasSubstr(R"("brightness":1,)"));
}

}  // namespace
}  // namespace dell2mqtt::bridge
