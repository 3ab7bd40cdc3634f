#include <algorithm>

#include "dell2mqtt/base/text_file.hpp"
#include "dell2mqtt/config/readers.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

/// YAML reads some passwords as nothing at all.
std::string read_null_password(const Node& section) {
  const auto entry = std::ranges::find(section.entries(), "password", &Node::key);
  if (entry == section.entries().end()) return {};
  const auto written = entry->scalar.substr(0, entry->scalar.find(' '));
  if (written.starts_with('&') || (written.starts_with('#') && written.size() > 1)) {
    entry->fail("put a password that starts with # or & in quotes");
  }
  return written.starts_with('#') ? "" : written;
}

}  // namespace

std::string read_password(const Node& section, bool is_wanted, const Environment& environment) {
  const auto* password = section.find("password");
  const auto* file = section.find("password_file");
  if (password && file) file->fail("give password or password_file, not both");
  if (password && password->type != Node::Type::Scalar) password->fail("put this password in quotes");
  if (password) {
    warn_of_comment(*password);
    return password->text();
  }
  if (!file) return is_wanted ? read_null_password(section) : "";

  const auto path = read_path(*file, environment);
  auto text = at(*file, [&](const std::string& /*text*/) { return read_text_file(path); });
  while (text.ends_with('\n')) text.pop_back();
  if (text.empty() || text.find('\n') != std::string::npos) {
    file->fail(path.string() + " must hold the password alone, on one line");
  }
  return text;
}

}  // namespace dell2mqtt::config
