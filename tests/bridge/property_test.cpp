#include <algorithm>
#include <random>

#include <nlohmann/json.hpp>

#include "bridge/whole_bridge.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::bridge {
namespace {

using Values = std::map<std::string, std::string>;

/// One message to a display or to the group, and the time until the next.
struct Step {
  std::string target;
  Values values;
  bool is_scene;
  Duration pause;
};

/// Bursts of commands. Each goes round one, two, three or many values, at a steady or an irregular pace.
class Script {
 public:
  explicit Script(unsigned seed) : random_(seed) {
    for (auto bursts = 1 + pick(4); bursts > 0; --bursts) add_burst();
  }

  std::size_t pick(std::size_t count) { return random_() % count; }
  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return std::data(choices)[pick(choices.size())];
  }

  std::vector<Step> steps;

 private:
  std::string value_for(const std::string& key) {
    return key == "power_led" ? one_of({"ON", "OFF"}) : std::to_string(pick(101));
  }

  void add_burst() {
    const std::string target = one_of({"den", "den", "hall", "all"});
    const bool is_scene = pick(3) == 0;
    Texts keys{one_of({"brightness", "brightness", "contrast", "power_led"})};
    if (is_scene) keys.emplace_back(one_of({"brightness", "contrast", "power_led"}));
    std::vector<Values> cycle(one_of({1, 2, 2, 3, 20}));
    for (auto& values : cycle) {
      for (const auto& key : keys) values[key] = value_for(key);
    }
    const Duration pace = one_of({0ms, 10ms, 40ms, 100ms, 205ms, 450ms, 1000ms, 1500ms, 2000ms, 5000ms});
    const bool is_steady = pick(2) == 0;
    for (std::size_t count = 1 + pick(30), round = 0; round < count; ++round) {
      const auto pause = is_steady ? pace : pace * static_cast<int>(pick(200)) / 100;
      steps.push_back({target, cycle[round % cycle.size()], is_scene, pause});
    }
  }

  std::minstd_rand random_;
};

const WholeBridgeSetup kTwoMonitors{{{"den", "p4317q"}, {"hall", "p4317q"}}};

mqtt::Message message_for(const Step& step) {
  const auto& [key, value] = *step.values.begin();
  if (step.is_scene) return {"dell2mqtt/" + step.target + "/set", nlohmann::json(step.values).dump()};
  return {"dell2mqtt/" + step.target + '/' + key + "/set", value};
}

void expect_true_topics(WholeBridge& site, const std::string& id) {
  const auto state = nlohmann::json::parse(site.shown(id + "/state"));
  for (const auto* key : {"brightness", "contrast", "power_led"}) {
    EXPECT_EQ(site.shown(id + '/' + key), site.real(key, id)) << id << ' ' << key;
    EXPECT_EQ(state[key].is_string() ? state[key].get<std::string>() : state[key].dump(), site.real(key, id));
  }
}

/// Checks each result against its command, which it knows by the correlation data.
class Ledger {
 public:
  explicit Ledger(WholeBridge& site) : site_(site), pass_on_(site.broker.on_message) {
    site.broker.on_message = [this](const mqtt::Message& message) {
      if (message.topic.ends_with("/result")) take_result(split(message.topic, '/').at(1), message);
      pass_on_(message);
    };
  }

  void send(const Step& step) {
    auto message = message_for(step);
    message.correlation_data = std::to_string(++sent_);
    for (const std::string id : {"den", "hall"}) {
      if (step.target != id && step.target != "all") continue;
      unanswered_[{id, message.correlation_data}] = step.values;
      for (const auto& [key, value] : step.values) newest_[{id, key}] = {message.correlation_data, value};
    }
    site_.broker.publish(message);
  }

  void expect_all_to_have_ended() {
    EXPECT_THAT(unanswered_, testing::IsEmpty());
    for (const auto& [where, newest] : newest_)
      EXPECT_EQ(site_.real(where.second, where.first), newest.second);
  }

 private:
  using Pair = std::pair<std::string, std::string>;

