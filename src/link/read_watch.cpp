#include "dell2mqtt/link/read_watch.hpp"

#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <map>
#include <optional>
#include <string>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>

namespace dell2mqtt::link {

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

  std::optional<boost::asio::posix::stream_descriptor> events_;
  std::map<int, std::function<void()>> handlers_;
};

ReadWatch::ReadWatch(loop::Loop& loop, int descriptor, std::function<void()> on_read)
    : inotify_(boost::asio::use_service<Inotify>(loop.context())),
      id_(inotify_.add(descriptor, std::move(on_read))) {}

ReadWatch::~ReadWatch() { inotify_.remove(id_); }

void ReadWatch::before_own_read() { inotify_.report(); }

void ReadWatch::after_own_read() { inotify_.report(id_); }

}  // namespace dell2mqtt::link
