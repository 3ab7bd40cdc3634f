#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <vector>

#include <mqtt/iaction_listener.h>

#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::mqtt {

struct Completion {
  std::uintptr_t id;  ///< The context that the request was made with.
  int refusal;        ///< The broker's reason code, or 0.
  bool was_cut_off;   ///< The connection ended first.
};

/// Hears from Paho's threads which requests are over. It wakes the loop only when all the expected ones are,
/// since waking it for each would cost more than sending them does.
class Completions : public ::mqtt::iaction_listener, public std::enable_shared_from_this<Completions> {
 public:
  using Handler = std::function<void(const std::vector<Completion>&)>;

  Completions(loop::Mailbox mailbox, Handler handler);

  /// Call it before the request is made, unless others shouldn't wait for it.
  void expect(std::uintptr_t id);
  void forget_all();
  /// Those that are over so far, which the handler then won't get.
  std::vector<Completion> take();

 private:
  void on_success(const ::mqtt::token& token) override;
  void on_failure(const ::mqtt::token& token) override;
  void add(const ::mqtt::token& token, bool has_failed);

  loop::Mailbox mailbox_;
  Handler handler_;
  std::mutex mutex_;
  std::set<std::uintptr_t> open_;
  std::vector<Completion> items_;
};

}  // namespace dell2mqtt::mqtt
