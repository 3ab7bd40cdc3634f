#include <gmock/gmock.h>

#include "bridge/whole_bridge.hpp"
#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/bridge/reconciler.hpp"

namespace dell2mqtt::bridge {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Key;
using testing::Pair;

/// The bridge "den" runs the display "den", on a broker that is a map. It used to have "hall" too.
class Reconciling : public testing::Test {
 protected:
  static config::Config configured(const std::string& head = "") {
    return config::load(yaml::parse(head + "\ndisplays: {den: {model: p4317q, port: /dev/den}}", "test.yaml"),
                        {}, {});
  }

  void read(const std::string& filter) {
    for (const auto& [topic, payload] : held) {
      const bool matches =
          topic == filter ||
          (filter.ends_with('#') && topic.starts_with(filter.substr(0, filter.size() - 1))) ||
          (filter == "dell2mqtt/+/availability" && topic.ends_with("/availability"));
      if (matches && may_read) reconciler.take({topic, payload, true});
    }
  }

  void publish(const mqtt::Message& message) {
    published.push_back(message.topic);
    if (!may_write) {
      if (message.qos > 0) reconciler.take_refusal(message.topic);
    } else if (message.payload.empty()) {
      held.erase(message.topic);
    } else {
      held[message.topic] = message.payload;
    }
  }

  /// Gives whether there is more to do.
  bool take_step() {
    if (reconciler.needs_model_keys(broker)) reconciler.take_model_keys({"volume"});
    const auto step = reconciler.next(broker);
    for (const auto& message : step.publications) publish(message);
    for (const auto& filter : step.filters) read(filter);
    return !step.filters.empty();
  }

  void settle() {
    while (take_step()) {
    }
  }

  void remove_and_forget_hall() {
    reconciler.forget_when_removed(
        "hall", {device, "dell2mqtt/hall/availability", "dell2mqtt/hall/info", "dell2mqtt/hall/volume"},
        [this](const Reconciler::Outcome& each) { outcomes.push_back(each.failure); });
    reconciler.remove({"hall"});
  }

