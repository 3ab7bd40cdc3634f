// The keys that rename and hide a display's inputs.

#include <fmt/core.h>

#include "config/schema/readers.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/input.hpp"

namespace dell2mqtt::config {
namespace {

/// The model's label for the source that `text` names.
std::string source_label(const yaml::Node& node, const catalog::Unit& unit, const std::string& text) {
  const auto labels = unit.model->sources();
  for (const auto& label : labels) {
    const auto renamed = unit.source_names.find(label);
    if (catalog::is_name(text, label) ||
        (renamed != unit.source_names.end() && catalog::is_name(unquote(text), renamed->second)))
      return label;
  }
  node.fail(fmt::format(R"(the {} has no source "{}"; did you mean "{}"? It has {})", unit.model->name,
                        printable(text), nearest(text, labels), join(labels)));
}

}  // namespace

std::map<std::string, std::string> read_sources(const Entry& entry, const Display& display) {
  if (!entry.node) return {};
  std::map<std::string, std::string> owners;  // Each name that a source answers to, folded.
  for (const auto& label : display.unit.model->sources()) owners.emplace(fold(label), label);
  std::map<std::string, std::string> names;
  for (const auto& source : entry.node->entries()) {
    const auto label = source_label(source, display.unit, source.key);
    const auto hiding = fmt::format("to hide it, write hidden_sources: [{}]", label);
    if (source.is_null())
      source.fail(
          fmt::format("{} needs its new name; put one such as null or #1 in quotes, or {}", label, hiding));
    const auto name = read_label(source);
    const auto folded = fold(unquote(name));
    if (folded.empty() || folded == "none")
      source.fail(R"(a source can't be called "None" or nothing: that stands for unknown; )" + hiding);
    // "Off" is left alone, as a likely name for an input with nothing on it.
    const bool means_hiding = folded == "false" || folded == "no";
    if (const auto owner = owners.emplace(folded, label).first; owner->second != label) {
      source.fail(fmt::format("\"{}\" is a name of the source {} already{}", name, owner->second,
                              means_hiding ? "; " + hiding : ""));
    }
    if (!names.emplace(label, name).second) source.fail(label + " is given twice");
    if (means_hiding) log::warn(R"({}: this renames {} to "{}"; {})", source.place(), label, name, hiding);
  }
  return names;
}

std::set<std::string> read_hidden_sources(const Entry& entry, const Display& display) {
  std::set<std::string> hidden;
  for (const auto& item : read_list(entry.node)) hidden.insert(source_label(item, display.unit, item.text()));
  if (!hidden.empty() && hidden.size() == display.unit.model->sources().size())
    entry.node->fail("hidden_sources has every source; leave at least one out");
  return hidden;
}

}  // namespace dell2mqtt::config
