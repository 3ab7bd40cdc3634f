#include "dell2mqtt/bridge/probe.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/display_runner.hpp"
#include "dell2mqtt/link/ports.hpp"

namespace dell2mqtt::bridge {
namespace {

using catalog::Model;
using catalog::Setting;
using Lines = std::vector<std::string>;

constexpr std::string_view kGeneric = "generic-";
constexpr Duration kRetryPause = 500ms;
constexpr int kMostRetries = 4;

bool is_asked(const Setting& setting) {
  return setting.key == "status" || setting.poll == catalog::Poll::Once;
}

/// Its generic model, or else the first that has it.
std::string model_to_try(catalog::Catalog& catalog, const std::string& protocol) {
  const auto ids = catalog.ids();
  auto generic = std::string(kGeneric) + protocol;
  if (std::ranges::count(ids, generic) > 0) return generic;
  return *std::ranges::find(ids, protocol,
                            [&](const std::string& id) { return to_string(catalog.get(id).protocol); });
}

/// A late MP projector answers as the newer ones do, and only such a one has their phases.
std::vector<std::string> models_like(catalog::Catalog& catalog, const Model& generic) {
  auto ids = catalog.ids();
  std::erase_if(ids, [&](const std::string& id) {
    const auto& model = catalog.outline(id);
    const bool is_late = generic.family == model.family && generic.status().option("cooling") &&
                         model.status().option("cooling");
    return id.starts_with(kGeneric) || (model.protocol != generic.protocol && !is_late);
  });
  return ids;
}

/// All but the configuration itself is a comment, so that the whole of it can be saved as the file.
Probe::Outcome describe_find(catalog::Catalog& catalog, const config::Display& display,
                             const display::Display& found) {
  const auto& store = found.store();
  const auto& tried = *display.unit.model;
  Probe::Outcome outcome{.id = to_string(tried.family)};
  Lines lines{fmt::format("# A Dell {} answers at {} baud.", name_with_family(tried), display.baud)};
  const Model* model = nullptr;
  for (const auto& setting : tried.settings) {
    const auto& value = store.get(setting);
    if (!is_asked(setting) || !catalog::is_known(value)) continue;
    lines.push_back(fmt::format("#   {}: {}", setting.key, catalog::to_text(value)));
    if (setting.key == catalog::kModelName) model = catalog.find_by_name(catalog::to_text(value));
    if (setting.key == catalog::kSerialNumber) outcome.serial_number = display::serial_number_in(value);
  }
  outcome.is_on = store.get(tried.status()) == catalog::Value("on");
  if (tried.find(catalog::kModelName) && !outcome.is_on) {
    lines.emplace_back(
        "# It isn't on, and may give other names or none in standby. Switch it on, and probe again.");
  }
  if (!model && tried.id.starts_with(kGeneric)) {
    lines.emplace_back(
        "# It gives no name that is in the catalogue. For all of its settings, put in its model if that is "
        "one of");
    outcome.other_models = models_like(catalog, tried);
    lines.push_back("#   " + join(outcome.other_models));
  }
  if (!model) model = &tried;

  auto port = display.port;
  if (port.scheme == link::Address::Scheme::Serial) port.location = link::lasting_name(port.location);
  outcome.model = model->id;
  outcome.port = link::to_string(port);
  lines.push_back(fmt::format("displays:\n  {}:\n    model: {}\n    port: {}", outcome.id, outcome.model,
                              dump(outcome.port)));
  if (!port.key.empty()) lines.emplace_back("    # encryption_key: left out; add it here");
  if (display.baud != model->baud) lines.push_back(fmt::format("    baud: {}", display.baud));
  if (found.learned_gap() > Duration())
    lines.push_back(fmt::format("    gap: {}", to_seconds(found.learned_gap())));
  if (!outcome.serial_number.empty()) lines.push_back("    serial_number: " + dump(outcome.serial_number));
  outcome.configuration = join(lines, "\n");
  return outcome;
}

std::string describe_silence(const link::Address& port, const std::string& findings) {
  return fmt::format(
      "nothing answers on {}, as a projector or as a monitor.\n{}"
      "An older projector must be on, since it is silent in standby, as other displays may be.{}",
      link::to_string(port),
      findings.empty() ? "Try the other cable: a crossed (null-modem) one in place of a straight one, or the "
                         "other way round.\n"
                       : findings,
      port.scheme == link::Address::Scheme::Esphome
          ? ""
          : " Check that a serial server is set to 19200 baud for a projector or 9600 for a monitor.");
}

}  // namespace

std::string name_with_family(const Model& model) {
  return model.id.starts_with(kGeneric) ? model.name
                                        : fmt::format("{} {}", model.name, to_string(model.family));
}

/// Reads what one model has to say of itself, and has the probe look again at each piece of news.
class Probe::Attempt : public DisplayRunner {
 public:
  Attempt(loop::Loop& loop, const config::Display& config, loop::Timer& review)
      : DisplayRunner(loop, config, {.baud = config.baud, .timeout = 500ms, .polls = false}),
        review_(review) {
    for (const auto& setting : config.unit.model->settings) {
      if (is_asked(setting)) get(setting);
    }
  }

