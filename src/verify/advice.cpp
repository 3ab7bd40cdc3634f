#include "dell2mqtt/verify/advice.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::verify {
namespace {

using catalog::Model;
using protocol::Answer;
using report::Verdict;

/// Nothing, if the run didn't show it.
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
