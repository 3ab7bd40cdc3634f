#pragma once

#include <functional>
#include <list>
#include <memory>
#include <string>
#include <vector>

#include "dell2mqtt/bridge/display_runner.hpp"
#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/verify/verifier.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// How each display's last run of `verify` ended.
class Reports {
 public:
  /// For all together. Past that the oldest go.
  static constexpr std::size_t kMostBytes = 4UL * 1024 * 1024;

  struct Outcome {
    std::string display;
    std::string problem{};
    std::string summary{};
    std::vector<std::string> advice{};  ///< Lines for the configuration.
    std::shared_ptr<const std::string> report{};
    std::vector<report::Difference> not_put_back{};
    std::vector<std::string> not_working{};  ///< Keys.
  };

  void add(Outcome outcome);
  const Outcome* find(const std::string& display) const;
  void forget_unless(const std::function<bool(const std::string& display)>& exists);

 private:
  std::list<Outcome> outcomes_;  ///< The oldest first.
};

/// `verify` on a running display. There is one at a time.
class Verification {
 public:
  explicit Verification(loop::Loop& loop) : loop_(loop), timer_(loop, [this] { tick(); }) {}
  ~Verification() { abort(); }
  Verification(const Verification&) = delete;
  Verification& operator=(const Verification&) = delete;

  /// `body` may set "write" and "power".
  Response start(bridge::DisplayRunner& runner, std::string_view body);
  /// It stops once all is put back.
  Response interrupt(const std::string& id);
  Response progress(const std::string& id) const;
  Response report(const std::string& id) const;
  bool is_running() const { return verifier_.has_value(); }
  Reports& reports() { return reports_; }

  /// A run has begun or ended on the display with this id.
  std::function<void(const std::string& id)> on_change;
  std::function<void(const Reports::Outcome& outcome)> on_end;

  /// The display is about to be destroyed, after it has had its chance to be put back.
  void forget(const bridge::DisplayRunner& runner);

 private:
  void tick();
  void abort();
  void finish();

  loop::Loop& loop_;
  std::string id_;
  bridge::DisplayRunner* runner_ = nullptr;  ///< While it runs.
  std::optional<verify::Verifier> verifier_;
  std::optional<loop::Job> mark_search_;
  bool is_simulator_ = false;
  loop::Timer timer_;
  std::string progress_;
  Reports reports_;
};

}  // namespace dell2mqtt::web
