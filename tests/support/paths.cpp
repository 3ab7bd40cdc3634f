#include "support/paths.hpp"

namespace dell2mqtt::test {

std::filesystem::path source_dir() { return SOURCE_DIR; }

std::filesystem::path program_path() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path() / "dell2mqtt";
}

}  // namespace dell2mqtt::test
