#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"
#include "dell2mqtt/report/confirmed.hpp"
#include "dell2mqtt/report/file.hpp"
#include "support/paths.hpp"
#include "support/system.hpp"
#include "verify/recorder.hpp"
#include "verify/rig.hpp"

namespace dell2mqtt::verify {
namespace {

using report::confirmed_by;
using report::Report;
using report::Verdict;
using testing::HasSubstr;
using testing::Not;

Bytes bytes_of(std::string_view text) { return {text.begin(), text.end()}; }
Report through_a_file(const Report& report) { return report::parse(to_json(report), "r.json"); }

/// No three characters of it in a row, as text or as bytes.
void expect_hidden(const Report& report, std::string_view text) {
  Bytes wire;
  for (const auto& exchange : report.exchanges) append(wire, exchange.reply);
  const auto json = to_json(report) + to_hex(wire);
  for (std::size_t i = 0; i + 3 <= text.size(); ++i) {
    EXPECT_THAT(json, Not(HasSubstr(to_hex(bytes_of(text.substr(i, 3))))));
  }
  EXPECT_THAT(json, Not(HasSubstr(std::string(text))));
}

TEST(Masking, HidesASerialNumberHoweverItArrives) {
  for (const auto* model : {"p4317q", "p5524q", "c7017t"}) {
    for (const auto* fault :
         {"none", "early_firmware", "echo", "doubled", "split", "noise", "late=0.3", "damaged=0.3"}) {
      SCOPED_TRACE(std::string(model) + ' ' + fault);
      Rig rig(model, {fault});
      rig.by_remote("serial_number", "CNXKQJZW7HVY");
      rig.by_remote("firmware", "M2 CNXKQJZW7HVY");
      auto report = rig.run();
      if (fault == std::string("none")) {
        EXPECT_THAT(values_in(report),
                    testing::IsSupersetOf({"serial_number=************", "firmware=M2 ************"}));
      }
      if (catalog::is_known(report.find("serial_number")->value)) expect_hidden(report, "CNXKQJZW7HVY");
    }
  }
}

TEST(Masking, HidesASerialNumberThatNeverCameInTime) {
  Rig rig("p4317q");
  rig.by_remote("serial_number", "CNXKQJZW7HVY");
  rig.simulated.on_request = [&](ByteView frame) {
    rig.simulated.faults().set(frame[4] == 0x02 ? "damaged=once" : "none");
  };
  const auto report = rig.run();
  EXPECT_EQ(report.find("serial_number")->verdict, Verdict::Unanswered);
  expect_hidden(report, "CNXKQJZW7HVY");
}

TEST(Masking, HidesAServersGreeting) {
  Rig rig("1609wx");
  rig.greeting = bytes_of("\r\nser2net on attic.example, /dev/ttyUSB7\r\n");
  const auto report = rig.run();
  EXPECT_THAT(to_hex(report.exchanges.at(0).reply), testing::StartsWith("00 FF 03 0D 0A 2A 2A"));
  expect_hidden(report, "attic.example, /dev/ttyUSB7");
}

TEST(Masking, HidesAnotherClientsSecretAndItsEcho) {
  const auto& model = Rig::catalog().get("1609wx");
  const auto request = protocol::write_request(*model.find("password"), "K7QZ");
  const auto frame = protocol::codec_for(model).encode_request(request);
  Report report;
  add_masked(report, model, {{{}, request, frame, frame}}, {});
  EXPECT_THAT(to_hex(report.exchanges.at(0).request), testing::EndsWith("56 2A 2A 2A 2A"));
  expect_hidden(report, "K7QZ");
}

TEST(Report, KnowsASimulatorByItsValuesToo) {
  for (const auto& id : Rig::catalog().ids()) {
    Rig rig(id);
    EXPECT_TRUE(rig.run().simulated) << id;
    Rig real(id);
    real.by_remote(rig.model.find("lamp_hours") ? "lamp_hours" : "backlight_hours", 77);
    if (rig.model.find("serial_number")) real.by_remote("serial_number", "CN0REAL");
    EXPECT_FALSE(real.run().simulated) << id;
  }
}

TEST(Report, FitsTheLimitOfItsReaderAtItsLargest) {
  Report report{.model = "m", .baud = 9600};
  report.exchanges.assign(report::kMostExchanges,
                          {20h, std::string(30, 'k'), true, Bytes(20), Bytes(report::kLongestReply), 20s});
  const test::TempDir folder;
  EXPECT_EQ(report::read_file(folder.write("r.json", to_json(report))).exchanges.size(),
            report::kMostExchanges);
}

TEST(Report, ThatIsDamagedOrNewerIsRefusedWithTheCause) {
  const auto sound = to_json(Rig("1200mp").run());
  const auto with = [&](const std::string& part, const std::string& other) {
    return std::string(sound).replace(sound.find(part), part.size(), other);
  };
  const std::string deep = std::string(100'000, '[') + std::string(100'000, ']');
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "cut short"},
           {sound.substr(0, sound.size() / 2), "cut short"},
           {with("\"baud\"", "baud"), "r.json:8: this is no report, or a damaged one"},
           {deep, "no report of"},
           {R"({"power": "ON"})", "no report of"},
           {with("\"version\": 1", "\"version\": 2"), "has version 2, and this dell2mqtt reads up to 1"},
           {with("19200", "0"), "baud must be a number from 300"},
           {with("19200", "1e999"), "too large"},
           {with("\"simulated\"", "\"s\""), "simulated must be true or false"},
           {with("\"read\"", "\"fine\""), "settings.power.verdict must be one of read, written"},
           {with("\"ON\"", deep), "settings.power.value must be"},
           {with("BE EF", "BE EZ"), "exchanges[0].request must be up to 256 bytes in hex"},
           {with("\"took_ms\":", "\"took_ms\":-"), "exchanges[0].took_ms must be a number from 0"},
           {with("\"exchanges\": [", "\"exchanges\": [" + join(Texts(4000, "{},"), "")),
            "a list of up to 4000"}}) {
    EXPECT_THAT(test::usage_error([&, &text = text] { report::parse(text, "r.json"); }),
                AllOf(testing::StartsWith("r.json:"), HasSubstr(cause)));
  }
}

