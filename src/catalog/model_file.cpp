#include "catalog/model_file.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::catalog {
namespace {

using yaml::Node;

/// The entry of `map` under the key of `like`, made if need be. From here on, errors point at `like`.
Node& entry_like(Node& map, const Node& like) {
  map.type = Node::Type::Map;
  auto found = std::ranges::find(map.children, like.key, &Node::key);
  auto& entry = found == map.children.end() ? map.children.emplace_back(Node{.key = like.key}) : *found;
  entry.file = like.file;
  entry.line = like.line;
  return entry;
}

void require_setting(const Node& settings, const Node& mention, const std::string& key) {
  if (!settings.find(key)) mention.fail(fmt::format("there is no setting \"{}\" to change", printable(key)));
}

void extend_settings(Node& settings, const Node& changes) {
  for (const auto& change : changes.entries()) {
    if (change.is_null()) {
      require_setting(settings, change, change.key);
      std::erase_if(settings.children, [&](const Node& setting) { return setting.key == change.key; });
      continue;
    }
    auto& setting = entry_like(settings, change);
    for (const auto& field : change.entries()) entry_like(setting, field) = field;
  }
}

/// `evidence` has a list of keys under each kind of evidence.
void apply_evidence(Node& settings, const Node& evidence) {
  evidence.allow_only(words<Evidence>());
  for (const auto& level : evidence.entries()) {
    for (auto mention : level.items()) {
      require_setting(settings, mention, mention.text());
      auto& setting = *std::ranges::find(settings.children, mention.text(), &Node::key);
      mention.key = "evidence";
      mention.scalar = level.key;
      entry_like(setting, mention) = mention;
    }
  }
}

constexpr std::int64_t kLargestValue = 0xFFFFFFFF;

std::uint8_t read_byte(const Node& node) { return static_cast<std::uint8_t>(node.integer(0, 0xFF)); }

void read(const Node& node, std::string& into) { into = node.text(); }
void read(const Node& node, bool& into) { into = node.boolean(); }
void read(const Node& node, Duration& into) { into = node.duration(); }
void read(const Node& node, std::uint8_t& into) { into = read_byte(node); }
void read(const Node& node, std::uint32_t& into) {
  into = static_cast<std::uint32_t>(node.integer(0, kLargestValue));
}

void read(const Node& node, Opcode& into) {
  const auto bytes = node.items();
  if (bytes.empty() || bytes.size() > 16) node.fail(node.key + " takes a code, or a code and up to 15 bytes");
  into.code = read_byte(bytes.front());
  for (const auto& byte : std::span(bytes).subspan(1)) into.data.push_back(read_byte(byte));
}

void read(const Node& node, Block& into) {
  node.allow_only({"offset", "size"});
  const auto size = node.require("size").integer(1, 32);
  into = {static_cast<std::size_t>(node.require("offset").integer(0, size - 1)),
          static_cast<std::size_t>(size)};
}

template <class Enum>
  requires std::is_enum_v<Enum>
void read(const Node& node, Enum& into) {
  const auto& all = words<Enum>();
  const auto found = std::ranges::find(all, node.text());
  if (found == all.end()) {
    node.fail(fmt::format("{} takes one of {}, not \"{}\"", node.key, join(all), printable(node.text())));
  }
  into = static_cast<Enum>(found - all.begin());
}

template <class T>
void read(const Node& node, std::optional<T>& into) {
  read(node, into.emplace());
}

template <class T>
void read(const Node& node, std::vector<T>& into) {
  into.clear();
  for (const auto& item : node.items()) read(item, into.emplace_back());
}

/// Reads a map's fields, and notes their names so that any other key can be refused.
class Fields {
 public:
  explicit Fields(const Node& map) : map_(map) {}

  const Node* find(const std::string& name) {
    names_.push_back(name);
    return map_.find(name);
  }

  template <class T>
  void take(const std::string& name, T& into) {
    if (const auto* node = find(name)) read(*node, into);
  }

  /// A misspelt key is reported before the one that is missing because of it.
  void finish(const std::vector<std::string>& required) const {
    map_.allow_only(names_);
    for (const auto& name : required) map_.require(name);
  }

