#include "verify/findings.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::verify {
namespace {

using catalog::Model;
using catalog::Setting;
using display::Code;
using protocol::Answer;
using report::Finding;
using report::Verdict;

Finding judge_data(const display::Store& store, const Setting& setting, const Bytes& data) {
  const auto value = catalog::decode(setting, data);
  if (setting.encoding == catalog::Encoding::Text) {
    const auto is_character = [](std::uint8_t byte) { return byte >= ' ' && byte <= '~'; };
    if (!catalog::is_known(value) || !std::all_of(data.begin(), std::ranges::find(data, 0), is_character)) {
      return {setting.key, Verdict::OutsideTable, {}, "its answer is no text"};
    }
  }
  if (setting.no_signal == catalog::to_number(setting, data)) {
    return {setting.key, Verdict::Read, {}, "there is no signal"};
  }
  if (!catalog::is_known(value))
    return {setting.key, Verdict::OutsideTable, {}, "it answers " + to_hex(data)};
  // The store holds back a total that has only just fallen.
  if (value != store.get(setting) && !setting.is_total())
    return {setting.key, Verdict::Unanswered, {}, "no two replies were alike"};
  return {setting.key, Verdict::Read, value};
}

/// Empty if the run didn't show it.
std::optional<bool> is_silent_in_standby(const Model& model, const report::Report& report,
                                         const Recorder& recorder) {
  const auto says_standby = [&](const Record& record) {
    if (!record.reads(model.status()) || !record.reply) return false;
    const auto status = catalog::to_text(catalog::decode(model.status(), record.reply->data));
    return status == "standby" || status == "off";
  };
  if (std::ranges::any_of(recorder.records(), says_standby)) return false;
  const bool was_switched = report.find(model.power().key)->verdict == Verdict::Written;
  const auto has_silence = [](const report::PowerChange& change) {
    return !change.to_on && change.ends_in == report::kSilent;
  };
  return was_switched && std::ranges::any_of(report.power_changes, has_silence) ? std::optional(true)
                                                                                : std::nullopt;
}

bool needs_early_firmware(const Model& model, const Recorder& recorder) {
  const auto is_early_reply = [&](const Record& record) {
    if (!record.request || record.reply != protocol::Reply()) return false;
    const auto answer_as = [&](bool early_firmware) {
      const auto parsed =
          protocol::codec_for(model.protocol, early_firmware).parse_reply(*record.request, record.received);
      return parsed ? parsed->reply.answer : Answer::Lost;
    };
    return answer_as(false) == Answer::Lost && answer_as(true) != Answer::Lost;
  };
  // One damaged checksum can look like the short one.
  return std::ranges::count_if(recorder.records(), is_early_reply) > 1;
}

std::vector<std::string> setting_lines(const Model& model, const report::Report& report,
                                       const Recorder& recorder) {
  std::vector<std::string> lines;
  std::set<std::string> dropped;
  for (const auto& setting : model.settings) {
    const auto& finding = *report.find(setting.key);
    const bool has_failed = finding.verdict == Verdict::Refused || finding.verdict == Verdict::Unanswered;
    if (!has_failed || catalog::is_known(finding.value) || setting.read == model.status().read) continue;
    const auto* reply = recorder.reply_to(setting);
    const bool is_unknown_read = reply && reply->answer == Answer::NotUnderstood;
    const bool can_do_without = setting.writable() && !setting.needs_read() && !setting.mask &&
                                std::ranges::all_of(setting.options, [&](const auto& option) {
                                  return setting.can_set(option.label);
                                });
    const bool is_kept = is_unknown_read && can_do_without;
    lines.push_back(
        fmt::format("  {}: {}  # {}", setting.key, is_kept ? "{read: null}" : "null", finding.note));
    if (!is_kept) dropped.insert(setting.key);
  }
  for (const auto& setting : model.settings) {
    if (dropped.contains(setting.changes))
      lines.push_back(fmt::format("  {}: {{changes: null}}", setting.key));
  }
  if (!lines.empty()) lines.insert(lines.begin(), "settings:");
  return lines;
}

}  // namespace

Finding judge_read(const display::Display& display, const Setting& setting, const protocol::Reply* reply) {
  const auto finding = [&](Verdict verdict, const char* note) {
    return Finding{setting.key, verdict, {}, note};
  };
  if (!setting.read) return finding(Verdict::Skipped, "the model has no read for it");
  if (!reply) return finding(Verdict::Skipped, "it wasn't asked");
  if (reply->answer == Answer::Done) return judge_data(display.store(), setting, reply->data);
  if (!display.is_on() && setting.read != display.store().unit().model->status().read) {
    return finding(Verdict::Skipped, "it needs the display on");
  }
  if (reply->answer == Answer::Lost) return finding(Verdict::Unanswered, "no reply to the read");
  return finding(Verdict::Refused, reply->answer == Answer::Refused
                                       ? "the read is refused, perhaps only with this source or mode"
                                       : "it doesn't know the read");
}

void judge_write(Finding& finding, const display::Result& result) {
  const auto set = [&](Verdict verdict, const char* note) {
    finding = {finding.key, verdict, finding.value, note};
  };
  if (!result.failure) {
    set(Verdict::Written, "");
  } else if (result.failure->code == Code::Refused) {
    set(Verdict::Refused, "the write is refused, perhaps only with this source or mode");
  } else if (result.failure->code == Code::NotApplied) {
    set(Verdict::NotApplied, "the write is acknowledged, and the value stays");
  } else if (result.failure->code == Code::Timeout) {
    set(Verdict::Unanswered, "no reply to the write, and no new value");
  } else {
    finding.note = "the display went off or offline during the write";
  }
}

std::string describe_problem(const display::Display& display) {
  using Cause = display::OfflineReason::Cause;
  if (display.is_on()) return {};
  if (!display.is_online()) {
    const auto& [cause, reason] = display.offline_reason();
    if (cause == Cause::Identity) return "another unit answers than the configured one";
    if (cause == Cause::OtherReader) return "another program reads the port";
    return cause == Cause::Port ? "the port can't be used" : reason;
  }
  const auto& status = display.store().get(display.store().unit().model->status());
  if (!catalog::is_known(status)) return "the display doesn't say whether it is on";
  return "the display isn't on, so most settings can't be read; switch it on, or add --power";
}

bool has_example_values(const catalog::Model& model, const std::vector<Finding>& findings) {
  bool has_counter = false;
  bool all_are = true;
  for (const auto& finding : findings) {
    const auto& setting = *model.find(finding.key);
    if (!catalog::is_known(finding.value) || setting.read == model.status().read) continue;
    const bool is_example = finding.value == catalog::example_value(model, setting);
    if (is_example && setting.key == catalog::kSerialNumber) return true;
    has_counter = has_counter || !setting.state_class.empty();
    all_are = all_are && is_example;
  }
  return has_counter && all_are;
}

report::Advice advise(const Model& model, const report::Report& report, const Recorder& recorder,
                      bool silent_standby) {
  // That explains whatever else failed.
  if (!report.other_model.empty()) return {{"model: " + report.other_model}};

  report::Advice advice{.model_file = setting_lines(model, report, recorder)};
  if (needs_early_firmware(model, recorder))
    advice.model_file.insert(advice.model_file.begin(), "early_firmware: true");
  if (is_silent_in_standby(model, report, recorder) == !silent_standby) {
    advice.configuration.push_back(fmt::format("silent_standby: {}", !silent_standby));
  }
  return advice;
}

}  // namespace dell2mqtt::verify
