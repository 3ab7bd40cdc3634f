#include "program/site.hpp"
#include "support/paths.hpp"

namespace dell2mqtt::test {
namespace {

std::map<std::string, std::string> files_in(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    files[entry.path().filename()] = read_file(entry);
  }
  return files;
}

TEST(GeneratedFiles, AreCurrent) {
  const TempDir folder;
  const auto result = run({"bash", source_dir() / "scripts/generate", program_path(), folder / ""});
  ASSERT_EQ(result.status, 0) << result.err;
  for (const auto* place : {"docs/models", "homeassistant/demo"}) {
    EXPECT_GE(files_in(folder / place).size(), 2U);
    EXPECT_TRUE(files_in(folder / place) == files_in(source_dir() / place))
        << place << " is stale: run scripts/generate";
  }
  constexpr auto kSchema = "config/dell2mqtt.schema.json";
  EXPECT_TRUE(read_file(folder / kSchema) == read_file(source_dir() / kSchema))
      << "the schema is stale: run scripts/generate";
}

}  // namespace
}  // namespace dell2mqtt::test
