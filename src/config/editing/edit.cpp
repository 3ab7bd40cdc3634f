#include "dell2mqtt/config/edit.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "config/schema/encryption_key.hpp"
#include "config/schema/readers.hpp"
#include "config/sources/layers.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/private_folder.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/describe.hpp"
#include "dell2mqtt/config/origins.hpp"
#include "dell2mqtt/config/saved.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::config {
namespace {

using Cause = EditError::Cause;
using Part = Edit::Part;
using yaml::Node;

constexpr std::size_t kShortestPassword = 8;

std::string where(const Node& node, const Layers& layers) {
  const auto origin = origin_of(node, layers);
  if (origin.source == Origin::Source::AddOn) return "in the add-on's options";
  return (origin.source == Origin::Source::File ? "in " : "by ") + origin.place;
}

EditError locked_at(const std::string& path, const Node& node, const Layers& layers) {
  return {Cause::Locked, path, fmt::format("this is set {}, so change it there", where(node, layers))};
}

bool says_the_same(const Node& a, const Node& b) {
  const auto is_same_entry = [&](const Node& x, const Node& y) {
    return x.key == y.key && says_the_same(x, y);
  };
  return a.scalar == b.scalar && std::ranges::equal(a.children, b.children, is_same_entry);
}

/// Takes out the keys that the user has set elsewhere, and refuses any that would change. A key may be given
/// as it is written there, or as `shown` has it. `section` is that of the keys, or empty if they have their
/// own.
template <class Owner>
void drop_locked(const std::vector<Key<Owner>>& table, const std::string& section, Json& keys,
                 const Node& top, const std::string& above, const std::function<Owner()>& shown,
                 const Layers& layers) {
  for (const auto& key : table) {
    if (!section.empty() && key.section != section) continue;
    if (key.section != section && !keys.contains(key.section)) continue;
    auto& holder = key.section == section ? keys : keys[key.section];
    if (!holder.contains(key.name)) continue;
    const auto* node = find_key(top, key);
    const auto& given = holder[key.name];
    const bool is_same = node && !key.is_secret() &&
                         (says_the_same(to_tree({{key.name, given}}, "").children.at(0), *node) ||
                          to_json(key.show(shown())) == given);
    if (key.is_file && !is_same)
      throw EditError(Cause::Forbidden, above + key.path(),
                      "the console can't name a file; set it in your own");
    if (node && !is_same) throw locked_at(above + key.path(), *node, layers);
    if (node) holder.erase(key.name);
  }
}

const Node* display_in(const Node& root, const std::string& id) {
  return root.find("displays") ? root.find("displays")->find(id) : nullptr;
}

/// The merged "mqtt" section, as it would be if `keys` were the saved one.
Node broker_with(const Json& keys, Layers layers) {
  layers.saved = {{"mqtt", keys}};
  const auto root = layers.merged();
  return root.find("mqtt") ? *root.find("mqtt") : Node();
}

bool verifies(const Node& broker) { return !broker.find("verify") || broker.find("verify")->boolean(); }

void check_port(const Edit& edit, const Json& port) {
  if (!port.is_string()) return;
  const auto path = "displays." + edit.id + ".port";
  try {
    const auto address = link::parse_address(port.get<std::string>());
    if (address.scheme != link::Address::Scheme::Serial || edit.is_listed(address.location)) return;
  } catch (const UsageError& error) {
    throw EditError(Cause::Invalid, path, error.what());
  }
  throw EditError(
      Cause::Forbidden, path,
      "the console takes only a listed serial port or a network address; is the adapter plugged in?");
}

// Each prepare_ function checks the keys that the console has sent for one part, and turns them into the keys
// to save. It throws an EditError. `former` is the object that was saved for that part before.

void prepare_section(const std::string& section, Json& keys, const Layers& layers) {
  drop_locked<Config>(
      bridge_keys(), section, keys, layers.locked(), "", [&] { return load(layers); }, layers);
}

/// Call it after prepare_section().
void prepare_broker_password(Json& keys, const Json& former, const Layers& layers) {
  if (keys.value("password", Json()) == kSecretMask) keys.erase("password");
  const bool is_typed = keys.contains("password");
  if (is_typed && keys["password"].is_string() &&
      keys["password"].get<std::string>().find('\0') != std::string::npos)
    throw EditError(Cause::Invalid, "mqtt.password", "a password can't have a zero byte");
  if (is_typed && keys["password"] == Json("")) keys.erase("password");

  const auto before = broker_with(former, layers);
  const auto after = broker_with(keys, layers);
  const auto server = server_in(&after);
  const bool is_new_server = server != server_in(&before) || (verifies(before) && !verifies(after));
  const auto& password = *std::ranges::find(bridge_keys(), "mqtt.password", &Key<Config>::path);
  const auto root = layers.locked();
  if (const auto* users = find_key(root, password); users && is_new_server) {
    throw EditError(Cause::Locked, server == server_in(&before) ? "mqtt.verify" : "mqtt.server",
                    fmt::format("the password that is set {} would go to a new server, so change both there",
                                where(*users, layers)));
  }
  const auto* stored = before.find("password");
  const auto source = stored ? origin_of(*stored, layers).source : Origin::Source::Default;
  if (!is_typed && source == Origin::Source::Saved && after.find("username")) {
    if (is_new_server)
      throw EditError(Cause::Invalid, "mqtt.password", "type it again, since it would go to a new server");
    keys["password"] = former["password"];
  }
  if (keys.contains("password") && !keys.contains("server")) keys["server"] = to_string(server);
}

void prepare_display(const Edit& edit, Json& keys, const Json& former, const Layers& layers) {
  const auto path = "displays." + edit.id;
  auto root = layers.locked();
  const bool is_users = display_in(root, edit.id) != nullptr;
  if (edit.must_be_new && (is_users || (former.contains("model") && former.contains("port"))))
    throw EditError(Cause::Outdated, path, "there is a display with this id already");

  // With no saved keys, only those of the user's file and the flags are left.
  auto without = layers;
  without.saved = {{"displays", {{edit.id, Json::object()}}}};
  if (!is_users) without.saved["displays"][edit.id] = {{"model", ""}, {"port", ""}};
  auto locked = *display_in(without.merged(), edit.id);
  std::erase_if(locked.children, [&](const Node& node) { return !origin_of(node, layers).is_locked(); });
  const auto shown = [&] {
    const auto displays = load(layers).displays;
    const auto found = std::ranges::find(displays, edit.id, &Display::id);
    return found == displays.end() ? Display() : *found;
  };
  // An encryption key in the user's file replaces one that was saved earlier.
  const bool keeps_key = takes_saved_key(locked) && !locked.find("encryption_key");
  prepare_encryption_key(keys, keeps_key ? former : Json::object());
  drop_locked<Display>(display_keys(), "", keys, locked, path + '.', shown, layers);
  if (keys.value("poll", Json()) == Json::object()) keys.erase("poll");

  for (const auto* name : {"model", "port"}) {
    if (!is_users && !keys.contains(name))
      throw EditError(Cause::Invalid, path + '.' + name, "a display needs this");
  }
  if (keys.contains("port") && keys["port"] != former.value("port", Json())) check_port(edit, keys["port"]);
}

void check_removal(const Edit& edit, const Json& former, const Layers& layers) {
  const auto root = layers.locked();
  if (const auto* users = display_in(root, edit.id)) throw locked_at("displays." + edit.id, *users, layers);
  if (former.empty()) throw EditError(Cause::Missing, "displays." + edit.id, "there is no such display");
}

void refuse_if_locked(const std::string& path, const Layers& layers) {
  const auto root = layers.locked();
  if (const auto* users = find_key(root, *std::ranges::find(bridge_keys(), path, &Key<Config>::path)))
    throw locked_at(path, *users, layers);
}

/// The saved "web" section, with the token of the edit or with none.
Json with_token(const Edit& edit, Json section, const Layers& layers) {
  refuse_if_locked("web.token", layers);
  section.erase("token");
  section.erase("token_hash");
  if (!edit.keys) return section;
  if (const auto web = load(layers).web; !web.wants_password() || web.awaits_password)
    throw EditError(Cause::Invalid, "web.token", "a token needs the console to have a password");
  section["token_hash"] = hash_token(parse_keys(*edit.keys, "the token").value("token", ""));
  return section;
}

void prepare_console_password(Json& keys, const Json& former, const Layers& layers, const Config& before) {
  constexpr auto kPath = "web.password";
  refuse_if_locked(kPath, layers);
  if (layers.is_addon())
    throw EditError(Cause::Locked, kPath, "in the add-on, Home Assistant does the signing in");
  if (!before.web.listen) throw EditError(Cause::Locked, kPath, "the console is off, so it has no password");

  const auto given = keys.value("password", Json());
  const auto password = given.is_string() ? given.get<std::string>() : "";
  const auto begins_character = [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; };
  if (std::cmp_less(std::ranges::count_if(password, begins_character), kShortestPassword))
    throw EditError(Cause::Invalid, kPath, fmt::format("choose at least {} characters", kShortestPassword));
  if (const auto fault = find_header_fault("password", password); !fault.empty())
    throw EditError(Cause::Invalid, kPath, fault);

  keys = former;
  keys.erase("password");
  keys["password_hash"] = hash_password(password);
  if (!layers.has_console_only()) return;
  // So that the console stays as it is when the user adds a file.
  const auto root = layers.locked();
  const auto* users = root.find("web");
  if (!users || !users->find("listen")) keys["listen"] = to_string(*before.web.listen);
  if (!users || !users->find("edit")) keys["edit"] = true;
}

std::string section_name(Part part) {
  constexpr std::array kSections{"mqtt", "homeassistant", "displays", "web", "web"};
  return kSections.at(static_cast<std::size_t>(part));
}

std::string path_of(const Edit& edit) {
  return section_name(edit.part) + (edit.part == Part::Display ? '.' + printable(edit.id, 70) : "");
}

bool is_valid(const Layers& layers) try {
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
  if (is_valid(before)) return {Cause::Invalid, path_of(edit), message};
  return {Cause::FaultyFile, "", "nothing can be saved until this is repaired: " + message};
}

Json parse_edit(const Edit& edit, const std::string& keys) try {
  return parse_keys(keys, "the body");
} catch (const UsageError& error) {
  throw EditError(Cause::Invalid, path_of(edit), error.what());
}

Json keys_to_save(const Edit& edit, const Json& former, const Layers& layers) {
  if (edit.part == Part::Token) return with_token(edit, former, layers);
  if (!edit.keys) {
    check_removal(edit, former, layers);
    return Json::object();
  }
  auto keys = parse_edit(edit, *edit.keys);
  if (edit.part == Part::Display) {
    prepare_display(edit, keys, former, layers);
  } else if (edit.part == Part::Password) {
    prepare_console_password(keys, former, layers, load(layers));
  } else {
    prepare_section(section_name(edit.part), keys, layers);
    if (edit.part == Part::Mqtt) prepare_broker_password(keys, former, layers);
  }
  return keys;
}

void change_part(const Edit& edit, Json& saved, const Layers& before) {
  const bool is_display = edit.part == Part::Display;
  if (is_display && !is_id(edit.id))
    throw EditError(Cause::Invalid, path_of(edit), "an id has up to 64 of a-z, 0-9, _ and -");
  if (saved.is_null()) saved = Json::object();
  if (is_display && !saved.contains("displays")) saved["displays"] = Json::object();
  auto& holder = is_display ? saved["displays"] : saved;
  const auto name = is_display ? edit.id : section_name(edit.part);
  const auto former = holder.value(name, Json::object());
  if (!former.is_object())
    throw UsageError(before.saved_file().string() + ": it is damaged at " + path_of(edit));
  if (!edit.revision.empty() && edit.revision != revision_of(&former)) {
    throw EditError(Cause::Outdated, path_of(edit),
                    "someone else has changed this since you opened it, so nothing was saved");
  }
  holder[name] = keys_to_save(edit, former, before);
  if (holder[name].empty()) holder.erase(name);
}

/// Saves the bridge's id, so that it doesn't change when its first display does. A first run gets a random
/// one, so that two bridges never share an id.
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
    throw EditError(Cause::Locked, "--port", "with this flag no file is read, so nothing can be saved");
  auto layers = read_layers(flags, environment);
  if (layers.state_dir.empty())
    throw EditError(Cause::Unwritable, "state_dir", "there is no folder to save in; set DELL2MQTT_STATE_DIR");
  return layers;
} catch (const UsageError& error) {
  throw EditError(Cause::FaultyFile, "",
                  std::string("nothing can be saved until this is repaired: ") + error.what());
}

}  // namespace

Config apply(const Edit& edit, Layers& layers) {
  const auto before = layers;
  try {
    change_part(edit, layers.saved, before);
    keep_bridge_id(edit, layers);
    auto config = load(layers);
    // The user may have turned web.edit off since the bridge last read the file.
    if (!config.web.edit && !edit.is_local)
      throw EditError(Cause::Forbidden, "web.edit", "the console may not change the configuration");
    return config;
  } catch (const yaml::Error& error) {
    if (is_edited(error.key_path, edit)) throw EditError(Cause::Invalid, error.key_path, error.cause);
    throw blame(error.what(), edit, before);
  } catch (const UsageError& error) {
    throw blame(error.what(), edit, before);
  }
}

Config preview(const Edit& edit, const Flags& flags, const Environment& environment) {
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
  throw EditError(Cause::Unwritable, "", std::string("nothing was saved: ") + error.what());
} catch (const std::exception& error) {
  throw EditError(Cause::Invalid, path_of(edit), error.what());
}

}  // namespace dell2mqtt::config
