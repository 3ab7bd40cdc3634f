#include "support/system.hpp"

#include <netinet/in.h>
#include <sys/un.h>
#include <unistd.h>

#include <fstream>
#include <random>
#include <sstream>
#include <thread>

#include "dell2mqtt/base/error.hpp"

namespace dell2mqtt::test {
namespace {

/// Tries connect or bind on a loopback port.
bool works(int (*call)(int, const sockaddr*, socklen_t), std::uint16_t port) {
  const int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  const bool worked = call(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  close(probe);
  return worked;
}

/// Holds a name in the abstract namespace until this process ends.
bool reserve(std::uint16_t port) {
  sockaddr_un address{.sun_family = AF_UNIX};
  ("dell2mqtt-test-" + std::to_string(port)).copy(address.sun_path + 1, 32);
  return bind(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0), reinterpret_cast<const sockaddr*>(&address),
              sizeof address) == 0;
}

}  // namespace

bool eventually(const std::function<bool()>& condition) {
  for (const auto deadline = Clock::now() + kPatience; !condition(); std::this_thread::sleep_for(5ms)) {
    if (Clock::now() > deadline) return false;
  }
  return true;
}

// Below the range that the kernel hands out, so that the port stays free while its server restarts.
std::uint16_t free_port() {
  for (std::random_device random;;) {
    const auto port = static_cast<std::uint16_t>(20000 + random() % 10000);
    if (reserve(port) && works(bind, port)) return port;
  }
}

bool is_listening(std::uint16_t port) { return works(connect, port); }

std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

std::size_t count_of(std::string_view part, std::string_view text) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

std::string usage_error(const std::function<void()>& action) {
  try {
    action();
  } catch (const UsageError& error) {
    return error.what();
  }
  return "(accepted)";
}

TempDir::TempDir() {
  auto name = (std::filesystem::temp_directory_path() / "dell2mqtt-XXXXXX").string();
  if (!mkdtemp(name.data())) throw std::runtime_error("can't make a temporary folder");
  path_ = name;
}

TempDir::~TempDir() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TempDir::write(const std::string& name, std::string_view text) const {
  std::filesystem::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << text;
  return path_ / name;
}

}  // namespace dell2mqtt::test
