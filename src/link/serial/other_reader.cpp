#include "link/serial/other_reader.hpp"

#include <sys/inotify.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/basic_stream_descriptor.hpp>
#include <fmt/core.h>

namespace dell2mqtt::link {
namespace {

constexpr Duration kReviewPause = 100ms;
/// The pause between reviews while another program is reported, so that we notice when it goes.
constexpr Duration kFollowUpPause = 1s;
constexpr Duration kSettingsPause = 10s;
/// A search for the program's name goes through all of /proc, so one that fails is repeated ever less often.
constexpr Duration kLongestSearchPause = 60s;
/// How long proof lasts. It lasts longer if we know the process, since we then also see it end.
constexpr Duration kUnnamedProofLife = 15s;
constexpr Duration kNamedProofLife = 60s;
/// After this many of our own reads with no call of look(), the port works, and we stop watching it.
constexpr int kWatchedReads = 256;

/// A program that keeps restarting is named without its process id, or each restart would be logged.
std::string name_program(const std::optional<Program>& program, bool has_restarted) {
  if (!program) return {};
  return has_restarted ? fmt::format(": {} (it starts again when it ends)", program->name)
                       : fmt::format(": {} (process {})", program->name, program->process);
}

std::string describe_sharing(bool reads, const std::string& who) {
  return fmt::format(
      "another program {}{}; stop it, or on a Raspberry Pi turn the serial login console off with "
      "raspi-config",
      reads ? "reads this port and takes the replies" : "has changed this port's settings", who);
}

}  // namespace

/// One for the whole loop, since a user may have only 128.
class ReadWatch::Inotify : public boost::asio::io_context::service {
 public:
  static constexpr int kNoWatch = -1;
  static inline boost::asio::io_context::id id;

  explicit Inotify(boost::asio::io_context& context) : service(context) {}

  int add(int descriptor, std::function<void()> on_read) {
    if (!events_) open();
    if (!events_) return kNoWatch;
    // By its descriptor, since its name may lead elsewhere by now, or through a file system that is stuck.
    const auto path = "/proc/self/fd/" + std::to_string(descriptor);
    const int watch = inotify_add_watch(events_->native_handle(), path.c_str(), IN_ACCESS);
    if (watch != kNoWatch) handlers_[watch] = std::move(on_read);
    return watch;
  }

  void remove(int watch) {
    if (handlers_.erase(watch) > 0) inotify_rm_watch(events_->native_handle(), watch);
  }

  /// Reports the reads so far, but for those of one watch.
  void report(int except = kNoWatch) {
    // A file's events have no name after them, and so are all of one size.
    std::array<char, 64 * sizeof(inotify_event)> bytes{};
    for (auto size = std::ssize(bytes); events_ && size == std::ssize(bytes);) {
      size = read(events_->native_handle(), bytes.data(), bytes.size());
      for (auto* at = bytes.data(); at - bytes.data() < size; at += sizeof(inotify_event)) {
        inotify_event event{};
        std::memcpy(&event, at, sizeof event);
        const auto handler = handlers_.find(event.wd);
        if ((event.mask & IN_ACCESS) && event.wd != except && handler != handlers_.end()) handler->second();
      }
    }
  }

 private:
  void open() {
    const int descriptor = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (descriptor < 0) return;
    events_.emplace(get_io_context(), descriptor);
    await_events();
  }

  void await_events() {
    events_->async_wait(boost::asio::posix::descriptor_base::wait_read,
                        [this](const boost::system::error_code& error) {
                          if (error) return;
                          report();
                          await_events();
                        });
  }

  void shutdown() override { events_.reset(); }