 private:
  void went_offline(const std::string& /*reason*/) override { review_.after({}); }
  void publish_value(const Setting& /*setting*/) override { review_.after({}); }
  void publish_state() override { review_.after({}); }
  void publish_result(const display::Result& /*result*/) override {}
  void offline_reason_changed() override {}
  void publish_signal() override {}
  void options_changed() override {}

  loop::Timer& review_;
};

Probe::Probe(loop::Loop& loop, link::Address port, std::optional<unsigned> baud,
             std::shared_ptr<catalog::Catalog> catalog, std::function<void(const Outcome&)> done)
    : loop_(loop),
      port_(std::move(port)),
      baud_(baud),
      catalog_(std::move(catalog)),
      done_(std::move(done)),
      timer_(loop, [this] { review(); }),
      retry_(loop, [this] { try_next(); }) {
  try_next();
}

Probe::~Probe() {
  if (attempt_) attempt_->stop({});
}

// The MP protocol takes the newer projectors' replies too, so the order matters.
void Probe::try_next() {
  const auto& model =
      built_in_.get(model_to_try(built_in_, catalog::words<catalog::Protocol>().at(tried_++)));
  const config::Display config{
      .id = model.id, .unit = {&model}, .port = port_, .baud = baud_.value_or(model.baud)};
  attempt_ = std::make_unique<Attempt>(loop_, config, timer_);
}

void Probe::review() {
  if (!attempt_ || attempt_->display().is_getting()) return;
  const auto& display = attempt_->display();
  const auto& [cause, reason] = display.offline_reason();
  if (display.counters().outages == 0) {
    finish(describe_find(*catalog_, attempt_->config(), display));
  } else if (may_have_met_own_connection() && retries_++ < kMostRetries) {
    attempt_.reset();
    --tried_;
    retry_.after(kRetryPause);
  } else if (display.counters().lost_replies == 0 || cause == display::OfflineReason::Cause::OtherReader) {
    finish({fmt::format("{}: {}", link::to_string(port_), reason)});
  } else {
    if (cause != display::OfflineReason::Cause::Silence)
      findings_ +=
          fmt::format("As a Dell {}: {}.\n", name_with_family(*attempt_->config().unit.model), reason);
    if (tried_ < catalog::words<catalog::Protocol>().size()) {
      try_next();
    } else {
      finish({describe_silence(port_, findings_)});
    }
  }
}

/// A server that takes one client may see our next connection before the end of our last.
bool Probe::may_have_met_own_connection() const {
  return tried_ > 1 && port_.scheme != link::Address::Scheme::Serial &&
         attempt_->display().counters().lost_replies == 0;
}

void Probe::finish(const Outcome& outcome) {
  attempt_.reset();
  std::exchange(done_, {})(outcome);
}

}  // namespace dell2mqtt::bridge
