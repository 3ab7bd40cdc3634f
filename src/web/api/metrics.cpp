#include "web/api/metrics.hpp"

#include <array>
#include <deque>

#include <fmt/core.h>

#include "dell2mqtt/base/version.hpp"
#include "web/api/change_feed.hpp"

namespace dell2mqtt::web {
namespace {

using bridge::DisplayTopics;
using display::Counters;

std::string label(std::string_view name, std::string_view text) {
  auto written = fmt::format(",{}=\"", name);
  for (const char c : text) {
    if (c == '\\' || c == '"' || c == '\n') written += '\\';
    written += c == '\n' ? 'n' : c;
  }
  return written + '"';
}

/// One display's lines of one metric.
struct Samples {
  void add(double value, std::string_view labels = {}, std::string_view suffix = {}) {
    text += fmt::format("dell2mqtt_{}{}{{display=\"{}\"{}}} {}\n", metric, suffix, display, labels, value);
  }
  /// 1 for ON, 0 for OFF, and no line for an unknown value.
  void add_switch(const catalog::Value& value, std::string_view labels = {}) {
    if (catalog::is_known(value)) add(value == catalog::on_off(true) ? 1 : 0, labels);
  }

  std::string_view metric;
  std::string_view display;
  std::string text{};
};

void sample_info(const DisplayTopics& display, Samples& samples) {
  const auto& config = display.config();
  samples.add(
      1, label("name", config.name) + label("area", config.area) + label("model", config.unit.model->id));
}

void sample_up(const DisplayTopics& topics, Samples& samples) {
  const auto& display = topics.display();
  if (display.is_online() || display.is_offline()) samples.add(display.is_online() ? 1 : 0);
}

void sample_power(const DisplayTopics& topics, Samples& samples) {
  const auto& store = topics.display().store();
  if (topics.display().is_online()) samples.add_switch(store.get(store.model().power()));
}

void sample_hours(const DisplayTopics& topics, Samples& samples) {
  const auto& store = topics.display().store();
  for (const auto& setting : store.model().settings) {
    const auto* hours = std::get_if<std::int64_t>(&store.get(setting));
    if (hours && setting.is_total() && setting.unit == "h")
      samples.add(static_cast<double>(*hours) * to_seconds(1h), label("setting", setting.key));
  }
}

void sample_alerts(const DisplayTopics& topics, Samples& samples) {
  const auto& display = topics.display();
  for (const auto& setting : display.store().model().settings) {
    if (setting.is_alert() && display.is_on())
      samples.add_switch(display.store().get(setting), label("alert", setting.key));
  }
  if (display.is_online() && display.identity().other_model()) samples.add(1, label("alert", "other_model"));
}

template <std::uint64_t Counters::* counter>
void sample_counter(const DisplayTopics& topics, Samples& samples) {
  samples.add(static_cast<double>(topics.display().counters().*counter));
}

void sample_command_times(const DisplayTopics& topics, Samples& samples) {
  const auto& times = topics.display().counters().command_times;
  for (std::size_t i = 0; i < times.within.size(); ++i) {
    const auto limit = fmt::format("{}", to_seconds(display::CommandTimes::kLimits.at(i)));
    samples.add(static_cast<double>(times.within.at(i)), label("le", limit), "_bucket");
  }
  samples.add(static_cast<double>(times.count), label("le", "+Inf"), "_bucket");
  samples.add(to_seconds(times.sum), {}, "_sum");
  samples.add(static_cast<double>(times.count), {}, "_count");
}

struct DisplayMetric {
  std::string_view name;
  std::string_view type;
  std::string_view help;
  void (*sample)(const DisplayTopics&, Samples&);
};

constexpr std::array<DisplayMetric, 11> kDisplayMetrics{{
    {"display_info", "gauge", "The display's name, area and model.", sample_info},
    {"display_up", "gauge", "Whether the display answers, in standby too.", sample_up},
    {"display_power_on", "gauge", "Whether the display is switched on.", sample_power},
    {"display_usage_seconds_total", "counter",
     "The display's own count of its use, such as its lamp's hours.", sample_hours},
    {"display_alert", "gauge", "Whether the display reports this alert.", sample_alerts},
    {"display_requests_total", "counter", "Requests sent to the display.",
     sample_counter<&Counters::requests>},
    {"display_lost_replies_total", "counter", "Requests that got no reply.",
     sample_counter<&Counters::lost_replies>},
    {"display_commands_total", "counter", "Commands that got a result.", sample_counter<&Counters::commands>},
    {"display_failed_commands_total", "counter", "Commands that got an error.",
     sample_counter<&Counters::failed_commands>},
    {"display_outages_total", "counter", "Times that the display went offline.",
     sample_counter<&Counters::outages>},
    {"display_command_duration_seconds", "histogram", "The time from a command's arrival to its result.",
     sample_command_times},
}};

std::string heading(std::string_view name, std::string_view type, std::string_view help) {
  return fmt::format("# HELP dell2mqtt_{0} {1}\n# TYPE dell2mqtt_{0} {2}\n", name, help, type);
}

std::string bridge_metrics(const bridge::Bridge& bridge) {
  const auto gauge = [](std::string_view name, std::string_view help, double value,
                        std::string_view labels = {}) {
    return heading(name, "gauge", help) + fmt::format("dell2mqtt_{}{} {}\n", name, labels, value);
  };
  const auto labels =
      fmt::format(R"({{version="{}",bridge="{}"}})", version(), bridge.config().topics.bridge_id);
  return gauge("build_info", "The bridge's version and id.", 1, labels) +
         gauge("uptime_seconds", "The time since the bridge started.", to_seconds(bridge.uptime())) +
         gauge("broker_connected", "Whether the bridge is connected to its broker.",
               bridge.broker_failure().empty() ? 1 : 0);
}

}  // namespace

Response metrics_of(const bridge::Bridge& bridge) {
  // The format wants all lines of a metric together, so each metric goes through the displays.
  std::deque<Response> parts;
  for (const auto& metric : kDisplayMetrics) {
    const auto lines = [&metric](const DisplayTopics& display) {
      Samples samples{metric.name, display.config().id};
      metric.sample(display, samples);
      return std::move(samples.text);
    };
    parts.push_back(
        for_each_display(bridge.displays(), heading(metric.name, metric.type, metric.help), lines, {}));
  }
  auto more = [parts = std::move(parts)]() mutable {
    for (; !parts.empty(); parts.pop_front()) {
      auto piece = std::exchange(parts.front().body, {}) + parts.front().more();
      if (!piece.empty()) return piece;
    }
    return std::string();
  };
  return {.body = bridge_metrics(bridge), .type = "text/plain; version=0.0.4", .more = std::move(more)};
}

}  // namespace dell2mqtt::web
