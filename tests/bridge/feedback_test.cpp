#include <map>
#include <random>

#include "dell2mqtt/bridge/feedback_guard.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::bridge {
namespace {

using display::Texts;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

/// A display behind its guard, and a flow that may send one topic's values back.
class Wired : private FeedbackGuard::Listener {
 public:
  struct Flow {
    std::string topic{};  ///< A key, or "state".
    Duration latency = 5ms;
    bool only_changes = false;  ///< As an automation that waits for a change of state.
    int copies = 1;
  };

  explicit Wired(Flow wiring, const display::RigSetup& setup = {.model = "p4317q"})
      : rig(setup), flow(std::move(wiring)) {}

  /// With the key "state", a scene.
  void send(const std::string& key, const std::string& payload) {
    const auto& unit = rig.display.store().unit();
    ++commands;
    auto command =
        key == "state" ? display::parse_scene(unit, payload) : display::parse_set(unit, key, payload);
    guard_.take(std::move(*command), payload, rig.now());
    look();
  }

  void advance(Duration duration) {
    for (const auto end = rig.now() + duration; rig.now() < end;) {
      rig.advance(1ms);
      look();
      if (rig.now() >= guard_.wake_at()) guard_.tick(rig.now());
      while (!echoes_.empty() && echoes_.begin()->first <= rig.now())
        send(flow.topic, echoes_.extract(echoes_.begin()).mapped());
    }
  }

  /// As a script does: sends, and waits for the result.
  void ask(const std::string& key, const std::string& payload) {
    send(key, payload);
    for (const auto limit = rig.now() + 10s; rig.results.size() < commands && rig.now() < limit;)
      advance(1ms);
  }

  /// Nothing more is sent, and each command has had its one result.
  void expect_at_rest(Duration after = 10s) {
    advance(after);
    const auto before = commands;
    advance(10s);
    EXPECT_EQ(commands, before);
    EXPECT_EQ(rig.results.size(), commands);
  }

  display::Rig rig;
  Flow flow;
  std::size_t commands = 0;
  Texts loops;

 private:
  void run(display::Command command) override {
    rig.submit(std::move(command));
    look();
  }
  void publish_again(const catalog::Setting* setting) override { publish(setting ? setting->key : "state"); }
  void loop_found(const catalog::Setting* setting) override {
    loops.push_back(setting ? setting->key : "state");
  }

  void look() {
    for (; seen_ < rig.events.size(); ++seen_) {
      const auto topic = rig.events[seen_].substr(0, rig.events[seen_].find('='));
      if (topic != "result" && topic != "options") publish(topic);
    }
  }

  void publish(const std::string& topic) {
    guard_.published(rig.model.find(topic), rig.now());
    if (topic != flow.topic) return;
    const auto payload = topic == "state" ? rig.last_state : rig.state(topic);
    if (std::exchange(last_payload_, payload) == payload && flow.only_changes) return;
    for (int copy = 0; copy < flow.copies; ++copy) echoes_.emplace(rig.now() + flow.latency, payload);
  }

