#include "link/serial/processes.hpp"

#include <fcntl.h>
#include <linux/major.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <mutex>
#include <sstream>
#include <thread>
#include <vector>

#include <fmt/core.h>

#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::link {
namespace {

using std::filesystem::path;

/// /proc shows what a process waits for only while it sleeps. A reader has just been woken by our bytes, so
/// we look several times.
constexpr int kSamples = 4;
constexpr Duration kSamplePause = 25ms;
/// The minor number of /dev/ptmx, which a pty's master is.
constexpr unsigned kPtmxMinor = 2;

/// How sure we can be that a process is the one that reads, from least to most. One that is awake shows
/// nothing yet.
enum class Evidence { IsAwake, None, AwaitsInput, IsItsTerminal, IsInRead };

struct Holder {
  Program program{};
  std::vector<int> descriptors{};  ///< Those that can be read from.
  bool is_its_terminal = false;
  bool has_master = false;                ///< It is the pty's far end, as a simulator or socat is.
  Evidence evidence = Evidence::IsAwake;  ///< The strongest in any sample.
};

/// Empty if the process has gone or is another user's.
std::string read_proc_file(const path& file) {
  const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return {};
  std::array<char, 512> text{};
  const auto size = read(descriptor, text.data(), text.size());
  close(descriptor);
  return {text.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
}

/// The entries that are numbers.
std::vector<int> numbers_in(const path& folder) {
  std::vector<int> numbers;
  for (const auto& entry : entries_of(folder)) {
    const auto name = entry.filename().string();
    if (name.find_first_not_of("0123456789") == std::string::npos) numbers.push_back(std::stoi(name));
  }
  return numbers;
}

path folder_of(pid_t process) { return fmt::format("/proc/{}", process); }

/// The character device behind an entry of /proc/*/fd, if it is open for reading, or else 0.
dev_t readable_device(const path& entry) {
  // Only a name in /dev is followed, since any other may be on a file system that is stuck.
  std::error_code ignored;
  if (!std::filesystem::read_symlink(entry, ignored).string().starts_with("/dev/")) return 0;
  struct stat status{};
  if (lstat(entry.c_str(), &status) != 0 || (status.st_mode & S_IRUSR) == 0) return 0;
  return stat(entry.c_str(), &status) == 0 && S_ISCHR(status.st_mode) ? status.st_rdev : 0;
}

/// The slave of the master that an entry of /proc/*/fdinfo describes, or else 0.
dev_t slave_of(const path& entry) {
  constexpr std::string_view kKey = "tty-index:";
  const auto text = read_proc_file(entry);
  const auto at = text.find(kKey);
  if (at == std::string::npos) return 0;
  return makedev(UNIX98_PTY_SLAVE_MAJOR, std::strtoul(text.c_str() + at + kKey.size(), nullptr, 10));
}

/// What one process has of each device.
std::map<dev_t, Holder> devices_of(pid_t process) {
  const auto folder = folder_of(process);
  // "412 (name) state parent group session terminal ...", where the name may hold anything.
  const auto status = read_proc_file(folder / "stat");
  const auto start = status.find('(');
  const auto end = status.rfind(')');
  if (start == std::string::npos || end == std::string::npos) return {};
  std::string skipped;
  pid_t session = 0;
  int terminal = 0;
  std::istringstream(status.substr(end + 1)) >> skipped >> skipped >> skipped >> session >> terminal;

  std::map<dev_t, Holder> devices;
  if (session == process) devices[static_cast<unsigned>(terminal)].is_its_terminal = true;
  for (const int descriptor : numbers_in(folder / "fd")) {
    const auto device = readable_device(folder / "fd" / std::to_string(descriptor));
    if (device == makedev(TTYAUX_MAJOR, kPtmxMinor)) {
      devices[slave_of(folder / "fdinfo" / std::to_string(descriptor))].has_master = true;
    } else {
      devices[device].descriptors.push_back(descriptor);
    }
  }
  devices.erase(0);
  const Program program{process, printable(status.substr(start + 1, end - start - 1))};
  for (auto& [device, holder] : devices) holder.program = program;
  return devices;
}

std::vector<Holder> holders_of(dev_t device) {
  struct Survey {
    std::mutex mutex;
    Time began;
    std::map<dev_t, std::vector<Holder>> holders;
  };
  // Never destroyed, since a worker may outlast the program's end.
  static auto* const survey = new Survey;
  // Those who ask during one survey share the next.
  const auto asked = Clock::now();
  const std::lock_guard lock(survey->mutex);
  if (survey->began < asked) {
    survey->began = Clock::now();
    survey->holders.clear();
    for (const pid_t process : numbers_in("/proc")) {
      if (process == getpid()) continue;
      for (auto& [held, holder] : devices_of(process)) survey->holders[held].push_back(std::move(holder));
    }
  }
  return survey->holders[device];
}

Evidence evidence_of_thread(const path& folder, const Holder& holder) {
  const auto call = read_proc_file(folder / "syscall");
  const auto reads = [&](int descriptor) {
    return call.starts_with(fmt::format("{} {:#x} ", SYS_read, descriptor));
  };
  if (std::ranges::any_of(holder.descriptors, reads)) return Evidence::IsInRead;
  // The call may be hidden where the kernel's function that it sleeps in isn't.
  const auto function = read_proc_file(folder / "wchan");
  const auto is_in = [&](const char* part) { return function.find(part) != std::string::npos; };
  const bool awaits_input = is_in("poll") || is_in("select") || (call.empty() && is_in("wait_woken"));
  if (awaits_input) return Evidence::AwaitsInput;
  const auto status = read_proc_file(folder / "stat");
  const bool is_asleep = status.find(") S ") != std::string::npos && !call.starts_with("running");
  return is_asleep ? Evidence::None : Evidence::IsAwake;
}

Evidence evidence_of(const Holder& holder) {
  auto evidence = holder.is_its_terminal ? Evidence::IsItsTerminal : Evidence::IsAwake;
  if (holder.descriptors.empty()) return std::max(evidence, Evidence::None);
  const auto threads = folder_of(holder.program.process) / "task";
  for (const int thread : numbers_in(threads)) {
    evidence = std::max(evidence, evidence_of_thread(threads / std::to_string(thread), holder));
  }
  return holder.has_master && evidence != Evidence::IsInRead ? Evidence::None : evidence;
}

/// Nothing if another holder is as likely, or may be.
std::optional<Program> likeliest_of(const std::vector<Holder>& holders) {
  const auto best = std::ranges::max_element(holders, {}, &Holder::evidence);
  if (best == holders.end() || best->evidence <= Evidence::None) return std::nullopt;
  const auto count = [&](Evidence evidence) {
    return std::ranges::count(holders, evidence, &Holder::evidence);
  };
  const auto rivals =
      count(best->evidence) - 1 + (best->evidence == Evidence::AwaitsInput ? count(Evidence::IsAwake) : 0);
  return rivals == 0 || best->evidence == Evidence::IsInRead ? std::optional(best->program) : std::nullopt;
}

}  // namespace

std::optional<Program> find_reader(dev_t device) {
  auto holders = holders_of(device);
  const bool has_choice = std::ranges::count(holders, false, &Holder::has_master) > 1;
  for (int sample = 1;; ++sample) {
    for (auto& holder : holders) holder.evidence = std::max(holder.evidence, evidence_of(holder));
    auto reader = likeliest_of(holders);
    // The next sample may catch another holder as it waits.
    const bool is_sure =
        reader && (!has_choice || std::ranges::count(holders, Evidence::IsInRead, &Holder::evidence) > 0);
    if (is_sure || sample == kSamples || std::ranges::all_of(holders, &Holder::has_master)) return reader;
    std::this_thread::sleep_for(kSamplePause);
  }
}

bool has_device(pid_t process, dev_t device) { return devices_of(process).contains(device); }

}  // namespace dell2mqtt::link