  const std::string device = "homeassistant/device/dell2mqtt_hall/config";
  mqtt::Payloads held{{"dell2mqtt/hall/availability", "online"},
                      {"dell2mqtt/hall/info", R"({"bridge_id": "den"})"},
                      {"dell2mqtt/hall/volume", "9"},
                      {device, "{}"}};
  bool may_read = true;
  bool may_write = true;
  mqtt::BrokerCapabilities broker;
  config::Config config = configured();
  std::set<std::string> running{"den"};
  Reconciler reconciler{config, [this](const std::string& id) { return running.contains(id); }};
  std::vector<std::string> published;
  std::vector<std::string> outcomes;
};

TEST_F(Reconciling, MarksADisplayThatWasOursOfflineAtTheFirstConnectionOnly) {
  reconciler.begin_search();
  settle();
  EXPECT_EQ(held["dell2mqtt/hall/availability"], "offline");
  EXPECT_EQ(held["dell2mqtt/hall/volume"], "9");

  published.clear();
  reconciler.postpone();
  reconciler.begin_search();
  settle();
  EXPECT_THAT(published, IsEmpty());
}

TEST_F(Reconciling, SearchesAgainIfTheConnectionEndsFirst) {
  reconciler.begin_search();
  take_step();
  take_step();
  reconciler.postpone();
  reconciler.begin_search();
  settle();
  EXPECT_EQ(held["dell2mqtt/hall/availability"], "offline");
}

TEST_F(Reconciling, FindsItInTheHealthWhereWildcardsFindNothing) {
  broker.stored_by_wildcard = false;
  reconciler.take_own_health(R"({"displays": {"den": {}, "hall": {}, "forgotten": {}}})");
  reconciler.begin_search();
  settle();
  EXPECT_THAT(published, ElementsAre("dell2mqtt/hall/availability", "dell2mqtt/hall/connection"));
}

TEST_F(Reconciling, LeavesADisplayToTheBridgeThatHasTakenItOver) {
  held["dell2mqtt/hall/info"] = R"({"bridge_id": "lobby"})";
  remove_and_forget_hall();
  settle();
  EXPECT_THAT(published, IsEmpty());
  EXPECT_THAT(outcomes, ElementsAre(HasSubstr(R"(the bridge "lobby" has it now)")));
}

TEST_F(Reconciling, ForgetsTheDeviceFirstAndThenEveryTopicOfThatDisplay) {
  held["dell2mqtt/hall/from_a_former_model"] = held["dell2mqtt/hall2/volume"] = "1";
  remove_and_forget_hall();
  settle();
  EXPECT_EQ(published.front(), device);
  EXPECT_THAT(held, ElementsAre(Key("dell2mqtt/hall2/volume")));
  EXPECT_THAT(outcomes, ElementsAre(""));
}

TEST_F(Reconciling, ForgetsByNameWhereWildcardsFindNothing) {
  broker.stored_by_wildcard = false;
  std::size_t count = 0;
  reconciler.forget("hall", [&](const Reconciler::Outcome& outcome) { count = outcome.count; });
  settle();
  EXPECT_THAT(held, IsEmpty());
  EXPECT_EQ(count, 4U);
}

TEST_F(Reconciling, ClearsWhatItWroteThoughItMayNotReadIt) {
  may_read = false;
  remove_and_forget_hall();
  settle();
  EXPECT_THAT(held, IsEmpty());
  EXPECT_THAT(outcomes, ElementsAre(""));
}

TEST_F(Reconciling, ClearsTheDeviceOfADisplayThatItFindsThoughDiscoveryIsHidden) {
  held.erase(device);
  reconciler.forget("hall", {});
  reconciler.forget("nobody", {});
  settle();
  EXPECT_THAT(published, ElementsAre(device, "dell2mqtt/hall/availability", "dell2mqtt/hall/info",
                                     "dell2mqtt/hall/volume"));
}

TEST_F(Reconciling, NamesATopicThatIsStillThere) {
  may_write = false;
  remove_and_forget_hall();
  settle();
  EXPECT_THAT(outcomes, ElementsAre(HasSubstr("dell2mqtt/hall/availability is still retained")));
}

TEST_F(Reconciling, NamesATopicThatItMayNeitherReadNorClear) {
  may_read = may_write = false;
  remove_and_forget_hall();
  settle();
  EXPECT_THAT(outcomes, ElementsAre(HasSubstr("refuses to clear " + device)));
}

TEST_F(Reconciling, ClearsNothingOfADisplayThatComesBackInTime) {
  for (int steps = 0; steps <= 3; ++steps) {
    running.erase("hall");
    outcomes.clear();
    remove_and_forget_hall();
    for (int step = 0; step < steps; ++step) take_step();
    running.insert("hall");
    reconciler.remove({});
    settle();
    EXPECT_THAT(published, IsEmpty()) << steps;
    EXPECT_THAT(outcomes, ElementsAre("it is in the configuration again")) << steps;
  }
}

TEST_F(Reconciling, ForgetsAtTheNextConnectionWheneverThisOneEnds) {
  const auto at_first = held;
  for (int steps = 0; steps <= 4; ++steps) {
    held = at_first;
    outcomes.clear();
    remove_and_forget_hall();
    for (int step = 0; step < steps; ++step) take_step();
    reconciler.postpone();
    reconciler.begin_search();
    settle();
    EXPECT_THAT(held, IsEmpty()) << steps;
    EXPECT_THAT(outcomes, ElementsAre(HasSubstr("isn't connected"))) << steps;
  }
}

TEST_F(Reconciling, MarksTheFormerBaseTopicOfflineAndKeepsTheDevice) {
  held.clear();
  reconciler.change_connection(configured("mqtt: {base_topic: new}"), {"den"});
  for (const auto& message : reconciler.former_topics()) publish(message);
  EXPECT_THAT(held, ElementsAre(Pair("dell2mqtt/bridge/den/availability", "offline"),
                                Pair("dell2mqtt/den/availability", "offline")));
  EXPECT_EQ(published.size(), 2U);
  EXPECT_THAT(reconciler.former_topics(), IsEmpty());
}

TEST(MovedDisplay, IsAnnouncedAgainWhenItsCableArrives) {
  WholeBridge site;
  const auto info = site.shown("den/info");
  auto& is_unplugged = site.displays.at("den").faults().silent;
  is_unplugged = true;
  site.advance(1min);
  ASSERT_EQ(site.shown("den/availability"), "offline");

  site.send("den/info", R"({"bridge_id": "former"})", 0, true);
  site.send("den/connection", "online", 0, true);
  site.advance(1min);
  EXPECT_NE(site.shown("den/info"), info);
  is_unplugged = false;
  site.advance(1min);
  EXPECT_EQ(site.shown("den/info"), info);
}

}  // namespace
}  // namespace dell2mqtt::bridge
