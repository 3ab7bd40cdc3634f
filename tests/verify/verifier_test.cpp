#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/verify/summary.hpp"
#include "verify/rig.hpp"

namespace dell2mqtt::verify {
namespace {

using report::Verdict;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const Plan kWrite{.write = true};
const Plan kEverything{.write = true, .power = true};

/// "key=verdict" for each setting whose verdict isn't that of a sound display.
Texts surprises(const catalog::Model& model, const report::Report& report) {
  Texts found;
  for (const auto& setting : model.settings) {
    const bool is_written = (report.write && setting.harmless) || (report.power && setting.key == "power");
    const auto if_read = is_written ? Verdict::Written : Verdict::Read;
    const auto verdict = report.find(setting.key)->verdict;
    if (verdict != (setting.read ? if_read : Verdict::Skipped))
      found.push_back(setting.key + '=' + to_string(verdict));
  }
  return found;
}

void expect_sound(Rig& rig, const Plan& plan) {
  const auto before = rig.state();
  const auto report = rig.run(plan);
  EXPECT_THAT(surprises(rig.model, report), IsEmpty());
  EXPECT_EQ(report.problem, "");
  EXPECT_THAT(report.not_put_back, IsEmpty());
  EXPECT_EQ(rig.state(), before);
}

TEST(Verify, PassesOnEveryModelAndLeavesItAsItWas) {
  for (const auto& id : Rig::catalog().ids()) {
    for (const auto& plan : {Plan(), kWrite, kEverything}) {
      SCOPED_TRACE(id);
      Rig rig(id);
      std::set<std::string> changed;
      rig.simulated.device().on_change = [&](const auto& setting, const auto& /*value*/) {
        changed.insert(setting.key);
      };
      expect_sound(rig, plan);
      for (const auto& setting : rig.model.settings) {
        const bool is_power = setting.read == rig.model.status().read;
        EXPECT_EQ(changed.contains(setting.key), is_power ? plan.power : plan.write && setting.harmless)
            << setting.key;
      }
    }
    SCOPED_TRACE(id + " from standby");
    Rig rig(id, {}, false);
    expect_sound(rig, kEverything);
  }
}

TEST(Verify, FindsNothingWrongWhereTheBridgeCopes) {
  for (const std::string fault :
       {"echo", "no_acks", "silent_standby", "silent_warm_up", "second_power_off", "second_crc",
        "reversed_steps", "no_signal", "presets_reset", "nameless_standby", "standby_name=Dell", "stale",
        "split", "trailing", "doubled", "deaf_for=100ms"}) {
    for (const auto* model : {"1609wx", "7700fullhd", "p4317q", "c7017t"}) {
      SCOPED_TRACE(model + (' ' + fault));
      Rig rig(model, {fault});
      expect_sound(rig, kEverything);
    }
  }
  Rig early("p4317q", {"early_firmware"});
  expect_sound(early, kEverything);
}

TEST(Verify, NamesTheOneSettingThatFails) {
  for (const auto* model : {"1609wx", "p5524q", "c7017t"}) {
    for (const auto& [fault, verdict] : {std::pair{"refuse", "refused"},
                                         {"unanswered", "unanswered"},
                                         {"garbage", "outside_table"},
                                         {"unreadable", "refused"}}) {
      for (const std::string key : {"contrast", "firmware"}) {
        Rig rig(model, {fault + ('=' + key)});
        const auto before = rig.state();
        EXPECT_THAT(surprises(rig.model, rig.run(kWrite)), ElementsAre(key + '=' + verdict))
            << model << ' ' << fault;
        EXPECT_EQ(rig.state(), before);
      }
    }
  }
}

TEST(Verify, TellsTheWaysInWhichAWriteFails) {
  for (const auto& [fault, verdict] : {std::pair{"ignored", Verdict::NotApplied},
                                       {"refuse=contrast", Verdict::Refused},
                                       {"unanswered=contrast", Verdict::Unanswered}}) {
    Rig rig("1609wx");
    rig.on_progress = [&, fault = fault](const std::string& line) {
      rig.simulated.faults().set(line.starts_with("Moving contrast") ? fault : "none");
    };
    const auto report = rig.run(kWrite);
    EXPECT_THAT(keys_with(report, verdict), ElementsAre("contrast"));
    EXPECT_THAT(report.not_put_back, IsEmpty());
    EXPECT_THAT(report.advice.model_file, IsEmpty());
  }
}

TEST(Verify, BlamesNoSettingForADisplayThatIsOffOrSilent) {
  const auto run = [](const char* model, const char* fault, bool on) {
    Rig rig(model, {fault}, on);
    auto report = rig.run(kWrite);
    EXPECT_THAT(keys_with(report, Verdict::Written), IsEmpty());
    EXPECT_THAT(keys_with(report, Verdict::Refused), IsEmpty());
    EXPECT_THAT(report.advice.model_file, IsEmpty());
    EXPECT_EQ(rig.state().at("power"), catalog::on_off(on));
    return report;
  };
  const auto off = run("p4317q", "nameless_standby", false);
  EXPECT_THAT(keys_with(off, Verdict::Read), ElementsAre("power", "status"));
  EXPECT_THAT(off.problem, HasSubstr("isn't on"));
  for (const auto& [model, fault, on, cause] : {std::tuple{"7700fullhd", "silent", true, "null-modem"},
                                                {"p5524q", "silent_standby", false, "no answer"},
                                                {"1200mp", "none", false, "add --power"}}) {
    const auto silent = run(model, fault, on);
    EXPECT_THAT(keys_with(silent, Verdict::Unanswered), ElementsAre("power", "status"));
    EXPECT_THAT(values_in(silent), IsEmpty());
    EXPECT_THAT(silent.problem, HasSubstr(cause));
  }
  EXPECT_THAT(keys_with(run("1609wx", "garbage=status", true), Verdict::OutsideTable),
              ElementsAre("power", "status"));
}

TEST(Verify, WritesNothingToAnotherModel) {
  Rig rig("p5524q", {}, true, "p4317q");
  const auto report = rig.run(kWrite);
  EXPECT_THAT(report.advice.configuration, ElementsAre("model: p4317q"));
  EXPECT_TRUE(std::ranges::none_of(report.exchanges, &report::Exchange::is_write));
}

TEST(PutBack, FollowsAnInterruptionAtAnyMoment) {
  for (const bool on : {true, false}) {
    for (int moment = 1;; moment += 3) {
      Rig rig("1610hd", {}, on);
      const auto before = rig.state();
      int requests = 0;
      rig.simulated.on_request = [&](ByteView /*frame*/) {
        if (++requests == moment) rig.verifier->interrupt();
      };
      const auto report = rig.run(kEverything);
      ASSERT_EQ(rig.state(), before) << moment;
      ASSERT_THAT(report.not_put_back, IsEmpty());
      if (requests < moment) break;
      ASSERT_EQ(report.problem, "it was interrupted");
    }
  }
}

TEST(PutBack, SurvivesABadLineOrSaysWhatItLeft) {
  for (const auto* model : {"7700fullhd", "p5524q"}) {
    for (const auto* rate : {"0.02", "0.05", "0.1", "0.2", "0.3", "0.4"}) {
      const std::string share = rate;
      Rig rig(model, {"deaf=" + share, "lost=" + share, "damaged=" + share, "ignored=" + share});
      const auto before = rig.state();
      const auto report = rig.run(kWrite);
      for (const auto& [key, value] : rig.state()) {
        const bool is_told = std::ranges::count(report.not_put_back, key, &report::Difference::key) > 0;
        EXPECT_TRUE(value == before.at(key) || is_told) << model << ' ' << rate << ' ' << key;
      }
    }
  }
}

TEST(PutBack, WaitsForADisplayThatWasGoneForAWhile) {
  Rig rig("p4317q");
  const auto before = rig.state();
  auto returns = kNever;
  rig.simulated.device().on_change = [&](const auto& /*setting*/, const auto& /*value*/) {
    returns = std::min(returns, rig.now + 12s);
  };
  rig.simulated.on_request = [&](ByteView /*frame*/) {
    rig.simulated.faults().silent = returns != kNever && rig.now < returns;
  };
  const auto report = rig.run(kWrite);
  EXPECT_EQ(rig.state(), before);
  EXPECT_THAT(report.not_put_back, IsEmpty());
  EXPECT_NE(report.problem, "");
}

TEST(PutBack, NamesWhatItLeftOnADisplayThatHasGone) {
  Rig rig("p4317q");
  rig.simulated.device().on_change = [&](const auto& /*setting*/, const auto& /*value*/) {
    rig.simulated.faults().silent = true;
  };
  const auto report = rig.run(kWrite);
  EXPECT_EQ(rig.state().at("brightness"), catalog::Value(49));
  EXPECT_THAT(summarize(report, rig.model),
              testing::EndsWith(
                  "NOT PUT BACK. Set these on the display:\n\n    brightness was 50, and can't be read now"));
}

TEST(PutBack, MendsAPresetThatAChangeDisplacedAndTellsOfAllElse) {
  Rig rig("7700fullhd", {"presets_reset"});
  rig.by_remote("video_mode", "Movie");
  auto expected = rig.state();
  expected["source"] = "VGA-B";
  rig.simulated.device().on_change = [&](const catalog::Setting& setting, const auto& /*value*/) {
    if (setting.key == "tint") rig.by_remote("video_mode", "Custom");
    if (setting.key == "volume") rig.by_remote("source", "VGA-B");
  };
  const auto report = rig.run(kWrite);
  EXPECT_EQ(rig.state(), expected);
  EXPECT_THAT(summarize(report, rig.model), testing::EndsWith(":\n\n    source was VGA-A, and is now VGA-B"));
}

TEST(PutBack, NeverUndoesAnotherClientsCommand) {
  for (int moment = 1; moment < 70; ++moment) {
    Rig rig("generic-monitor");
    auto expected = rig.state();
    int ticks = 0;
    rig.on_tick = [&] {
      if (++ticks != moment) return;
      rig.command("contrast", "7");
      rig.command("source", "DP");
    };
    const auto report = rig.run(kWrite);
    ASSERT_GE(ticks, moment);
    rig.settle();
    expected["contrast"] = 7;
    expected["source"] = "DP";
    ASSERT_EQ(rig.state(), expected) << moment;
    ASSERT_THAT(report.not_put_back, IsEmpty());
    ASSERT_THAT(report.problem, HasSubstr("someone else"));
  }
}

TEST(OtherClients, PowerOffWaitsUntilMuteIsPutBack) {
  Rig rig("7700fullhd");
  rig.simulated.device().on_change = [&](const catalog::Setting& setting, const catalog::Value& value) {
    if (setting.key != "mute" || value != catalog::on_off(true)) return;
    rig.on_tick = [&, is_first = true]() mutable {
      if (std::exchange(is_first, false)) rig.command("power", "OFF");
    };
  };
  const auto report = rig.run(kWrite);
  rig.settle();
  EXPECT_THAT(rig.outcomes, ElementsAre("ok"));
  EXPECT_EQ(rig.state().at("mute"), catalog::on_off(false));
  EXPECT_EQ(rig.state().at("power"), catalog::on_off(false));
  EXPECT_THAT(report.not_put_back, IsEmpty());
}

/// The display ends as if the command had come after a run that changed nothing.
TEST(OtherClients, ACommandAtAnyMomentRunsOnTheDisplayAsItWas) {
  for (const auto& [key, payload, on] : {std::tuple{"video_mode", "Movie", true},
                                         {"power", "OFF", true},
                                         {"brightness", "up", true},
                                         {"power", "ON", false}}) {
    const auto make = [on = on] {
      auto rig = std::make_unique<Rig>("1609wx", Texts{"presets_reset"}, on);
      rig->by_remote("brightness", 20);
      return rig;
    };
    const auto alone = make();
    alone->command(key, payload);
    alone->settle();
    for (int moment = 1;; moment += moment < 200 ? 3 : 31) {
      const auto rig = make();
      int ticks = 0;
      rig->on_tick = [&, key = key, payload = payload] {
        if (++ticks == moment) rig->command(key, payload);
      };
      const auto report = rig->run(kEverything);
      if (ticks < moment) break;
      rig->settle();
      ASSERT_THAT(rig->outcomes, ElementsAre("ok")) << key << moment;
      ASSERT_EQ(rig->state(), alone->state()) << key << moment;
      ASSERT_THAT(report.not_put_back, IsEmpty());
    }
  }
}

TEST(OtherClients, PowerIsNotPutBackForACommandThatWouldReverseThat) {
  for (const auto& [on, progress, payload] :
       {std::tuple{true, "It is cooling", "OFF"}, {false, "It is warming_up", "ON"}}) {
    Rig rig("1609wx", {}, on);
    bool is_due = false;
    rig.on_progress = [&, progress = progress](const std::string& line) {
      is_due = is_due || line == progress;
    };
    rig.on_tick = [&, payload = payload] {
      if (std::exchange(is_due, false)) rig.command("power", payload);
    };
    const auto report = rig.run(kEverything);
    rig.settle();
    EXPECT_EQ(report.power_changes.size(), 1U);
    EXPECT_THAT(report.not_put_back, IsEmpty());
    EXPECT_THAT(rig.outcomes, ElementsAre("ok"));
    EXPECT_EQ(rig.state().at("power"), catalog::Value(payload));
  }
}

TEST(OtherClients, OneToADisplayThatIsOfflineFailsAtOnce) {
  Rig rig("p4317q");
  rig.on_progress = [&](const std::string& line) {
    if (!line.starts_with("Moving")) return;
    rig.unplug_for(1h);
    rig.command("contrast", "1");
    EXPECT_THAT(rig.outcomes, ElementsAre("offline"));
  };
  rig.run(kWrite);
  EXPECT_EQ(rig.outcomes.size(), 1U);
}

TEST(OtherClients, ItStartsAfterTheCommandsThatAreUnderWay) {
  Rig rig("1609wx", {}, false);
  rig.command("power", "ON");
  rig.command("brightness", "7");
  const auto report = rig.run(kWrite);
  EXPECT_THAT(surprises(rig.model, report), IsEmpty());
  EXPECT_EQ(rig.state().at("brightness"), catalog::Value(7));
}

TEST(OtherClients, AStreamOfGetsNeitherStopsItNorKeepsItFromEnding) {
  for (const Duration interval : {300ms, 1ms}) {
    for (const std::string key : {"", "brightness"}) {
      Rig rig("p4317q");
      Time last;
      rig.on_tick = [&] {
        if (rig.now < last + interval) return;
        last = rig.now;
        if (key.empty()) rig.display().get_all(rig.now);
        if (!key.empty()) rig.display().get(*rig.model.find(key), rig.now);
      };
      expect_sound(rig, kWrite);
    }
  }
}

TEST(PutBack, FollowsAPortFailureAtAnyMomentOrSaysWhatItLeft) {
  for (const bool on : {true, false}) {
    for (const Duration outage : {2s, 3600s}) {
      for (int moment = 1;; moment += moment < 200 ? 3 : 31) {
        Rig rig("1610hd", {}, on);
        const auto before = rig.state();
        int ticks = 0;
        rig.on_tick = [&] {
          if (++ticks == moment) rig.unplug_for(outage);
        };
        const auto report = rig.run(kEverything);
        if (ticks < moment) break;
        for (const auto& [key, value] : rig.state()) {
          const bool is_told = std::ranges::count(report.not_put_back, key, &report::Difference::key) > 0;
          ASSERT_TRUE(value == before.at(key) || (outage > 2s && (is_told || key == "status")))
              << key << ' ' << moment << ' ' << on;
        }
      }
    }
  }
}

TEST(PutBack, NamesWhatTheRemoteKeptItFromAndLeavesTheDisplayOff) {
  Rig rig("7700fullhd");
  rig.simulated.device().on_change = [&](const catalog::Setting& setting, const auto& /*value*/) {
    if (setting.key == "mute") rig.by_remote("power", "OFF");
  };
  EXPECT_THAT(summarize(rig.run(kEverything), rig.model),
              testing::EndsWith("mute was OFF, and can't be read now"));
  EXPECT_EQ(rig.state().at("power"), catalog::on_off(false));
}

TEST(PutBack, LeavesOnADisplayThatOnlySeemedToBeInStandby) {
  Rig rig("p4317q", {"silent"});
  rig.on_progress = [&](const std::string& line) {
    if (line == "Switching on") rig.simulated.faults().silent = false;
  };
  expect_sound(rig, kEverything);
}

TEST(PutBack, CoversWhatAPowerCycleChanges) {
  Rig rig("7700fullhd");
  rig.command("freeze", "ON");
  rig.command("mute", "ON");
  rig.settle();
  rig.simulated.device().on_change = [&](const catalog::Setting& /*setting*/, const catalog::Value& value) {
    if (value == catalog::Value("standby")) rig.by_remote("mute", "OFF");
  };
  expect_sound(rig, {.power = true});
}

TEST(Power, TimesEachPhase) {
  const auto report = Rig("1609wx").run({.power = true});
  const auto seconds = [&](std::size_t change, const char* phase) {
    const auto& phases = report.power_changes.at(change).phases;
    return to_seconds(std::map(phases.begin(), phases.end()).at(phase));
  };
  EXPECT_NEAR(seconds(0, "cooling"), 15, 0.4);
  EXPECT_NEAR(seconds(1, "warming_up"), 20, 0.4);
  EXPECT_THAT(keys_with(report, Verdict::Written), ElementsAre("power"));

  Rig quiet("1609wx", {"silent_standby", "silent_warm_up"});
  EXPECT_THAT(
      summarize(quiet.run({.power = true}), quiet.model),
      testing::ContainsRegex(R"(off took 15\.. s \(cooling 15\.. s\), and ended in silence\.)"
                             "\n"
                             R"(Switching on took 2[01]\.. s \(silent 2[01]\.. s\), and ended in "on")"));
}

TEST(Power, TriesAgainIfTheDisplayWasStillCoolingInSilence) {
  Rig rig("1200mp");
  auto cool_at = kNever;
  rig.on_progress = [&](const std::string& line) {
    if (line == "Switching on") cool_at = std::min(cool_at, rig.now + 90s);
  };
  rig.simulated.on_request = [&](ByteView /*frame*/) {
    rig.simulated.faults().silent = cool_at != kNever && rig.now < cool_at;
  };
  expect_sound(rig, kEverything);
}

TEST(Power, SaysThatAPhaseNeverEnded) {
  Rig rig("1609wx", {"endless_warm_up"});
  const auto report = rig.run({.power = true});
  EXPECT_THAT(keys_with(report, Verdict::NotApplied), ElementsAre("power"));
  EXPECT_THAT(summarize(report, rig.model), HasSubstr("power was ON, and is now OFF"));
}

TEST(Advice, SetsSilentStandbyAsTheUnitBehaves) {
  for (const bool on : {true, false}) {
    for (const auto* model : {"1609wx", "p5524q"}) {
      EXPECT_THAT(Rig(model, {"silent_standby"}, on).run(kEverything).advice.configuration,
                  ElementsAre("silent_standby: true"));
      EXPECT_THAT(Rig(model, {"silent_warm_up"}, on).run(kEverything).advice.configuration, IsEmpty());
    }
    EXPECT_THAT(Rig("2400mp", {}, on).run(kEverything).advice.configuration, IsEmpty());
    EXPECT_THAT(Rig("2400mp", {}, on, "generic-projector").run(kEverything).advice.configuration,
                ElementsAre("silent_standby: false"));
  }
}

TEST(Advice, KnowsTheShortChecksum) {
  EXPECT_THAT(Rig("p5524q", {"early_firmware"}).run().advice.model_file, ElementsAre("early_firmware: true"));
}

TEST(Advice, IsAModelFileThatOpensWithoutTheReadThatFails) {
  for (const std::string id : {"7700fullhd", "c5522qt", "p519hl"}) {
    for (const auto& setting : Rig::catalog().get(id).settings) {
      if (!setting.read || setting.read == Rig::catalog().get(id).status().read) continue;
      for (const auto* fault : {"refuse=", "unreadable="}) {
        const auto lines = Rig(id, {fault + setting.key}).run().advice.model_file;
        catalog::Catalog catalog;
        catalog.add(id, yaml::parse("extends: " + id + '\n' + join(lines, "\n"), "mine.yaml"));
        const auto* left = catalog.get(id).find(setting.key);
        EXPECT_TRUE(!left || !left->read) << id << ' ' << fault << setting.key;
      }
    }
  }
}

}  // namespace
}  // namespace dell2mqtt::verify
