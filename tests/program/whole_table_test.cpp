#include <numeric>
#include <ranges>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/catalog/unit.hpp"
#include "program/site.hpp"
#include "support/tables.hpp"

namespace dell2mqtt::test {
namespace {

using catalog::Kind;
using catalog::Setting;

/// Drives every row of a model from an MQTT command to the wire and back to its retained state. For the main
/// models the bytes on the wire are held against tests/data, which owes nothing to the catalogue.
class WholeTable : public Site, public testing::WithParamInterface<std::string> {
 protected:
  void drive(const Setting& setting) {
    SCOPED_TRACE(setting.key);
    const auto row = std::ranges::find(table, setting.key, &KnownSetting::key);
    known = row == table.end() ? nullptr : &*row;
    if (!setting.has_state()) {
      press(setting);
    } else if (!setting.writable()) {
      read(setting);
    } else if (setting.range) {
      const auto [min, max, step] = *setting.range;
      // A stepped number takes an exchange or two for each step.
      for (const auto number : setting.down ? std::array<std::int64_t, 2>{2, -2} : std::array{min, max}) {
        write(setting, std::to_string(number));
      }
    } else {
      // Backwards, so that each is a change.
      for (const auto& option : std::views::reverse(setting.options)) {
        if (setting.can_set(option.label)) {
          write(setting, option.label);
        } else {
          show(setting, option.label);
        }
      }
    }
    if (known && !known->read.empty()) expect_on_wire(known->read, false);
  }

  void write(const Setting& setting, const std::string& value) {
    const bool is_a_change = simulator->value(setting.key) != value;
    const auto result = ask("den/" + setting.key + "/set", value);
    EXPECT_EQ(result.at("status"), "ok") << result;
    EXPECT_EQ(simulator->value(setting.key), value);
    // A setting that is stepped backwards keeps passing the same values, so its topics may come late.
    EXPECT_TRUE(peer->sees(topic("den/" + setting.key), value));
    const auto in_state = setting.range ? Json(std::stoi(value)) : Json(value);
    EXPECT_TRUE(
        eventually([&] { return Json::parse(peer->last(topic("den/state"))).at(setting.key) == in_state; }));
    EXPECT_EQ(result.at("data"), Json({{setting.key, in_state}}));
    if (known && is_a_change) expect_on_wire(command_for(value), true);
  }

  Bytes command_for(const std::string& value) {
    if (!known->up.empty()) return value.starts_with('-') ? known->down : known->up;
    if (!known->min) return std::ranges::find(known->options, value, &KnownSetting::Option::label)->command;
    auto command = known->write;
    if (known->block_size == 0) command.push_back(static_cast<std::uint8_t>(std::stoi(value)));
    const Words gains{"gain_red", "gain_green", "gain_blue"};
    for (std::size_t i = 0; i < known->block_size; ++i) {
      command.push_back(
          static_cast<std::uint8_t>(i < gains.size() ? std::stoi(simulator->value(gains[i])) : 50));
    }
    return command;
  }

  void press(const Setting& setting) {
    const auto payload = setting.kind == Kind::Secret ? std::string(setting.length, '7') : "PRESS";
    const auto before = count_of("pressed " + setting.key + '\n', simulator->process().out());
    EXPECT_EQ(ask("den/" + setting.key + "/set", payload),
              Json({{"status", "ok"}, {"data", {{setting.key, nullptr}}}}));
    EXPECT_EQ(count_of("pressed " + setting.key + '\n', simulator->process().out()), before + 1);
    if (known && setting.kind == Kind::Button) expect_on_wire(known->write, true);
    if (known && setting.kind == Kind::Secret) {
      EXPECT_EQ(
          simulator->count_requests(to_hex(known->write) + ' ' + join(Words(setting.length, "**"), " ")), 1U);
    }
  }

