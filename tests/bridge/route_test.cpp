#include <gmock/gmock.h>

#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {
namespace {

TEST(Routes, NameTheirTargetKeyAndVerb) {
  const auto set = parse_route("a/b", "a/b/den/volume/set").value();
  EXPECT_EQ(std::tuple(set.target, set.key, set.verb), std::tuple("den", "volume", Route::Verb::Set));
  const auto get = parse_route("a/b", "a/b/set/get").value();
  EXPECT_EQ(std::tuple(get.target, get.key, get.verb), std::tuple("set", std::nullopt, Route::Verb::Get));
  EXPECT_EQ(parse_route("a", "a/den//set").value().key, "");
}

TEST(Routes, NoResponseGoesToAWildcardOrACommand) {
  const Topics topics;
  const Router router(topics);
  for (const auto* topic :
       {"a/+", "#", "$SYS/a", "dell2mqtt/other/menu/set", "homeassistant/device/a/config"}) {
    EXPECT_FALSE(router.may_respond_on(topic)) << topic;
  }
  EXPECT_TRUE(router.may_respond_on("dell2mqtt/replies/1"));
}

TEST(Routes, AreNoneForOtherTopics) {
  for (const auto* topic :
       {"a", "a/", "a/set", "a//set", "ab/den/set", "a/den/volume", "a/den/reset", "a/den/x/y/set"}) {
    EXPECT_FALSE(parse_route("a", topic)) << topic;
  }
}

}  // namespace
}  // namespace dell2mqtt::bridge
