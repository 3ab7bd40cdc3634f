#include "dell2mqtt/bridge/reloader.hpp"

#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::bridge {
namespace {

using config::EditError;

constexpr Duration kReadingTime = 5s;
/// Hashing a password takes seconds on a Raspberry Pi.
constexpr Duration kSavingTime = 20s;
constexpr std::size_t kMostTurns = 100;
constexpr auto kStuck =
    "the reload is stuck in reading the configuration or a file that it names; all runs on as it was, and "
    "later reloads wait for this one";

}  // namespace

Reloader::Reloader(loop::Loop& loop, Bridge& bridge, config::Flags flags, Check check)
    : loop_(loop), bridge_(bridge), flags_(std::move(flags)), check_(check), stuck_(loop, [this] {
        log::warn("{}", kStuck);
        set_fault(kStuck);
      }) {}

config::Flags Reloader::flags() const {
  auto flags = flags_;
  flags.config_file = bridge_.config().file;
  flags.needs_saved_file = bridge_.config().has_saved_file;
  return flags;
}

void Reloader::reload(Done done) {
  if (!done && turns_.size() > 1 && !turns_.back().edit) return;
  add({.done = std::move(done)});
}

void Reloader::save(config::Edit edit, Done done, std::function<void()> saved) {
  add({std::move(edit), std::move(done), std::move(saved)});
}

void Reloader::add(Turn turn) {
  if (turn.done && turns_.size() >= kMostTurns) {
    turn.done(
        EditError(EditError::Cause::Unwritable, "", "too many changes are waiting, so this one wasn't made"));
    return;
  }
  turns_.push_back(std::move(turn));
  if (!job_) begin();
}

void Reloader::begin() {
  auto edit = turns_.front().edit;
  const auto& running = bridge_.config();
  if (edit && (running.has_broker || !running.file.empty())) edit->bridge_id = running.topics.bridge_id;
  const auto read = [edit, check = check_, flags = flags(),
                     environment = config::process_environment()]() -> Reading {
    try {
      if (edit) return {config::save(*edit, flags, environment, check)};
      auto config = config::load_or_begin(flags, environment);
      check(config);
      return {std::move(config)};
    } catch (const EditError& error) {
      return {.error = error};
    } catch (const std::exception& error) {
      return {.error = EditError(EditError::Cause::FaultyFile, "", error.what())};
    }
  };
  stuck_.after(edit ? kSavingTime : kReadingTime);
  job_.emplace(loop_, read, [this](Reading reading) { finish(std::move(reading)); });
}

void Reloader::finish(Reading reading) {
  job_.reset();
  stuck_.cancel();
  const auto turn = std::move(turns_.front());
  turns_.pop_front();
  if (reading.config) {
    set_fault({});
    log::set_level(reading.config->log_level);
    if (turn.saved) turn.saved();
    bridge_.reload(std::move(*reading.config), [done = turn.done] {
      if (done) done(std::nullopt);
    });
  } else {
    if (!turn.edit) log::error("not reloaded, so all runs on as it was: {}", reading.error->what());
    if (!turn.edit || fault_ == kStuck) set_fault(turn.edit ? "" : reading.error->what());
    if (turn.done) turn.done(reading.error);
  }
  if (!job_ && !turns_.empty()) begin();
}

void Reloader::set_fault(std::string fault) {
  if (fault == fault_) return;
  fault_ = std::move(fault);
  if (on_fault) on_fault();
}

}  // namespace dell2mqtt::bridge
