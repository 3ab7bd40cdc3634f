#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "catalog/model_file.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::catalog {
namespace {

Range capacity(Encoding encoding) {
  switch (encoding) {
    case Encoding::U8: return {0, 0xFF};
    case Encoding::S8: return {-128, 127};
    case Encoding::U32:
    case Encoding::U32BigEndian: return {0, 0xFFFFFFFF};
    default: return {0, 0xFFFF};
  }
}

bool is_one_of(const std::string& word, const std::set<std::string>& words) { return words.contains(word); }

std::string check_key(const Model& /*model*/, const Setting& setting) {
  if (!is_key(setting.key)) return "a key is made of a-z, 0-9 and _";
  return is_reserved_key(setting.key) ? "this key is taken by the bridge itself" : "";
}

std::string check_commands(const Model& /*model*/, const Setting& s) {
  const auto own_commands =
      std::ranges::count_if(s.options, [](const Option& o) { return o.command.has_value(); });
  if (!s.writable()) {
    return s.read && !s.write && !s.up && own_commands == 0 ? "" : "it needs read, and no write";
  }
  if (!s.has_state()) return s.write && !s.read && !s.up ? "" : "it needs write, and no read";
  const bool by_option = own_commands > 0 && own_commands == std::ssize(s.options);
  const bool by_some_options = own_commands > 0 && s.kind == Kind::Select && s.read;
  if (!s.write && !s.up && !by_option && !by_some_options) {
    return "it needs write, step, up and down, or a command for each option";
  }
  if (s.up && (s.write || by_option)) return "it is either written or stepped, not both";
  if (s.down.has_value() != (s.up && s.kind == Kind::Number)) return "up and down go together, on a number";
  if (!s.read && (s.up || s.block || s.may_toggle || s.mask)) return "it can't be set without read";
  return {};
}

std::string check_encoding(const Model& model, const Setting& s) {
  const bool text = s.encoding == Encoding::Text;
  if ((text || s.encoding == Encoding::U8OrU16) && (s.kind != Kind::Sensor || !s.options.empty())) {
    return "only a sensor without options takes this encoding";
  }
  if (s.length == 0 && (s.kind == Kind::Secret || (text && model.family == Family::Projector))) {
    return "it needs length";
  }
  if (s.characters.empty()) return "characters needs one or more of " + join(words<Characters>());
  if (s.block && (s.encoding != Encoding::U8 || !s.range)) return "a block holds numbers of one byte";
  return {};
}

std::string check_range(const Model& /*model*/, const Setting& s) {
  if (!s.range) return s.kind == Kind::Number ? "a number needs min and max" : "";
  if ((s.kind != Kind::Number && s.kind != Kind::Sensor) || !s.options.empty()) {
    return "min and max belong to a number or a sensor, without options";
  }
  const auto [min, max, step] = *s.range;
  if (min >= max || (max - min) % step != 0) return "max must be a whole number of steps above min";
  const auto fits = capacity(s.encoding);
  return min < fits.min || max > fits.max ? "the range doesn't fit the encoding " + to_string(s.encoding)
                                          : "";
}

std::string check_options(const Model& /*model*/, const Setting& s) {
  if (s.kind == Kind::Select && s.options.empty()) return "a select needs options";
  if ((s.kind == Kind::Switch || s.kind == Kind::Flag) &&
      (s.options.size() != 2 || !s.option("ON") || !s.option("OFF"))) {
    return "its options must be ON and OFF";
  }
  std::set<std::string> labels{"", "none"};
  std::set<std::uint32_t> values;
  for (const auto& option : s.options) {
    const auto label = printable(option.label);
    if (label != option.label || !labels.insert(fold(label)).second) {
      return fmt::format(R"(the label "{}" must be short, and unlike "None" and every other label)", label);
    }
    if (option.values.empty() && (s.read || !option.command)) return label + " needs a value";
    for (const auto value : option.values) {
      if (value > capacity(s.encoding).max) {
        return label + " doesn't fit the encoding " + to_string(s.encoding);
      }
      if (!values.insert(value).second) return label + " has the value of another option";
    }
  }
  return {};
}

std::string check_power(const Model& model, const Setting& s) {
  if (s.key == "power") {
    const bool sound =
        s.kind == Kind::Switch && s.role == Role::Power && s.read && s.read == model.status().read;
    return sound ? "" : "it must be a switch with the role power, and share its read with status";
  }
  if (s.role == Role::Power && s.kind != Kind::Button) {
    return "only power, or a button that switches off, has this role";
  }
  if (s.key != "status") return {};
  const bool known = std::ranges::all_of(s.options, [](const Option& option) {
    return is_one_of(option.label, {"off", "standby", "warming_up", "on", "cooling", "power_saving"});
  });
  return s.kind == Kind::Sensor && known && s.option("on")
             ? ""
             : "it must be a sensor with the option on, and any of off, standby, warming_up, cooling, "
               "power_saving";
}

std::string check_presentation(const Model& model, const Setting& s) {
  if (!s.changes.empty() && (!model.find(s.changes) || !model.find(s.changes)->has_state())) {
    return "changes must name a setting that has a value";
  }
  if (s.toggles && s.kind != Kind::Button) return "only a button toggles; a switch has may_toggle";
  if (s.ends_with_picture && s.kind != Kind::Switch) return "only a switch can end with the picture";
  if (!s.icon.empty() && !s.icon.starts_with("mdi:")) return "an icon is written mdi:name";
  if (!s.writable() && s.category == Category::Config) return "Home Assistant takes no reading as config";
  return {};
}

}  // namespace

std::string find_fault(const Model& model, const Setting& setting) {
  for (const auto check : {check_key, check_commands, check_encoding, check_range, check_options, check_power,
                           check_presentation}) {
    if (auto fault = check(model, setting); !fault.empty()) return fault;
  }
  return {};
}

}  // namespace dell2mqtt::catalog
