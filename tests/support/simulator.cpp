#include "support/simulator.hpp"

#include <algorithm>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::test {
namespace {

bool has(const Words& words, const std::string& word) { return std::ranges::count(words, word) > 0; }

Words command(const std::string& model, Words options, const std::string& link) {
  options.insert(options.begin(), {"simulate", model});
  if (!has(options, "--quiet")) options.emplace_back("--trace");
  if (!has(options, "--tcp") && !has(options, "--link")) options.insert(options.end(), {"--link", link});
  if (!has(options, "--warm-up")) options.insert(options.end(), {"--warm-up", "1", "--cool-down", "0.5"});
  return program(options);
}

}  // namespace

Simulator::Simulator(const std::string& model, const Words& options)
    : process_(command(model, options, folder_ / "port")) {
  const auto count = std::ranges::find(options, "--count");
  const auto wanted = count == options.end() ? 1 : std::stoul(count[1]);
  if (!eventually([&] { return lines().size() >= wanted || !process_.is_running(); }) ||
      !process_.is_running()) {
    throw std::runtime_error("the simulator didn't start:\n" + process_.err());
  }
  ports_ = lines();
  ports_.resize(wanted);
}

Words Simulator::lines() const {
  auto lines = split(process_.out(), '\n');
  lines.pop_back();
  return lines;
}

std::string Simulator::tell(const std::string& line) {
  const auto answers = [&] {
    auto found = lines();
    std::erase_if(
        found, [](const std::string& text) { return !text.starts_with("ok") && !text.starts_with("error"); });
    return found;
  };
  const auto before = answers().size();
  process_.write_line(line);
  if (!eventually([&] { return answers().size() > before; })) {
    throw std::runtime_error("no answer to " + line);
  }
  const auto answer = answers().at(before);
  if (!answer.starts_with("ok")) throw std::runtime_error(answer);
  return std::string(trim(answer.substr(2)));
}

Words Simulator::requests() {
  constexpr std::string_view kMark = "received ";
  Words frames;
  for (const auto& line : lines()) {
    if (line.starts_with(kMark)) frames.push_back(line.substr(kMark.size()));
  }
  return frames;
}

std::size_t Simulator::count_requests(const std::string& ending) {
  return std::ranges::count_if(requests(), [&](const std::string& frame) { return frame.ends_with(ending); });
}

}  // namespace dell2mqtt::test
