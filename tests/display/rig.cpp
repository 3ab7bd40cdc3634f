#include "display/rig.hpp"

#include "dell2mqtt/display/json.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::display {
namespace {

catalog::Catalog& shared_catalog() {
  static catalog::Catalog catalog;
  return catalog;
}

Options completed(Options options, const catalog::Model& model) {
  options.baud = model.baud;
  options.silent_standby = options.silent_standby || model.silent_standby;
  options.catalog = &shared_catalog();
  return options;
}

}  // namespace

Rig::Rig(const RigSetup& setup)
    : model(shared_catalog().get(setup.model)),
      simulated(setup.true_model.empty() ? model : shared_catalog().get(setup.true_model),
                {setup.on, kWarmUp, kCoolDown}, model.baud, setup.seed),
      display({&model, setup.source_names, setup.allow}, completed(setup.options, model), *this),
      is_networked_(setup.is_networked),
      mismatch_(setup.mismatch),
      delay_(setup.delay) {
  for (const auto& text : setup.faults) fault(text);
  if (!setup.starts) return;
  // Ends between two polls.
  advance(2500ms);
  clear();
}

bool Rig::step(Time limit) {
  const auto next =
      std::min({display.wake_at(), simulated.wake_at(), opens_at_, resumes_at_,
                on_step ? now_ + 50ms : kNever, under_way_.empty() ? kNever : under_way_.front().first});
  if (next > limit) return false;
  now_ = std::max(now_, next);
  if (now_ >= opens_at_) {
    opens_at_ = resumes_at_ = kNever;
    // A serial port drops what has come, and the rest of a reply may still follow.
    simulated.take_output(now_);
    if (is_networked_) simulated.disconnect();
    display.port_opened(now_, mismatch_);
  }
  if (now_ >= resumes_at_) {
    resumes_at_ = kNever;
    display.port_resumed(now_);
  }
  if (auto output = simulated.take_output(now_); !output.empty())
    under_way_.emplace_back(now_ + delay_, std::move(output));
  Bytes bytes;
  for (; !under_way_.empty() && under_way_.front().first <= now_; under_way_.pop_front())
    append(bytes, under_way_.front().second);
  if (!bytes.empty()) heard_ = now_;
  if (opens_at_ == kNever) display.received(bytes, now_);
  if (const auto call = on_step) call();
  return true;
}

void Rig::advance(Duration duration) {
  const auto end = now_ + duration;
  while (step(end)) {
  }
  now_ = std::max(now_, end);
}

void Rig::submit(std::optional<Command> command) {
  ++unanswered_;
  display.submit(std::move(command).value(), now_);
}

void Rig::set(const std::string& key, const std::string& payload) {
  submit(parse_set(display.store().unit(), key, payload));
}
void Rig::scene(const std::string& payload) { submit(parse_scene(display.store().unit(), payload)); }

Texts Rig::outcomes() {
  for (const auto limit = now_ + 2h; unanswered_ > 0 && step(limit);) {
  }
  EXPECT_EQ(unanswered_, 0U) << "commands have no result";
  return std::exchange(outcomes_, {});
}

std::string Rig::outcome_of(const std::string& key, const std::string& payload) {
  set(key, payload);
  return outcomes().at(0);
}

std::string Rig::outcome_of_scene(const std::string& payload) {
  scene(payload);
  return outcomes().at(0);
}

void Rig::replug() {
  unplug_for({});
  step(now_);
}

void Rig::unplug_for(Duration duration) {
  display.port_failed("unplugged", now_);
  opens_at_ = now_ + duration;
  resumes_at_ = kNever;
}

void Rig::reconfigure(const Options& options, const std::set<std::string>& allow) {
  display.reconfigure({&model, {}, allow}, completed(options, model), now_);
}

void Rig::replace() {
  const auto unit = display.store().unit();
  const auto options = display.options();
  auto handover = display.stop("its configuration has changed", now_);
  std::destroy_at(&display);
  Listener& listener = *this;
  std::construct_at(&display, catalog::Unit{&model, unit.source_names, unit.allow}, options, listener,
                    std::move(handover));
  opens_at_ = now_;
  resumes_at_ = kNever;
}

void Rig::interrupt(Duration duration) {
  if (opens_at_ != kNever) return;
  simulated.disconnect();
  resumes_at_ = now_ + duration;
  display.port_interrupted();
}

bool Rig::reconnect() {
  if (!is_networked_) return false;
  ++reconnections;
  resumes_at_ = now_ + 100ms;
  return true;
}

void Rig::by_remote(const std::string& key, const catalog::Value& value) {
  auto& device = simulated.device();
  device.set(*device.model().find(key), value, now_);
}

std::string Rig::real(const std::string& key) {
  const auto& device = simulated.device();
  return catalog::to_text(device.value(*device.model().find(key)));
}

Texts Rig::requests() const {
  Texts texts;
  for (const auto& item : sent) texts.push_back(item.request);
  return texts;
}

Texts Rig::writes() const {
  Texts texts;
  for (const auto& item : sent) {
    if (item.is_write) texts.push_back(item.request);
  }
  return texts;
}

Texts Rig::published(const std::string& key) const {
  Texts payloads;
  for (const auto& event : events) {
    if (event.starts_with(key + '=')) payloads.push_back(event.substr(key.size() + 1));
  }
  return payloads;
}

void Rig::clear() {
  sent.clear();
  events.clear();
  log.clear();
  results.clear();
}

void Rig::send(ByteView frame) {
  EXPECT_EQ(std::min(opens_at_, resumes_at_), kNever) << "a request goes to a closed port";
  Bytes rest(frame.begin(), frame.end());
  const auto request = protocol::codec_for(model).take_request(rest).value_or(protocol::Request());
  const auto reads = [&](const catalog::Setting& setting) {
    return setting.read && setting.read->code == request.code;
  };
  const bool is_write =
      request.crc ? std::ranges::none_of(model.settings, reads) : request.access == protocol::Access::Write;
  Bytes bytes{request.code};
  append(bytes, request.data);
  sent.push_back({now_, to_hex(bytes), is_write, {frame.begin(), frame.end()}, heard_});
  simulated.receive(frame, now_);
}

void Rig::reopen_port() {
  ++reopenings;
  opens_at_ = now_ + 5s;
  resumes_at_ = kNever;
}

void Rig::publish_value(const catalog::Setting& setting) {
  events.push_back(setting.key + '=' + state(setting.key));
}

void Rig::publish_state() {
  events.emplace_back("state");
  last_state = to_json(state_of(display.store()));
}

void Rig::publish_result(const Result& result) {
  if (result.envelope.transaction == R"("verify")") return;
  EXPECT_GT(unanswered_--, 0U) << "a result for no command";
  events.emplace_back("result");
  results.push_back(result);
  const auto* status = result.superseded ? "superseded" : "ok";
  outcomes_.emplace_back(result.failure ? to_string(result.failure->code) : status);
}

}  // namespace dell2mqtt::display
