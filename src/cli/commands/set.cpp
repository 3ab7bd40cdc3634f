#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <iterator>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/remote/results.hpp"
#include "cli/support/direct_display.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::cli {
namespace {

using Assignments = std::map<std::string, std::string>;

Assignments parse_assignments(std::span<const std::string> words) {
  Assignments assignments;
  for (const auto& word : words) {
    const auto equals = word.find('=');
    // The argument isn't quoted, since it may be a secret that has lost its key.
    if (equals == std::string::npos) {
      throw UsageError(
          "each argument is KEY=VALUE, such as brightness=60 or menu=PRESS, in quotes if it has a space. "
          "Only one display or group may come first, and none with --port");
    }
    const auto key = word.substr(0, equals);
    const auto value = word.substr(equals + 1);
    if (trim(value).empty()) throw UsageError(printable(key) + " needs a value");
    if (!assignments.emplace(key, value).second) throw UsageError(printable(key) + " is given twice");
  }
  return assignments;
}

Json read_scene_file(const std::string& file) {
  const auto name = file == "-" ? "the standard input" : file;
  const auto text = file == "-" ? decode_text(std::string(std::istreambuf_iterator(std::cin), {}), name)
                                : read_text_file(file);
  if (trim(text).empty()) throw UsageError(name + " is empty, so nothing was sent");
  auto scene = Json::parse(text, nullptr, false);
  if (!scene.is_object() || std::ranges::any_of(scene, &Json::is_structured))
    throw UsageError(
        name +
        R"( must hold one JSON object of settings, such as {"brightness": 60}, as "get --json" prints it)");
  scene.erase("transaction");
  return scene;
}

/// What is typed wins over the file.
Json scene_of(const Assignments& typed, const std::string& file) {
  auto scene = file.empty() ? Json::object() : read_scene_file(file);
  for (const auto& [key, value] : typed) scene[key] = value;
  if (!std::ranges::all_of(scene, &Json::is_null)) return scene;
  throw UsageError(file.empty() ? "say what to set, such as power=ON, or give --file"
                                : "none of the file's values is known, so nothing was sent");
}

display::Command accepted(std::optional<display::Command> command) {
  if (command->rejection) throw UsageError(command->rejection->message);
  return std::move(*command);
}

display::Command command_for(const catalog::Unit& unit, const SetOptions& options) {
  const auto typed = parse_assignments(options.words);
  // Each is checked by itself first, since a scene passes over read-only keys and has no raw.
  for (const auto& [key, value] : typed) {
    auto alone = accepted(display::parse_set(unit, key, value));
    if (key == "raw" && typed.size() == 1 && options.file.empty()) return alone;
    if (key == "raw") throw UsageError("raw goes by itself");
  }
  return accepted(display::parse_scene(unit, dump(scene_of(typed, options.file))));
}

void set_on_port(const config::Flags& flags, const SetOptions& options) {
  const auto config = configure(flags);
  auto command = command_for(config.displays.front().unit, options);

  loop::Loop loop;
  const auto result = DirectDisplay(loop, config.displays.front()).write(std::move(command));
  say(display::to_json(result));
  if (result.failure) throw std::runtime_error(result.failure->message);
}

/// A group's members pass over a key that they lack, and any display over one that it can only read. So a
/// slip would pass for a success.
void check_keys(const std::string& target, const std::vector<RemoteDisplay>& displays,
                const Assignments& typed, const Json& scene) {
  if (typed.contains("raw"))
    throw UsageError("raw works only with --port, or on the display's topic raw/set");
  if (!std::ranges::all_of(displays, &RemoteDisplay::has_info)) return;
  bool sets_any = false;
  for (const auto& [key, value] : scene.get_ref<const Json::object_t&>()) {
    const auto is_taken = [&key = key](const RemoteDisplay& display) { return display.takes(key); };
    const auto is_set = [&key = key](const RemoteDisplay& display) {
      return display.find(key) ? !display.find(key)->is_reading() : display.takes(key);
    };
    if (value.is_null()) continue;
    if (std::ranges::any_of(displays, is_set)) {
      sets_any = true;
    } else if (typed.contains(key)) {
      throw UsageError(std::ranges::any_of(displays, is_taken) ? key + " can only be read"
                                                               : unknown_key(target, displays, key));
    } else if (displays.front().id != target && std::ranges::none_of(displays, is_taken)) {
      log::warn("no display of {} has {}, so that is left out", target, printable(key));
    }
  }
  if (!sets_any) throw UsageError(fmt::format("the file has nothing that can be set on {}", target));
}

/// Prints a line for each display as its result comes, and on a terminal whom it is waiting for.
class ResultPrinter : public ResultListener {
 public:
  explicit ResultPrinter(Format format) : format_(format) {}

  void finished(const std::string& id, const Json& result) override {
    waiting_for({});
    results_[id] = result;
    const auto status = result.value("status", "");
    auto outcome = status == "skipped" ? "skipped: it has none of these settings" : status;
    if (status == "error") outcome = "failed: " + result.value("error", "");
    if (status == "superseded") outcome = "failed: a newer command has taken this one's place";
    if (status == "ok" && result.contains("replaced"))
      outcome =
          "failed: a newer command has changed " + join(result["replaced"].get<std::vector<std::string>>());
    if (outcome.starts_with("failed")) failed_.insert(id);
    if (format_ == Format::Text) say(id + ": " + printable(outcome, 1000));
  }

  void waiting_for(const std::vector<std::string>& ids) override {
    if (!is_on_terminal_) return;
    // A line that wraps couldn't be rubbed out.
    auto line = ids.empty() ? "" : printable(fmt::format("waiting for {}: {}", ids.size(), join(ids)), 72);
    if (line == shown_) return;
    fmt::print(stderr, "\r\x1B[K{}", line);
    shown_ = std::move(line);
  }

  void conclude() const {
    if (format_ == Format::Json) say(dump(results_));
    if (failed_.empty()) return;
    throw std::runtime_error(fmt::format("{} of {} failed: {}", failed_.size(), results_.size(),
                                         join({failed_.begin(), failed_.end()})));
  }

 private:
  Format format_;
  bool is_on_terminal_ = isatty(STDERR_FILENO) == 1;
  std::string shown_;
  std::map<std::string, Json> results_;
  std::set<std::string> failed_;
};

void set_through_broker(const config::Flags& flags, const SetOptions& options, Format format) {
  if (options.words.empty() || options.words.front().empty() ||
      options.words.front().find('=') != std::string::npos)
    throw UsageError(
        "name a display or a group first, as in: dell2mqtt set cinema power=ON. With no bridge, give --port "
        "and --model");
  const auto timeout = parse_duration(options.timeout);
  if (!timeout || *timeout == Duration())
    throw UsageError("--timeout takes a time above 0, such as 30 or 2min");
  const auto& target = options.words.front();
  const auto typed = parse_assignments(std::span(options.words).subspan(1));
  const auto scene = scene_of(typed, options.file);

  Roster roster(flags);
  const auto displays = roster.find(target);
  check_keys(target, displays, typed, scene);
  ResultPrinter printer(format);
  send_and_wait(roster, target, displays, scene, *timeout, printer);
  printer.conclude();
}

}  // namespace

int set(const config::Flags& flags, const SetOptions& options, Format format) {
  if (flags.port.empty()) {
    set_through_broker(flags, options, format);
  } else {
    set_on_port(flags, options);
  }
  return 0;
}

}  // namespace dell2mqtt::cli