  /// The display has each value now, unless a newer command has replaced it. One of a single value that says
  /// "ok" has been written even then.
  void take_result(const std::string& id, const mqtt::Message& result) {
    const auto command = unanswered_.extract({id, result.correlation_data});
    ASSERT_TRUE(command) << "a second result";
    const auto status = nlohmann::json::parse(result.payload)["status"];
    EXPECT_THAT(status, testing::AnyOf("ok", "superseded"));
    for (const auto& [key, value] : command.mapped()) {
      const bool is_replaced = newest_[{id, key}].first != result.correlation_data;
      if (is_replaced && (status == "superseded" || command.mapped().size() > 1)) continue;
      EXPECT_EQ(status, "ok");
      EXPECT_EQ(site_.real(key, id), value) << id << ' ' << key << " of command " << result.correlation_data;
    }
  }

  WholeBridge& site_;
  std::function<void(const mqtt::Message&)> pass_on_;
  int sent_ = 0;
  std::map<Pair, Values> unanswered_;  ///< By display and command.
  std::map<Pair, Pair> newest_;        ///< By display and key: the command and its value.
};

/// No topic goes for longer than 2 s without a value that the display has had in that time.
class Staleness {
 public:
  explicit Staleness(WholeBridge& site) : site_(site) {}

  void advance(Duration duration) {
    for (const auto end = site_.loop.now() + duration; site_.loop.now() < end;) {
      site_.advance(std::min<Duration>(10ms, end - site_.loop.now()));
      for (const std::string key : {"brightness", "contrast", "power_led"}) look(key);
    }
  }

 private:
  void look(const std::string& key) {
    const auto now = site_.loop.now();
    auto& fresh = fresh_.try_emplace(key, now).first->second;
    const auto& published = site_.published["den/" + key];
    if (!published.empty()) fresh = std::max(fresh, published.back().at);
    if (site_.shown("den/" + key) == site_.real(key)) fresh = now;
    if (now <= fresh + 2s) return;
    ADD_FAILURE() << key << " has been untrue for 2 s";
    fresh = now;
  }

  WholeBridge& site_;
  std::map<std::string, Time> fresh_;
};

class RandomCommands : public testing::TestWithParam<unsigned> {
 protected:
  static constexpr unsigned kSeedsInEach = 25;
  static unsigned seed(unsigned round) { return 7919 * (GetParam() * kSeedsInEach + round + 1); }
};

TEST_P(RandomCommands, AllRunAndTheLastIsPublished) {
  for (unsigned round = 0; round < kSeedsInEach && !HasFailure(); ++round) {
    SCOPED_TRACE(seed(round));
    const Script script(seed(round));
    WholeBridge site(kTwoMonitors);
    Staleness staleness(site);
    Ledger ledger(site);
    for (const auto& step : script.steps) {
      ledger.send(step);
      staleness.advance(step.pause);
    }
    staleness.advance(3s);
    ledger.expect_all_to_have_ended();
    for (const auto* id : {"den", "hall"}) expect_true_topics(site, id);
  }
}

TEST_P(RandomCommands, InALoopComeToRest) {
  for (unsigned round = 0; round < kSeedsInEach && !HasFailure(); ++round) {
    SCOPED_TRACE(seed(round));
    Script script(seed(round));
    WholeBridge site(kTwoMonitors);
    site.flow = {script.one_of({"brightness", "brightness", "power_led", "state", "state"}),
                 script.one_of({2ms, 40ms, 150ms, 300ms, 600ms, 990ms}), script.pick(3) == 0};
    SCOPED_TRACE(
        testing::PrintToString(std::tuple(site.flow.key, site.flow.delay / 1ms, site.flow.only_changes)));
    for (const auto& step : script.steps) {
      site.broker.publish(message_for(step));
      if (step.target != "hall") ++site.commands;
      site.advance(step.pause);
    }
    site.expect_at_rest(15s);
    expect_true_topics(site, "den");
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomCommands, testing::Range(0U, 8U));

}  // namespace
}  // namespace dell2mqtt::bridge