TEST(Replay, GivesTheSameValuesAndVerdicts) {
  for (const auto& id : Rig::catalog().ids()) {
    for (const auto& faults : {Texts(), Texts{"echo", "no_acks", "silent_standby", "refuse=source",
                                              "garbage=contrast", "unanswered=firmware"}}) {
      SCOPED_TRACE(id + ' ' + join(faults));
      Rig unit(id, faults);
      if (unit.model.find("brightness")) unit.by_remote("brightness", 17);
      const auto recorded = through_a_file(unit.run({.write = true, .power = true}));
      Rig replay(id, {"silent"});
      replay.simulated.replay(recorded);
      const auto again = through_a_file(replay.run({.write = true, .power = true}));
      EXPECT_EQ(values_in(again), values_in(recorded));
      for (const auto& finding : recorded.settings)
        EXPECT_EQ(again.find(finding.key)->verdict, finding.verdict) << finding.key;
    }
  }
}

TEST(Replay, TakesAsLongAsTheUnitDidAndMakesNothingUp) {
  Rig replay("1609wx");
  replay.simulated.replay(through_a_file(Rig("1609wx", {"late", "late_by=0.3"}).run()));
  const auto report = replay.run({.write = true});
  EXPECT_NEAR(to_seconds(report.exchanges.at(0).took), 0.308, 0.001);
  EXPECT_EQ(report.find("brightness")->verdict, Verdict::Unanswered);
}

TEST(Captures, AreEachReplayedWithTheirValues) {
  const auto captures = report::read_folder(test::source_dir() / "tests/data/captures");
  EXPECT_GE(captures.size(), 3U);
  for (auto capture : captures) {
    SCOPED_TRACE(capture.model + ": " + capture.credit);
    const auto& model = Rig::catalog().get(capture.model);
    // A few loose replies lack the status, without which the bridge asks for nothing else.
    if (!capture.find("status")) {
      const auto status = Rig(capture.model).run().exchanges.at(0);
      capture.exchanges.push_back(status);
    }
    Rig rig(capture.model);
    rig.simulated.replay(capture);
    const auto again = rig.run({.power = capture.power});
    for (const auto& finding : capture.settings) {
      if (!model.find(finding.key)) continue;
      if (catalog::is_known(finding.value)) {
        EXPECT_EQ(again.find(finding.key)->value, finding.value) << finding.key;
      } else if (finding.verdict == Verdict::Refused) {
        EXPECT_EQ(again.find(finding.key)->verdict, finding.verdict) << finding.key;
      }
    }
  }
}

TEST(Captures, ConfirmOnlyWhatARealUnitOfThatModelDid) {
  const auto& model = Rig::catalog().get("p4317q");
  const auto written = Rig("p4317q", {"refuse=contrast"}).run({.write = true});
  auto real = written;
  real.simulated = false;
  auto read = Rig("p4317q", {"refuse=contrast"}).run();
  read.simulated = false;
  auto other = real;
  other.other_model = "p5524q";

  EXPECT_THAT(confirmed_by({written, other}, model).settings, testing::IsEmpty());
  EXPECT_THAT(confirmed_by({real}, Rig::catalog().get("p5524q")).settings, testing::IsEmpty());
  const auto settings = confirmed_by({read, real, read}, model).settings;
  EXPECT_EQ(settings.at("brightness"), Verdict::Written);
  EXPECT_EQ(settings.at("source"), Verdict::Read);
  EXPECT_FALSE(settings.contains("contrast"));
}

}  // namespace
}  // namespace dell2mqtt::verify