  std::optional<boost::asio::posix::basic_stream_descriptor<boost::asio::io_context::executor_type>> events_;
  std::map<int, std::function<void()>> handlers_;
};

ReadWatch::ReadWatch(loop::Loop& loop, int descriptor, std::function<void()> on_read)
    : inotify_(boost::asio::use_service<Inotify>(loop.context())),
      id_(inotify_.add(descriptor, std::move(on_read))) {}

ReadWatch::~ReadWatch() { inotify_.remove(id_); }

void ReadWatch::before_own_read() { inotify_.report(); }

void ReadWatch::after_own_read() { inotify_.report(id_); }

OtherReader::OtherReader(loop::Loop& loop, std::function<void(const std::string&)> changed)
    : loop_(loop), changed_(std::move(changed)), timer_(loop, [this] { review(); }) {}

void OtherReader::use(std::shared_ptr<SerialPort> port) {
  watch_.reset();
  job_.reset();
  timer_.cancel();
  port_ = std::move(port);
  if (!port_) return;
  next_review_ = next_settings_check_ = {};
  if (reads_to_watch_ > 0) watch();
  if (!cause_.empty() || has_read_) review_soon();
}

void OtherReader::look() {
  reads_to_watch_ = kWatchedReads;
  if (!port_) return;
  watch();
  // At once, since the caller may close the port next.
  if (port_->has_waiting_reader()) has_read_ = true;
  review_soon();
}

void OtherReader::before_own_read() {
  if (watch_) watch_->before_own_read();
}

void OtherReader::after_own_read() {
  if (!watch_) return;
  watch_->after_own_read();
  if (cause_.empty() && --reads_to_watch_ <= 0) watch_.reset();
}

void OtherReader::watch() {
  if (watch_) return;
  watch_.emplace(loop_, port_->descriptor(), [this] {
    has_read_ = true;
    if (cause_.empty()) review_soon();
  });
}

void OtherReader::review_soon() { timer_.at(std::max(Clock::now(), next_review_)); }

void OtherReader::review() {
  if (job_) return;
  const auto now = Clock::now();
  next_review_ = now + (cause_.empty() ? kReviewPause : kFollowUpPause);
  if (port_->has_waiting_reader()) has_read_ = true;
  // A display in silent standby ends here.
  if (!has_read_ && cause_.empty() && now < next_settings_check_) return;

  next_settings_check_ = now + kSettingsPause;
  const auto examine = [port = port_, known = program_, has_read = has_read_,
                        may_search = now >= next_search_]() mutable {
    const auto device = port->device();
    // The port can't be closed while it is held here.
    Findings findings{.has_other_settings = std::exchange(port, {})->has_other_settings()};
    findings.has_program_gone = known && !has_device(known->process, device);
    if (known && !findings.has_program_gone) {
      findings.program = known;
    } else if ((has_read || findings.has_other_settings) && (known || may_search)) {
      findings.program = find_reader(device);
    } else if (known) {
      // A login console ends at some of a display's bytes, and is started again.
      if (auto next = find_reader(device); next && next->name == known->name)
        findings.program = std::move(next);
    }
    return findings;
  };
  job_.emplace(loop_, examine,
               [this, has_read = has_read_](const Findings& findings) { conclude(has_read, findings); });
}

void OtherReader::conclude(bool has_read, const Findings& findings) {
  job_.reset();
  const auto now = Clock::now();
  if (findings.has_program_gone)
    has_restarted_ = findings.program && findings.program->name == program_->name;
  program_ = findings.program;
  if (has_read) {
    has_read_ = false;
    believed_until_ = now + (program_ ? kNamedProofLife : kUnnamedProofLife);
  }
  // The proof so far was of that program.
  if (findings.has_program_gone && !program_) believed_until_ = {};

  const bool reads = now < believed_until_;
  const bool is_shared = reads || findings.has_other_settings;
  if (is_shared) {
    timer_.after(kFollowUpPause);
    if (now >= next_search_) {
      search_pause_ = std::clamp(search_pause_ * 2, kReviewPause, kLongestSearchPause);
      next_search_ = now + search_pause_;
    }
  } else {
    program_.reset();
    has_restarted_ = false;
    search_pause_ = {};
    next_search_ = {};
  }
  if (has_read_ && !reads) review_soon();
  const auto cause = is_shared ? describe_sharing(reads, name_program(program_, has_restarted_)) : "";
  if (std::exchange(cause_, cause) != cause) changed_(cause);
}

}  // namespace dell2mqtt::link