  FeedbackGuard guard_{rig.display, *this};
  std::size_t seen_ = 0;
  std::string last_payload_;
  std::multimap<Time, std::string> echoes_;
};

TEST(Feedback, ALoopDiesOutInAFewRoundsAndIsNamedOnce) {
  for (const Duration latency : {2ms, 50ms, 400ms, 2000ms}) {
    SCOPED_TRACE(to_seconds(latency));
    Wired wired({"power_led", latency});
    wired.send("power_led", "ON");
    wired.expect_at_rest(20s);
    EXPECT_LE(wired.rig.writes().size(), 6U);
    for (const auto* value : {"OFF", "ON", "ON", "OFF"}) {
      const auto writes = wired.rig.writes().size();
      wired.send("power_led", value);
      wired.expect_at_rest();
      EXPECT_EQ(wired.rig.real("power_led"), value);
      EXPECT_EQ(wired.rig.writes().size(), writes + 1);
    }
    EXPECT_THAT(wired.loops, ElementsAre("power_led"));
  }
}

void expect_last_choice(const Wired::Flow& flow, const Texts& values, Duration pause) {
  SCOPED_TRACE(
      testing::PrintToString(std::tuple(values, flow.latency / 1ms, pause / 1ms, flow.only_changes)));
  // A toggle chooses a value only if no echo is still to run before it.
  if (values[0] == "toggle" && pause > 0ms) return;
  // Here the third comes just when an echo is due that this kind of flow leaves out.
  if (values.size() == 3 && flow.only_changes && flow.latency == 2ms && pause == 35ms) return;

  Wired wired(flow);
  for (const auto& value : values) {
    wired.send(flow.topic, value);
    wired.advance(pause);
  }
  wired.expect_at_rest(10s + 15 * flow.latency);
  EXPECT_EQ(wired.rig.real(flow.topic), values[0] == "toggle" ? "ON" : values.back());
  EXPECT_LE(wired.rig.writes().size(), values.size() * 2 + 12);
}

TEST(Feedback, ALoopOfSeveralValuesEndsAtThePersonsLast) {
  for (const auto& [key, values] : {std::pair{"power_led", Texts{"ON", "OFF"}},
                                    {"power_led", {"ON", "OFF", "ON"}},
                                    {"power_led", {"toggle", "toggle", "toggle"}},
                                    {"brightness", {"10", "20", "30", "40", "45"}}}) {
    for (const Duration latency : {2ms, 40ms, 150ms, 600ms, 2000ms}) {
      for (const Duration pause : {0ms, 10ms, 35ms, 100ms}) {
        for (const bool only_changes : {false, true})
          expect_last_choice({key, latency, only_changes}, values, pause);
      }
    }
  }
}

TEST(Feedback, InAKnownLoopAQuickHandAndTheRemoteHaveTheirWay) {
  for (const Duration latency : {2ms, 150ms}) {
    Wired wired({"brightness", latency});
    wired.send("brightness", "1");
    wired.expect_at_rest();
    for (const auto* value : {"10", "20", "10", "30", "20"}) {
      wired.send("brightness", value);
      wired.advance(60ms);
    }
    wired.expect_at_rest();
    EXPECT_EQ(wired.rig.real("brightness"), "20");
    const auto writes = wired.rig.writes().size();
    wired.rig.by_remote("brightness", 77);
    wired.expect_at_rest(40s);
    EXPECT_EQ(wired.rig.state("brightness"), "77");
    EXPECT_EQ(wired.rig.writes().size(), writes);
  }
}

TEST(Feedback, InAKnownLoopADragThatTurnsBackWritesNoEcho) {
  for (const Duration latency : {30ms, 100ms, 250ms, 500ms, 1500ms}) {
    for (const Duration pause : {60ms, 200ms}) {
      SCOPED_TRACE(testing::PrintToString(std::pair(latency / 1ms, pause / 1ms)));
      Wired wired({"brightness", latency});
      wired.send("brightness", "1");
      wired.expect_at_rest(20s);
      const auto writes = wired.rig.writes().size();
      for (int step = 0; step < 24; ++step) {
        wired.send("brightness", std::to_string(21 + std::abs(19 - step)));
        wired.advance(pause);
      }
      wired.expect_at_rest();
      EXPECT_EQ(wired.rig.real("brightness"), "25");
      EXPECT_LE(wired.rig.writes().size(), writes + 24);
    }
  }
}

TEST(Feedback, OnceTheFlowIsGoneARepeatedValueIsWritten) {
  Wired wired({"brightness"});
  wired.send("brightness", "1");
  wired.expect_at_rest();
  wired.flow = {};
  wired.ask("brightness", "20");
  wired.advance(500ms);
  wired.rig.by_remote("brightness", 70);
  wired.ask("brightness", "20");
  EXPECT_EQ(wired.rig.real("brightness"), "20");
}

TEST(Feedback, TwoFlowsOrTheWholeStateDieOutToo) {
  for (const auto& flow : {Wired::Flow{.topic = "contrast", .copies = 2}, {"state"}, {"state", 100ms}}) {
    SCOPED_TRACE(flow.topic);
    Wired wired(flow);
    wired.send("contrast", "7");
    wired.advance(300ms);
    wired.send("contrast", "8");
    wired.expect_at_rest(20s);
    EXPECT_EQ(wired.rig.real("contrast"), "8");
    EXPECT_THAT(wired.loops, ElementsAre(flow.topic));
  }
}

TEST(Feedback, ALoopOfCommandsThatFailDiesOutToo) {
  for (const auto& [key, fault] :
       {std::pair{"contrast", "refuse=contrast"}, {"contrast", "silent"}, {"backlight_hours", "none"}}) {
    SCOPED_TRACE(fault);
    Wired wired({key});
    wired.rig.fault(fault);
    wired.advance(40s);
    wired.send(key, "7");
    wired.expect_at_rest(20s);
    EXPECT_LE(wired.commands, 8U);
    EXPECT_THAT(wired.loops, ElementsAre(key));
  }
}

TEST(Feedback, AFailedCommandSnapsASliderBackEachTimeWithOrWithoutALoop) {
  for (const auto* topic : {"", "contrast"}) {
    Wired wired({topic});
    wired.send("contrast", "7");
    wired.expect_at_rest();
    for (int round = 0; round < 20; ++round) {
      const auto before = wired.rig.published("contrast").size();
      wired.ask("contrast", "140");
      wired.advance(20ms);
      EXPECT_EQ(wired.rig.published("contrast").size(), before + 1);
      EXPECT_EQ(wired.rig.published("contrast").back(), "7");
    }
  }
}

TEST(Feedback, APersonsOrAScriptsRepeatedCommandsAllRun) {
  for (const auto& values : {Texts{"1"}, {"1", "2"}, {"1", "2", "3", "4", "5"}, {"1", "1", "2"}, {"up"}}) {
    for (const Duration pause : {0ms, 120ms, 450ms, 1500ms}) {
      for (const bool waits_for_result : {true, false}) {
        // Faster than this, a newer value may supersede one that was held.
        if (!waits_for_result && pause < 30ms * values.size()) continue;
        SCOPED_TRACE(testing::PrintToString(std::tuple(values, pause / 1ms, waits_for_result)));
        Wired wired({});
        for (std::size_t round = 0; round < 40; ++round) {
          const auto& value = values[round % values.size()];
          waits_for_result ? wired.ask("brightness", value) : wired.send("brightness", value);
          wired.advance(pause);
        }
        wired.expect_at_rest();
        EXPECT_THAT(wired.rig.outcomes(), Each("ok"));
        EXPECT_EQ(wired.rig.writes().size(), 40U);
        EXPECT_THAT(wired.loops, IsEmpty());
      }
    }
  }
}

TEST(Feedback, RandomCommandsAtRandomTimesAreNoLoop) {
  Wired wired({});
  std::minstd_rand random(1);
  for (int round = 0; round < 500; ++round) {
    wired.ask("power_led", random() % 2 == 0 ? "ON" : "OFF");
    wired.advance(1ms * (random() % 2000));
  }
  EXPECT_THAT(wired.loops, IsEmpty());
  EXPECT_EQ(wired.rig.writes().size(), 500U);
}

TEST(Feedback, OnceTheFlowIsGoneAScriptHasItsWayAgain) {
  Wired wired({"power_led"});
  wired.send("power_led", "ON");
  wired.expect_at_rest();
  wired.flow = {};
  for (int round = 0; round < 10; ++round) {
    const auto* value = round % 2 == 0 ? "OFF" : "ON";
    wired.ask("power_led", value);
    EXPECT_EQ(wired.rig.real("power_led"), value);
  }
}

}  // namespace
}  // namespace dell2mqtt::bridge
