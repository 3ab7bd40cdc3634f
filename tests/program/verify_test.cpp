#include "program/site.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class VerifyCommand : public testing::Test {
 protected:
  Words verify(const std::string& port, const std::string& model, const Words& flags = {}) const {
    auto command = program({"verify", "--port", port, "--model", model, "--out", out});
    command.insert(command.end(), flags.begin(), flags.end());
    return command;
  }
  Json report() const { return Json::parse(read_file(out)); }

  TempDir folder;
  std::string out = folder / "report.json";
};

TEST_F(VerifyCommand, WritesAReportThatIsReplayedWithTheSameValues) {
  for (const std::string model : {"7700fullhd", "1200mp", "p4317q", "c7017t"}) {
    SCOPED_TRACE(model);
    Simulator unit(model, {"--fault", "refuse=firmware"});
    unit.tell(model.starts_with('p') || model.starts_with('c') ? "set serial_number CN0REAL"
                                                               : "set lamp_hours 77");
    const auto before = unit.tell("get");
    const auto result = run(verify(unit.port(), model, {"--write"}));
    ASSERT_EQ(result.status, 0) << result.err;
    EXPECT_EQ(unit.tell("get"), before);
    EXPECT_THAT(result.err, HasSubstr("Reading firmware"));
    EXPECT_THAT(result.out, AllOf(testing::ContainsRegex("firmware +refused"), HasSubstr("firmware: null")));
    EXPECT_THAT(read_file(out),
                AllOf(Not(HasSubstr(folder / "")), Not(HasSubstr("/dev/")), Not(HasSubstr("CN0REAL"))));
    const auto first = report();
    EXPECT_EQ(first.at("simulated"), true);

    Simulator replay("--replay=" + out, {"--tcp", "0"});
    ASSERT_EQ(run(verify(replay.port(), model, {"--write"})).status, 0);
    EXPECT_EQ(report().at("settings"), first.at("settings"));
    EXPECT_EQ(report().at("simulated"), true) << "a replay must never pass for a real unit";
    EXPECT_THROW(replay.tell("get"), std::runtime_error);
  }
}

TEST_F(VerifyCommand, SwitchesOffAndOnAndSuggestsSilentStandby) {
  Simulator unit("p5524q", {"--fault", "silent_standby"});
  const auto result = run(verify(unit.port(), "p5524q", {"--power"}));
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.out, AllOf(HasSubstr("Switching off took"), HasSubstr("    silent_standby: true")));
  EXPECT_EQ(report().at("settings").at("power").at("verdict"), "written");
  EXPECT_EQ(unit.value("power"), "ON");
}

TEST_F(VerifyCommand, PutsBackAfterASignal) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // Each write then takes a while to show, so the run is still going when the signal comes.
    Simulator unit("p4317q", {"--fault", "stale", "--fault", "stale_for=1"});
    const auto before = unit.tell("get");
    Process process(verify(unit.port(), "p4317q", {"--write"}));
    ASSERT_TRUE(unit.process().says("changed brightness 49"));
    EXPECT_EQ(process.stop(signal), 1);
    EXPECT_EQ(unit.tell("get"), before);
    EXPECT_EQ(report().at("problem"), "it was interrupted");
  }
}

TEST_F(VerifyCommand, SaysWhatItLeftWhenThePortGoes) {
  Simulator unit("p4317q", {"--fault", "stale", "--fault", "stale_for=60"});
  Process process(verify(unit.port(), "p4317q", {"--write"}));
  ASSERT_TRUE(unit.process().says("changed brightness 49"));
  unit.tell("unplug");
  EXPECT_EQ(process.wait(), 1);
  EXPECT_THAT(process.out(), HasSubstr("brightness was 50"));
  EXPECT_THAT(process.err(), HasSubstr(unit.port()));
  EXPECT_THAT(read_file(out), Not(HasSubstr(unit.port())));
  EXPECT_EQ(report().at("not_put_back").at("brightness").at("before"), 50);
}

TEST_F(VerifyCommand, KeepsAnEarlierReportIfThePortNeverOpens) {
  folder.write("report.json", "earlier");
  const auto result = run(verify(folder / "nothing", "p4317q"));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("there is no such port"));
  EXPECT_EQ(read_file(out), "earlier");
}

TEST_F(VerifyCommand, AReplayRefusesAnOversizedReportAndAnUnknownModel) {
  const auto replay = [&](const std::string& text) {
    const auto result = run(program({"simulate", "--replay", folder.write("r.json", text)}));
    EXPECT_EQ(result.status, 2);
    return result.err;
  };
  EXPECT_THAT(replay(std::string(5'000'000, ' ')), HasSubstr("larger than the limit of 4 MiB"));
  EXPECT_THAT(
      replay(
          R"({"format": "dell2mqtt-report", "version": 1, "model": "mine", "baud": 9600, "simulated": false,
                         "settings": {}, "exchanges": []})"),
      HasSubstr("give --models-dir"));
}

}  // namespace
}  // namespace dell2mqtt::test
