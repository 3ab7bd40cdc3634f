#include <set>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "program/site.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;

/// Enough displays for the loop to rest between batches of replies.
class Scale : public Site {
 protected:
  static constexpr std::size_t kDisplays = 250;

  /// `limits` is the soft and the hard one.
  Words run_with_descriptors(const std::string& limits) const {
    auto command = program({"run", "--config", file});
    command.insert(command.begin(), {"prlimit", "--nofile=" + limits});
    return command;
  }
};

TEST_F(Scale, EachMemberOfALargeGroupAnswersBesideDeadDisplaysPastTheSoftLimit) {
  const Simulator live("p5524q", {"--quiet", "--tcp", "0", "--count", std::to_string(kDisplays)});
  const Simulator silent("p5524q", {"--quiet", "--tcp", "0", "--count", "20", "--fault", "silent"});
  std::string displays;
  for (std::size_t i = 0; i < kDisplays; ++i) {
    // Patient and seldom polled, so that the sanitizers keep up.
    displays += display(fmt::format("d{}", i), "p5524q", live.ports()[i],
                        "groups: [all], timeout: 30, poll: {fast: 30, slow: 1h}");
  }
  for (std::size_t i = 0; i < silent.ports().size(); ++i) {
    displays += display(fmt::format("silent{}", i), "p5524q", silent.ports()[i]);
  }
  configure(displays, "homeassistant: {enabled: false}");
  peer.emplace(broker.port(), topic("+/result"));
  const Peer presence(broker.port(), topic("+/availability"));
  bridge.emplace(run_with_descriptors("100:"));
  for (std::size_t i = 0; i < kDisplays; ++i) {
    ASSERT_TRUE(presence.sees(topic(fmt::format("d{}/availability", i)), "online")) << i;
  }

  peer->publish({topic("all/brightness/set"), "7"});
  ASSERT_TRUE(eventually([&] { return peer->all().size() >= kDisplays; }));
  std::set<std::string> members;
  for (const auto& result : peer->all()) {
    EXPECT_EQ(result.payload, R"({"status":"ok","data":{"brightness":7},"display":")" +
                                  split(result.topic, '/').at(1) + "\"}");
    members.insert(result.topic);
  }
  EXPECT_EQ(members.size(), kDisplays);
}

TEST_F(Scale, TooFewDescriptorsAreNamedAsTheCause) {
  std::string displays;
  for (int i = 0; i < 100; ++i) {
    displays += display(fmt::format("d{}", i), "p5524q", folder / std::to_string(i));
  }
  configure(displays);
  const auto finished = run(run_with_descriptors("100:100"));
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.err, HasSubstr("100 displays need 132 open files, and the limit is 100"));
}

}  // namespace
}  // namespace dell2mqtt::test
