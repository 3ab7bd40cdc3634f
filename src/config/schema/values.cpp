#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "config/schema/readers.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

namespace fs = std::filesystem;

void add_models(const Node& node, const fs::path& folder, catalog::Catalog& catalog) {
  std::error_code error;
  const fs::directory_iterator listing(folder, error);
  if (error) node.fail(describe_unreadable(folder, error.value()));
  std::set<std::string> ids;
  for (const auto& path : std::set<fs::path>(fs::begin(listing), fs::end(listing))) {
    const auto extension = lower(path.extension().string());
    if ((extension != ".yaml" && extension != ".yml") || path.filename().string().starts_with('.')) continue;
    auto file = yaml::read_file(path);
    const auto id = read_id(file, catalog::model_id(path.stem().string()));
    if (!ids.insert(id).second) {
      file.fail(fmt::format("another file in this folder is the model \"{}\" too", id));
    }
    catalog.add(id, std::move(file));
  }
  for (const auto& id : ids) catalog.get(id);
}

}  // namespace

std::filesystem::path read_path(const yaml::Node& node, const Environment& environment) {
  std::string text(trim(node.text()));
  std::ranges::replace(text, '\\', '/');
  if (text.size() > 2 && (text.substr(1, 2) == ":/" || text.starts_with("//"))) {
    node.fail(fmt::format("{} is a Windows path; give the path on this machine", node.key));
  }
  if (text == "~" || text.starts_with("~/")) {
    if (!environment.contains("HOME")) {
      node.fail("~ has no meaning here, since HOME isn't set; give the whole path");
    }
    text.replace(0, 1, environment.at("HOME"));
  }
  // Only what a file gives has a line.
  const auto base = node.line > 0 ? std::filesystem::path(node.file->name).parent_path() : "";
  return (base / text).lexically_normal();
}

std::filesystem::path read_state_dir(const Entry& entry) {
  return entry.node && !entry.node->text().empty() ? read_path(*entry.node, entry.environment) : "";
}

std::vector<yaml::Node> read_list(const yaml::Node* node) {
  std::vector<yaml::Node> words;
  for (auto item : node ? node->items() : words) {
    for (const auto& word : split(item.text(), ',')) {
      item.scalar = trim(word);
      if (!item.scalar.empty()) words.push_back(item);
    }
  }
  return words;
}

std::string read_id(const yaml::Node& node, const std::string& text) {
  if (!is_id(text)) {
    node.fail(fmt::format("\"{}\" can't be an id: use up to 64 of a-z, 0-9, _ and -", printable(text)));
  }
  return text;
}

std::string read_topic_id(const yaml::Node& node, const std::string& text) {
  if (text == "bridge") node.fail("\"bridge\" is taken by the bridge's own topics; choose another id");
  return read_id(node, text);
}

std::string read_bridge_id(const yaml::Node& node) {
  return node.text().empty() ? "" : read_id(node, node.text());
}

std::string read_topic(const yaml::Node& node) {
  auto topic = read_label(node);
  // Unicode's non-characters, in UTF-8. A broker closes the connection for one.
  for (std::size_t at = 0; at + 2 < topic.size(); ++at) {
    const auto byte = [&](std::size_t offset) { return static_cast<std::uint8_t>(topic[at + offset]); };
    const bool ends_a_plane =
        byte(1) == 0xBF && byte(2) >= 0xBE && byte(2) <= 0xBF && (byte(0) & 0x0FU) == 0x0F;
    if (ends_a_plane || (byte(0) == 0xEF && byte(1) == 0xB7 && byte(2) >= 0x90 && byte(2) <= 0xAF))
      node.fail(node.key + " has a character that MQTT doesn't allow; type it again");
  }
  while (topic.ends_with('/')) topic.pop_back();
  if (topic.empty() || topic.starts_with('$') || topic.find_first_of("+#") != std::string::npos) {
    node.fail(node.key + " takes a topic with no + or #, and no $ at its start");
  }
  return topic;
}

std::string read_log_level(const yaml::Node& node) {
  auto level = lower(trim(node.text()));
  if (level == "warn") return "warning";
  if (std::ranges::count(log::level_names(), level) == 0) {
    node.fail(
        fmt::format("log_level takes one of {}, not \"{}\"", join(log::level_names()), printable(level)));
  }
  return level;
}

void warn_of_comment(const yaml::Node& node) {
  if (node.comment != yaml::Node::Comment::RightAfterHash) return;
  log::warn(
      "{}: the rest of this line, from its #, is taken for a comment; if it is part of {}, put that in "
      "quotes",
      node.place(), printable(node.key));
}

std::string read_label(const yaml::Node& node) {
  warn_of_comment(node);
  constexpr std::size_t kLongest = 200;
  const auto label = trim(node.text());
  if (printable(label, kLongest) != label) {
    node.fail(fmt::format("{} takes one line of text, of up to {} bytes", printable(node.key), kLongest));
  }
  return std::string(label);
}

Duration TimeWithin::operator()(const yaml::Node& node) const {
  const auto time = node.duration();
  if (time < shortest || time > longest) {
    node.fail(fmt::format("{} takes {} to {} seconds", node.key, to_seconds(shortest), to_seconds(longest)));
  }
  return time;
}

std::string read_secret(const Entry& entry, const std::string& name) {
  const auto* secret = entry.section.find(name);
  const auto* file = entry.section.find(name + "_file");
  if (secret && file) file->fail(fmt::format("give {0} or {0}_file, not both", name));
  if (secret && secret->type != Node::Type::Scalar) secret->fail(fmt::format("put this {} in quotes", name));
  if (secret) {
    warn_of_comment(*secret);
    return secret->text();
  }
  if (!file) return {};

  const auto path = read_path(*file, entry.environment);
  auto text = read_at(*file, [&](const std::string& /*text*/) { return read_text_file(path); });
  while (text.ends_with('\n')) text.pop_back();
  if (text.empty() || text.find('\n') != std::string::npos) {
    file->fail(fmt::format("{} must hold the {} alone, on one line", path.string(), name));
  }
  return text;
}

std::string read_null_secret(const Node& section, const std::string& name) {
  const auto entry = std::ranges::find(section.entries(), name, &Node::key);
  if (entry == section.entries().end() || !entry->is_null()) return {};
  const auto written = entry->scalar.substr(0, entry->scalar.find(' '));
  if (written.starts_with('&') || (written.starts_with('#') && written.size() > 1)) {
    entry->fail(fmt::format("put a {} that starts with # or & in quotes", name));
  }
  return written.starts_with('#') ? "" : written;
}

fs::path read_models_dir(const Entry& entry, const Config& config) {
  if (!entry.node || entry.node->text().empty()) return {};
  auto folder = read_path(*entry.node, entry.environment);
  add_models(*entry.node, folder, *config.catalog);
  return folder;
}

}  // namespace dell2mqtt::config
