#include "dell2mqtt/config/edit.hpp"

#include <array>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/private_folder.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/edit_rules.hpp"
#include "dell2mqtt/config/origins.hpp"
#include "dell2mqtt/config/saved.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::config {
namespace {

using Part = Edit::Part;

std::string section_name(Part part) {
  constexpr std::array kSections{"mqtt", "homeassistant", "displays", "web"};
  return kSections.at(static_cast<std::size_t>(part));
}

std::string path_of(const Edit& edit) {
  return section_name(edit.part) + (edit.part == Part::Display ? '.' + printable(edit.id, 70) : "");
}

bool is_sound(const Layers& layers) try {
  load(layers);
  return true;
} catch (const UsageError&) {
  return false;
}

/// Whether `path` is that of the edited part, or of a key in it.
bool is_edited(const std::string& path, const Edit& edit) {
  return (path + '.').starts_with(path_of(edit) + '.');
}

/// For a fault outside the edited part. The edit is to blame only if all was valid without it.
EditError blame(const std::string& message, const Edit& edit, const Layers& before) {
  if (is_sound(before)) return {EditError::Cause::Invalid, path_of(edit), message};
  return {EditError::Cause::FaultyFile, "", "nothing can be saved until this is repaired: " + message};
}

Json parse_edit(const Edit& edit, const std::string& keys) try {
  return parse_keys(keys, "the body");
} catch (const UsageError& error) {
  throw EditError(EditError::Cause::Invalid, path_of(edit), error.what());
}

Json admit(const Edit& edit, const Json& former, const Layers& layers) {
  if (!edit.keys) {
    admit_removal(edit, former, layers);
    return Json::object();
  }
  auto keys = parse_edit(edit, *edit.keys);
  if (edit.part == Part::Display) {
    admit_display(edit, keys, former, layers);
  } else if (edit.part == Part::Password) {
    admit_console_password(keys, former, layers, load(layers));
  } else {
    admit_section(section_name(edit.part), keys, layers);
    if (edit.part == Part::Mqtt) admit_broker_password(keys, former, layers);
  }
  return keys;
}

void change_part(const Edit& edit, Json& saved, const Layers& before) {
  const bool is_display = edit.part == Part::Display;
  if (is_display && !is_id(edit.id))
    throw EditError(EditError::Cause::Invalid, path_of(edit), "an id has up to 64 of a-z, 0-9, _ and -");
  if (saved.is_null()) saved = Json::object();
  if (is_display && !saved.contains("displays")) saved["displays"] = Json::object();
  auto& holder = is_display ? saved["displays"] : saved;
  const auto name = is_display ? edit.id : section_name(edit.part);
  const auto former = holder.value(name, Json::object());
  if (!former.is_object())
    throw UsageError(before.saved_file().string() + ": it is damaged at " + path_of(edit));
  if (!edit.revision.empty() && edit.revision != revision_of(&former)) {
    throw EditError(EditError::Cause::Outdated, path_of(edit),
                    "someone else has changed this since you opened it, so nothing was saved");
  }
  holder[name] = admit(edit, former, before);
  if (holder[name].empty()) holder.erase(name);
}

/// Two bridges that are set up in the console mustn't share an id, and none may follow its first display.
void keep_bridge_id(const Edit& edit, Layers& layers) {
  if (edit.is_local || layers.saved.contains("bridge_id") || layers.locked().find("bridge_id")) return;
  if (!edit.bridge_id.empty()) {
    layers.saved["bridge_id"] = edit.bridge_id;
  } else if (layers.has_console_only()) {
    layers.saved["bridge_id"] = "dell2mqtt_" + random_word(6);
  }
}

Layers read_for_edit(const Flags& flags, const Environment& environment) try {
  if (!flags.port.empty())
    throw EditError(EditError::Cause::Locked, "--port",
                    "with this flag no file is read, so nothing can be saved");
  auto layers = read_layers(flags, environment);
  if (layers.state_dir.empty())
    throw EditError(EditError::Cause::Unwritable, "state_dir",
                    "there is no folder to save in; set DELL2MQTT_STATE_DIR");
  return layers;
} catch (const UsageError& error) {
  throw EditError(EditError::Cause::FaultyFile, "",
                  std::string("nothing can be saved until this is repaired: ") + error.what());
}

}  // namespace

Config apply(const Edit& edit, Layers& layers) {
  const auto before = layers;
  try {
    change_part(edit, layers.saved, before);
    keep_bridge_id(edit, layers);
    auto config = load(layers);
    // The file may have lost it since the bridge last read it.
    if (!config.web.edit && !edit.is_local)
      throw EditError(EditError::Cause::Forbidden, "web.edit",
                      "the console may not change the configuration");
    return config;
  } catch (const yaml::Error& error) {
    if (is_edited(error.key_path, edit))
      throw EditError(EditError::Cause::Invalid, error.key_path, error.cause);
    throw blame(error.what(), edit, before);
  } catch (const UsageError& error) {
    throw blame(error.what(), edit, before);
  }
}

Config try_out(const Edit& edit, const Flags& flags, const Environment& environment) {
  auto layers = read_for_edit(flags, environment);
  return apply(edit, layers);
}

Config save(const Edit& edit, const Flags& flags, const Environment& environment,
            const std::function<void(const Config&)>& check) try {
  const PrivateFolder folder(read_for_edit(flags, environment).state_dir);
  folder.lock();
  auto layers = read_for_edit(flags, environment);
  auto config = apply(edit, layers);
  if (check) check(config);
  folder.replace(kSavedName, saved_text(layers.saved));
  return config;
} catch (const EditError&) {
  throw;
} catch (const std::system_error& error) {
  throw EditError(EditError::Cause::Unwritable, "", std::string("nothing was saved: ") + error.what());
} catch (const std::exception& error) {
  throw EditError(EditError::Cause::Invalid, path_of(edit), error.what());
}

}  // namespace dell2mqtt::config
