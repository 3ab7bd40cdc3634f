#include "program/site.hpp"

namespace dell2mqtt::test {
namespace {

using ForeignMessages = Site;

TEST_F(ForeignMessages, AValueThatAnotherClientOverwritesIsPutRightAndNothingIsSent) {
  start("p5524q");
  const auto brightness = peer->last(topic("den/brightness"));
  const auto state = peer->last(topic("den/state"));
  for (const auto& [leaf, truth] : {std::pair{"den/brightness", brightness}, {"den/state", state}}) {
    peer->publish({topic(leaf), "3", true});
    peer->sync();
    EXPECT_TRUE(peer->sees(topic(leaf), truth));
  }
  EXPECT_TRUE(bridge->says("A command goes to " + topic("den/brightness/set")));
  EXPECT_EQ(simulator->value("brightness"), brightness);
}

TEST_F(ForeignMessages, ATreeThatIsDeletedIsPutBack) {
  start("1609wx");
  peer->await(topic("bridge/den/health"), 0);
  const auto kept = [&] { return retained(broker.port()); };
  const auto before = kept();
  // Health goes before the bridge's availability, with which it returns. Otherwise that could take a minute.
  peer->publish({topic("bridge/den/health"), "", true});
  for (const auto& [name, payload] : before) {
    if (name != topic("bridge/den/health")) peer->publish({name, "", true});
  }
  peer->sync();
  EXPECT_TRUE(bridge->says("has deleted its retained topics"));
  const auto missing = [&] {
    auto rest = before;
    for (const auto& [name, payload] : kept()) rest.erase(name);
    return rest;
  };
  EXPECT_TRUE(eventually([&] { return missing().empty(); })) << testing::PrintToString(missing());
  EXPECT_EQ(kept()[topic("den/power")], "ON");
  EXPECT_EQ(kept()[topic("bridge/den/availability")], "online");
}

TEST_F(ForeignMessages, AnOfflineThatIsNotOursIsPutRight) {
  start("p5524q");
  for (const auto* rest : {"den/availability", "bridge/den/availability"}) {
    peer->publish({topic(rest), "offline", true});
    peer->sync();
    EXPECT_TRUE(peer->sees(topic(rest), "online")) << rest;
  }
}

TEST_F(ForeignMessages, AForgottenSetIsNamedForAGroupAndForAButton) {
  start("p5524q", {}, "groups: [all]");
  for (const std::string rest : {"all/power", "all/set/power", "den/Power", "den/standby"}) {
    peer->publish({topic(rest), "OFF"});
    EXPECT_TRUE(bridge->says("ignoring the message on " + topic(rest) + ";"));
  }
  EXPECT_EQ(simulator->value("power"), "ON");
}

TEST_F(ForeignMessages, ATopicThatIsNearlyACommandsIsNamedAndTheUsersOwnAreNot) {
  start("p5524q");
  peer->publish({topic("den/notes/offset"), "3"});
  for (const std::string rest :
       {"set/brightness", "brightness/value/set", "brightness/set/", "brightness/SET"}) {
    peer->publish({topic("den/" + rest), "3"});
    EXPECT_TRUE(bridge->says("ignoring the message on " + topic("den/" + rest) + ";"));
  }
  EXPECT_EQ(count_of("warning", bridge->err()), 4U);
  EXPECT_NE(simulator->value("brightness"), "3");
}

TEST_F(ForeignMessages, AnEmptyCommandIsNamedAndOneThatClearsIsNot) {
  start("1609wx");
  peer->publish({topic("den/power/set"), "", true});
  peer->publish({topic("den/menu/set"), ""});
  EXPECT_EQ(outcome("den/volume/set", "1"), "ok");
  EXPECT_TRUE(
      eventually([&] { return count_of("empty message on dell2mqtt/den/menu/set", bridge->err()) == 1; }));
  EXPECT_EQ(count_of("warning", bridge->err()), 1U);
  EXPECT_EQ(count_of("pressed", simulator->process().out()), 0U);
}

TEST_F(ForeignMessages, TheResultsOwnTopicMayBeAResponseTopic) {
  start("p5524q");
  peer->publish({topic("den/volume/set"), "3", false, topic("den/result"), "mine"});
  EXPECT_EQ(peer->await(topic("den/result"), 0).correlation_data, "mine");
  EXPECT_EQ(outcome("den/volume/set", "4"), "ok");
  EXPECT_EQ(peer->count(topic("den/result")), 2U);
  EXPECT_EQ(count_of("warning", bridge->err()), 0U);
}

TEST_F(ForeignMessages, ASourcesNameThatMovesWhileTheBridgeIsStoppedDoesNotMoveTheSource) {
  start("7700fullhd", {}, "sources: {HDMI-A: Shield}");
  ASSERT_EQ(outcome("den/source/set", "Shield"), "ok");
  ASSERT_EQ(bridge->stop(), 0);
  simulator->tell("set status standby");
  configure(display("den", "7700fullhd", simulator->port(), "sources: {HDMI-A: Console, HDMI-B: Shield}"));
  ASSERT_TRUE(peer->sees(topic("den/availability"), "offline"));
  launch();
  await_online();
  EXPECT_TRUE(peer->sees(topic("den/source"), "Console"));
}

}  // namespace
}  // namespace dell2mqtt::test
