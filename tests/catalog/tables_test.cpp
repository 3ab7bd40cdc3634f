#include "support/tables.hpp"

#include <set>

#include <gmock/gmock.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/catalog.hpp"

namespace dell2mqtt::catalog {
namespace {

Bytes bytes_of(const std::optional<Opcode>& opcode) {
  if (!opcode) return {};
  Bytes bytes{opcode->code};
  append(bytes, opcode->data);
  return bytes;
}

void expect_options(const Setting& setting, const test::KnownSetting& known) {
  ASSERT_EQ(setting.options.size(), known.options.size());
  for (const auto& expected : known.options) {
    const auto* option = setting.option(expected.label);
    ASSERT_TRUE(option) << expected.label;
    if (expected.has_value) {
      EXPECT_EQ(option->values.at(0), expected.value) << expected.label;
    }
    EXPECT_EQ(bytes_of(option->command), known.write.empty() ? expected.command : Bytes()) << expected.label;
  }
}

void expect_row(const Setting& setting, const test::KnownSetting& known) {
  EXPECT_EQ(to_string(setting.kind), known.kind);
  EXPECT_EQ(to_string(setting.evidence), known.evidence);
  EXPECT_EQ(setting.guarded, known.guarded);
  EXPECT_EQ(bytes_of(setting.read), known.read);
  EXPECT_EQ(bytes_of(setting.write), known.write);
  EXPECT_EQ(bytes_of(setting.up), known.up);
  EXPECT_EQ(bytes_of(setting.down), known.down);
  const auto range = setting.range.value_or(Range());
  EXPECT_EQ(std::tuple(range.min, range.max, range.step),
            std::tuple(known.min.value_or(0), known.max, known.step));
  const auto block = setting.block.value_or(Block());
  EXPECT_EQ(std::tuple(block.offset, block.size), std::tuple(known.block_offset, known.block_size));
  expect_options(setting, known);
}

TEST(Tables, TheMainModelsHoldEveryKnownRowAndNoOther) {
  Catalog catalog;
  for (const auto& [id, size] :
       {std::pair{"1609wx", 51U}, {"7700fullhd", 67U}, {"p4317q", 36U}, {"p5524q", 35U}}) {
    const auto& model = catalog.get(id);
    EXPECT_EQ(model.settings.size(), size);
    EXPECT_EQ(test::known_settings(id).size(), size);
    for (const auto& known : test::known_settings(id)) {
      SCOPED_TRACE(model.id + " " + known.key);
      ASSERT_TRUE(model.find(known.key));
      expect_row(*model.find(known.key), known);
    }
  }
}

/// Each code that a setting sends, with the option values that go with it.
std::map<std::uint8_t, std::set<std::uint32_t>> codes_of(const Setting& setting) {
  std::map<std::uint8_t, std::set<std::uint32_t>> codes;
  std::set<std::uint32_t> values;
  for (const auto& option : setting.options) {
    values.insert(option.values.begin(), option.values.end());
    if (option.command) codes[option.command->code];
  }
  if (setting.no_signal) values.insert(*setting.no_signal);
  for (const auto& opcode : {setting.read, setting.write, setting.up, setting.down}) {
    if (opcode) codes[opcode->code] = values;
  }
  if (setting.kind == Kind::Button && !setting.write->data.empty()) {
    codes[setting.write->code] = {setting.write->data[0]};
  }
  if (setting.mask) codes[*setting.mask] = values;
  return codes;
}

void expect_sibling(const Model& model, const std::vector<test::TableRow>& table) {
  std::map<std::uint8_t, std::string> known;
  for (const auto& row : table) known[test::hex(row.at("code")).at(0)] = row.at("evidence");

  std::map<std::uint8_t, std::set<std::uint32_t>> used;
  for (const auto& setting : model.settings) {
    const auto codes = codes_of(setting);
    for (const auto& [code, values] : codes) used[code].insert(values.begin(), values.end());
    if (setting.evidence == Evidence::Sibling || setting.evidence == Evidence::Inferred) continue;
    for (const auto& [code, values] : codes) {
      if (code == setting.mask) continue;
      EXPECT_TRUE(known[code] == to_string(setting.evidence) || known[code] == "document")
          << setting.key << " claims more evidence than there is";
    }
  }
  for (const auto& row : table) {
    const auto code = test::hex(row.at("code")).at(0);
    // The C7017T's masks: nobody has seen their replies, and its document lists the options.
    if (model.id == "c7017t" && (code == 0x47 || code == 0x61)) continue;
    ASSERT_TRUE(used.contains(code)) << "no setting uses " << row.at("code");
    for (const auto& value : split(row.at("values"), ';')) {
      EXPECT_TRUE(value.empty() || used[code].contains(std::stoul(value, nullptr, 16)))
          << row.at("code") << " lacks " << value;
    }
  }
}

TEST(Tables, TheOtherModelsUseEveryKnownCodeAndMarkWhatTheyBorrow) {
  Catalog catalog;
  for (const std::string file :
       {"1610hd",          "4210x",     "7609wu",        "s518wl", "s718ql", "c5517h", "c5518qt_c8618qt",
        "c5522qt_c6522qt", "1100mp",    "1200mp_1201mp", "1409x",  "1800mp", "2300mp", "2400mp",
        "4100mp",          "4220_4320", "4350",          "5100mp", "c7017t", "p519hl", "s520"}) {
    for (const auto& id : split(file, '_')) {
      SCOPED_TRACE(id);
      expect_sibling(catalog.get(id), test::read_table("siblings/" + file + ".tsv"));
    }
  }
}

TEST(Tables, AModelWithNoTableClaimsNoEvidenceOfItsOwn) {
  Catalog catalog;
  for (const auto* id : {"s320", "s500", "1510x", "c7520qt", "c8621qt", "generic-mp"}) {
    EXPECT_THAT(catalog.get(id).settings,
                testing::Each(testing::Field(&Setting::evidence, Evidence::Sibling)))
        << id;
  }
}

/// A code that one of them reads may do anything on another.
TEST(Tables, AnMpProjectorIsReadOnlyByTheCodesThatAllOfThemRead) {
  Catalog catalog;
  for (const auto& id : catalog.ids()) {
    if (!id.ends_with("mp")) continue;
    EXPECT_EQ(catalog.get(id).protocol, Protocol::Mp);
    std::set<int> codes;
    for (const auto& setting : catalog.get(id).settings) {
      if (setting.read) codes.insert(setting.read->code);
    }
    EXPECT_EQ(codes, (std::set{0x2F, 0x30, 0xFF})) << id;
  }
}

}  // namespace
}  // namespace dell2mqtt::catalog
