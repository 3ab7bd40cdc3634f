#pragma once

#include "dell2mqtt/bridge/display_runner.hpp"
#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/verify/verifier.hpp"
#include "dell2mqtt/web/http.hpp"
#include "dell2mqtt/web/reports.hpp"

namespace dell2mqtt::web {

/// `verify` on a running display. There is one at a time.
class Verification {
 public:
  explicit Verification(loop::Loop& loop) : loop_(loop), timer_(loop, [this] { tick(); }) {}
  ~Verification() { abort(); }
  Verification(const Verification&) = delete;
  Verification& operator=(const Verification&) = delete;

  /// `body` may set "write" and "power".
  Response start(bridge::DisplayRunner& session, std::string_view body);
  /// It stops once all is put back.
  Response interrupt(const std::string& id);
  Response progress(const std::string& id) const;
  Response report(const std::string& id) const;
  Reports& reports() { return reports_; }

  /// A run has begun or ended on the display with this id.
  std::function<void(const std::string& id)> on_change;

  /// The display is about to be destroyed, after it has had its chance to be put back.
  void forget(const bridge::DisplayRunner& session);

 private:
  void tick();
  void abort();
  void finish();

  loop::Loop& loop_;
  std::string id_;
  bridge::DisplayRunner* session_ = nullptr;  ///< While it runs.
  std::optional<verify::Verifier> verifier_;
  std::optional<loop::Job> mark_search_;
  bool is_simulator_ = false;
  loop::Timer timer_;
  std::string progress_;
  Reports reports_;
};

}  // namespace dell2mqtt::web
