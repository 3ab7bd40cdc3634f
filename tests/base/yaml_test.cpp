#include "dell2mqtt/base/yaml.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "dell2mqtt/base/files.hpp"
#include "support/system.hpp"

namespace dell2mqtt {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

std::string fault_in(const std::string& bytes) {
  return test::usage_error([&] { yaml::parse(decode_text(bytes, "f"), "f"); });
}

TEST(TextFile, GivesTheSameTextForEachEncodingAndLineEnd) {
  for (const auto& bytes : {"a\nü€"s,
                            "\xEF\xBB\xBF"
                            "a\r\nü€"s,
                            "a\r\xFC\x80"s,
                            "\xFF\xFE"
                            "a\0\r\0\n\0\xFC\0\xAC\x20"s,
                            "\xFE\xFF\0a\0\n\0\xFC\x20\xAC"s, "a\0\n\0\xFC\0\xAC\x20"s}) {
    EXPECT_EQ(decode_text(bytes, "f"), "a\nü€");
  }
}

TEST(TextFile, RefusesWhatIsTooLargeOrNoText) {
  EXPECT_THAT(test::usage_error([] { read_text_file("/dev/zero"); }), HasSubstr("4 MiB"));
  EXPECT_THAT(test::usage_error([] { read_text_file("/"); }), HasSubstr("folder"));
  EXPECT_THAT(fault_in("a: ü\nb: \xFC"), HasSubstr("f:2: this line isn't valid UTF-8"));
  EXPECT_THAT(fault_in("a: 1\nb: \x01"), HasSubstr("f:2: this line holds a control character"));
}

TEST(Yaml, KeepsScalarsAsText) {
  const auto root = yaml::parse("a: 0123\nb: yes\nc: 1e3\n", "f");
  EXPECT_EQ(root.require("a").text(), "0123");
  EXPECT_EQ(root.require("b").text(), "yes");
  EXPECT_TRUE(root.require("b").boolean());
  EXPECT_EQ(root.require("c").line, 3);
}

TEST(Yaml, TakesTabsIfTheyAreUsedThroughout) {
  EXPECT_EQ(yaml::parse("a:\n\tb:\n\t\tc:\t1\n", "f").require("a").require("b").require("c").text(), "1");
  EXPECT_EQ(yaml::parse("{\n\t\"a\": 1,\n  \"b\": 2\n}", "f").require("b").text(), "2");
  EXPECT_THAT(fault_in("a:\n  b: 1\n\tc: 2\n"), HasSubstr("f:3: this line is indented with a tab"));
}

TEST(Yaml, TakesJsonsEscapes) {
  EXPECT_EQ(yaml::parse(R"({"a": "\u00fc\ud83c\udfac \\ud83c\\udfac"})", "f").require("a").text(),
            R"(ü🎬 \ud83c\udfac)");
}

TEST(Yaml, MergesAnchoredMaps) {
  const auto root = yaml::parse("a: &x {p: 1, q: 2}\nb:\n  <<: *x\n  q: 3\n", "f");
  EXPECT_EQ(root.require("b").require("p").text(), "1");
  EXPECT_EQ(root.require("b").require("q").text(), "3");
}

TEST(Yaml, NamesTheLineAndTheCause) {
  EXPECT_THAT(fault_in("a: 1\nb: 2\na: 3\n"), HasSubstr("f:3: \"a\" is given twice, first on line 1"));
  EXPECT_THAT(fault_in("a: 1\nb: “x”\n"), HasSubstr("f:2: this line has curly quotes"));
  EXPECT_THAT(fault_in("a:\n\u00A0\u00A0b: 1\n"), HasSubstr("f:2: this line has a no-break space"));
  EXPECT_THAT(fault_in("a: !secret x\n"), HasSubstr("f:1: tags such as !secret"));
  EXPECT_THAT(fault_in("a: \"C:\\Users\\Public\"\n"), HasSubstr("f:1: a backslash"));
  EXPECT_THAT(fault_in("a: 1\n---\nb: 2\n"), HasSubstr("f:3: a second document"));
  EXPECT_THAT(fault_in("a: 1\n b: 2\n"), HasSubstr("f:2: "));
  EXPECT_THAT(fault_in("{\"a\": 1},\n"), HasSubstr("stray comma"));
}

TEST(Yaml, NamesAMarkdownFence) {
  for (const auto* text : {"```yaml\na: 1\n```\n", "  ```\n  a: 1\n  ```\n", "~~~\na: 1\n~~~\n"}) {
    EXPECT_THAT(fault_in(text), HasSubstr("f:1: this line is a Markdown fence"));
  }
  EXPECT_THAT(fault_in("a: 1\n```\n"), HasSubstr("f:2: this line is a Markdown fence"));
  EXPECT_EQ(yaml::parse("a: |\n  ```\n", "f").require("a").text(), "```\n");
}

TEST(Yaml, NamesTheFaultInAWindows1252File) {
  const test::TempDir folder;
  const auto fault_in_file = [&](const std::string& bytes) {
    return test::usage_error([&] { yaml::read_file(folder.write("f", bytes)); });
  };
  EXPECT_THAT(fault_in_file("name: \x93Hall\x94\n"), HasSubstr("curly quotes"));
  EXPECT_THAT(fault_in_file("name: Al\x92s\n b: 1\n"), HasSubstr("f:2: "));
}

TEST(Yaml, KnowsWhereACommentFollowsAValueWithoutQuotes) {
  using enum yaml::Node::Comment;
  const auto root = yaml::parse("ü: a #b\nb: &x b  # c\nc: 'a' #b\nd: a#b\ne: {f: 1, g: 1} #b\n", "f");
  for (const auto& [key, comment] :
       {std::pair{"ü", RightAfterHash}, {"b", AfterSpace}, {"c", None}, {"d", None}}) {
    EXPECT_EQ(root.require(key).comment, comment) << key;
  }
  EXPECT_EQ(root.require("e").require("g").comment, None);
}

TEST(Yaml, RefusesFilesThatExplode) {
  std::string laughs = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n";
  for (int i = 1; i < 12; ++i) {
    laughs += fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}, *a{1}]\n", i,
                          i - 1);
  }
  EXPECT_THAT(fault_in(laughs), HasSubstr("aliases"));
  EXPECT_THAT(fault_in("a: &a [*a]\n"), HasSubstr("inside what it names"));
  EXPECT_THAT(fault_in("a: " + std::string(10000, '[')), HasSubstr("nested too deeply"));
}

}  // namespace
}  // namespace dell2mqtt