  void read(const Setting& setting) {
    Words values{setting.range ? "3" : "300"};
    if (setting.encoding == catalog::Encoding::Text)
      values = {std::string("AB1234").substr(0, setting.length > 0 ? setting.length : 6)};
    if (!setting.options.empty()) values = catalog::Unit().labels(setting);
    for (const auto& value : setting.key == "status" ? Words{"on"} : values) show(setting, value);
    EXPECT_EQ(outcome("den/" + setting.key + "/set", "1"), "read_only");
  }

  /// A change on the display itself.
  void show(const Setting& setting, const std::string& value) {
    simulator->tell("set " + setting.key + ' ' + value);
    peer->publish({topic("den/" + setting.key + "/get"), ""});
    EXPECT_TRUE(peer->sees(topic("den/" + setting.key), value));
  }

  void expect_on_wire(const Bytes& command, bool is_write) {
    EXPECT_THAT(simulator->requests(), testing::Contains(frame_for(command, is_write)));
  }

  std::string frame_for(const Bytes& command, bool is_write) {
    if (model.family == catalog::Family::Monitor) {
      Bytes frame{0x37, 0x51, static_cast<std::uint8_t>(command.size() + 1),
                  static_cast<std::uint8_t>(is_write ? 0xEA : 0xEB)};
      append(frame, command);
      frame.push_back(std::accumulate(frame.begin(), frame.end(), std::uint8_t{0}, std::bit_xor<>()));
      return to_hex(frame);
    }
    // Those whose published CRC breaks the rule, and two whose frames nobody has published.
    std::map<std::uint8_t, std::string> headers{
        {0x6F, "BE EF 10 06 00 2A 7E 11 11 02 00"}, {0x81, "BE EF 10 06 00 66 FE 11 11 02 00"},
        {0x82, "BE EF 10 06 00 67 BE 11 11 02 00"}, {0x87, "BE EF 10 06 00 64 7E 11 11 02 00"},
        {0x88, "BE EF 10 05 00 60 3E 11 11 01 00"}, {0x90, "BE EF 10 06 00 9A DA 11 11 02 00"}};
    for (const auto& row : published) {
      const auto& frame = row.at("first_12_bytes_with_the_published_crc");
      headers[hex(frame).back()] = frame.substr(0, frame.size() - 3);
    }
    return headers.at(command[0]) + ' ' + to_hex(command);
  }

  catalog::Catalog catalog;
  const catalog::Model& model = catalog.get(GetParam());
  std::vector<KnownSetting> table = known_settings(GetParam());
  std::vector<TableRow> published = read_table("projector-frames.tsv");
  const KnownSetting* known = nullptr;
};

TEST_P(WholeTable, GoesToTheWireAndBack) {
  Words guarded;
  for (const auto& setting : model.settings) {
    if (setting.guarded) guarded.push_back(setting.key);
  }
  start(model.id, {"--standby"}, "allow: [" + join(guarded) + ']');
  for (const auto& setting : model.settings) {
    drive(setting);
    if (setting.role == catalog::Role::Power) {
      ASSERT_EQ(outcome("den/power/set", "ON"), "ok");
    }
  }

  const auto real = Json::parse(simulator->tell("get"));
  const auto is_true = [&] {
    auto kept = retained(broker.port(), topic("den/+"));
    return std::ranges::all_of(model.settings, [&](const Setting& setting) {
      if (!setting.read) return kept.contains(topic("den/" + setting.key)) == setting.has_state();
      const auto& value = real.at(setting.key);
      return kept[topic("den/" + setting.key)] ==
                 (value.is_string() ? value.get<std::string>() : value.dump()) &&
             Json::parse(kept[topic("den/state")]).at(setting.key) == value;
    });
  };
  EXPECT_TRUE(eventually(is_true));
}

INSTANTIATE_TEST_SUITE_P(Models, WholeTable, testing::ValuesIn(catalog::Catalog().ids()),
                         [](const auto& info) { return slug(info.param); });

}  // namespace
}  // namespace dell2mqtt::test
