#pragma once

#include <functional>

#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::link {

/// Tells when another program gets bytes from a device, whoever's program it is. inotify reports every read
/// and doesn't say whose it was, so each of our own must be between the two calls.
class ReadWatch {
 public:
  /// `on_read` may be called from inside any watch's calls, and must destroy none. If the system has no
  /// watch to spare, it is never called.
  ReadWatch(loop::Loop& loop, int descriptor, std::function<void()> on_read);
  ~ReadWatch();
  ReadWatch(const ReadWatch&) = delete;
  ReadWatch& operator=(const ReadWatch&) = delete;

  void before_own_read();
  void after_own_read();

 private:
  class Inotify;
  Inotify& inotify_;
  int id_;
};

}  // namespace dell2mqtt::link