 private:
  const Node& map_;
  std::vector<std::string> names_;
};

Option read_option(const Node& node) {
  Option option{.label = node.key};
  const auto* values = &node;
  if (node.type == Node::Type::Map) {
    Fields fields(node);
    values = fields.find("value");
    fields.take("command", option.command);
    fields.finish({});
  }
  if (values) read(*values, option.values);
  return option;
}

void read_values(const Node& node, Fields& fields, Setting& setting) {
  fields.take("encoding", setting.encoding);
  fields.take("characters", setting.characters);
  fields.take("block", setting.block);
  fields.take("no_signal", setting.no_signal);
  if (const auto* length = fields.find("length")) setting.length = length->integer(1, 64);
  if (const auto* options = fields.find("options")) {
    for (const auto& option : options->entries()) setting.options.push_back(read_option(option));
  } else if (setting.kind == Kind::Switch || setting.kind == Kind::Flag) {
    setting.options = {{"OFF", {0}}, {"ON", {1}}};
  }

  const auto* min = fields.find("min");
  const auto* max = fields.find("max");
  if (min || max) {
    setting.range = {node.require("min").integer(-128, kLargestValue),
                     node.require("max").integer(-128, kLargestValue)};
  }
  // A number's step is its size; a select's is the command that moves to the next option.
  if (const auto* step = fields.find("step")) {
    if (setting.range) {
      setting.range->step = step->integer(1, kLargestValue);
    } else {
      read(*step, setting.up);
    }
  }
}

/// Home Assistant's scenes log an error for each entity whose state is unknown, as one that can't be read is.
bool starts_enabled(const Setting& setting) {
  const bool is_unreadable = setting.has_state() && !setting.read;
  const bool is_rare =
      setting.category == Category::Config && (setting.section == Section::Setup || is_unreadable);
  return !is_rare && setting.evidence != Evidence::Inferred && setting.role != Role::Reset;
}

void read_presentation(Fields& fields, Setting& setting) {
  setting.name = title_from(setting.key);
  setting.category = setting.writable() ? Category::Primary : Category::Diagnostic;
  setting.section = setting.writable() ? Section::Setup : Section::Health;
  fields.take("name", setting.name);
  fields.take("icon", setting.icon);
  fields.take("unit", setting.unit);
  fields.take("device_class", setting.device_class);
  fields.take("state_class", setting.state_class);
  fields.take("category", setting.category);
  fields.take("section", setting.section);
  setting.enabled = starts_enabled(setting);
  fields.take("enabled", setting.enabled);
  fields.take("example", setting.example);
  fields.take("lead", setting.lead);
}

Setting read_setting(const Node& node) {
  Setting setting;
  setting.key = node.key;
  Fields fields(node);
  fields.take("kind", setting.kind);
  fields.take("evidence", setting.evidence);
  fields.take("note", setting.note);
  fields.take("read", setting.read);
  fields.take("write", setting.write);
  fields.take("up", setting.up);
  fields.take("down", setting.down);
  fields.take("mask", setting.mask);
  fields.take("role", setting.role);
  fields.take("poll", setting.poll);
  fields.take("busy", setting.busy);
  fields.take("changes", setting.changes);
  fields.take("may_toggle", setting.may_toggle);
  fields.take("toggles", setting.toggles);
  fields.take("ends_with_picture", setting.ends_with_picture);
  fields.take("guarded", setting.guarded);
  fields.take("harmless", setting.harmless);
  read_values(node, fields, setting);
  read_presentation(fields, setting);
  fields.finish({"kind", "evidence"});
  return setting;
}

std::map<std::uint8_t, CrcPair> read_crcs(const Node& node) {
  std::map<std::uint8_t, CrcPair> crcs;
  for (const auto& entry : node.entries()) {
    const auto pair = entry.items();
    if (pair.size() != 2) entry.fail("give two CRCs: the one to try first, and the other");
    const Node code{Node::Type::Scalar, "a command code", entry.key, {}, entry.file, entry.line};
    crcs[read_byte(code)] = {static_cast<std::uint16_t>(pair[0].integer(0, 0xFFFF)),
                             static_cast<std::uint16_t>(pair[1].integer(0, 0xFFFF))};
  }
  return crcs;
}

void read_protocol(const Node* node, Model& model) {
  const bool is_projector = model.family == Family::Projector;
  model.protocol = is_projector ? Protocol::Projector : Protocol::Monitor;
  if (!node) return;
  read(*node, model.protocol);
  if (is_projector != (model.protocol == Protocol::Projector || model.protocol == Protocol::Mp)) {
    node->fail(is_projector ? "a projector's protocol is projector or mp"
                            : "a monitor's protocol is monitor or ddc");
  }
}

void read_settings(const Node& node, Model& model) {
  for (const auto& entry : node.entries()) {
    auto setting = read_setting(entry);
    const auto end_of_section =
        std::ranges::upper_bound(model.settings, setting.section, {}, &Setting::section);
    model.settings.insert(end_of_section, std::move(setting));
  }
  node.require("power");
  node.require("status");
  for (std::size_t index = 0; auto& setting : model.settings) {
    setting.index = index++;
    setting.shares_read = setting.read && setting.read != model.status().read &&
                          std::ranges::count(model.settings, setting.read, &Setting::read) > 1;
    const auto fault = find_fault(model, setting);
    if (!fault.empty()) node.require(setting.key).fail(printable(setting.key) + ": " + fault);
  }
}

}  // namespace

Node extend(Node base, const Node& file) {
  base.file = file.file;
  base.line = file.line;
  // These describe one model, so they aren't inherited.
  std::erase_if(base.children, [](const Node& entry) {
    return entry.key == "name" || entry.key == "note" || entry.key == "answers_to";
  });
  for (const auto& entry : file.entries()) {
    if (entry.key == "settings") {
      extend_settings(entry_like(base, entry), entry);
    } else if (entry.key != "evidence") {
      entry_like(base, entry) = entry;
    }
  }
  if (const auto* evidence = file.find("evidence"))
    apply_evidence(entry_like(base, base.require("settings")), *evidence);
  return base;
}

Model read_model(const std::string& id, const Node& file) {
  Model model;
  model.id = id;
  model.name = id;
  Fields fields(file);
  fields.find("extends");
  fields.find("evidence");
  fields.take("name", model.name);
  fields.take("family", model.family);
  fields.take("cable", model.cable);
  fields.take("note", model.note);
  fields.take("silence_after_power_on", model.silence_after_power_on);
  fields.take("silent_standby", model.silent_standby);
  fields.take("early_firmware", model.early_firmware);
  fields.take("lan", model.lan);
  if (const auto* baud = fields.find("baud")) model.baud = static_cast<unsigned>(baud->integer(300, 230400));
  if (const auto* crcs = fields.find("crcs")) model.crcs = read_crcs(*crcs);
  fields.take("answers_to", model.answers_to);
  const auto* protocol = fields.find("protocol");
  const auto* settings = fields.find("settings");
  fields.finish({"family", "baud", "settings"});
  read_protocol(protocol, model);
  read_settings(*settings, model);
  return model;
}

}  // namespace dell2mqtt::catalog
