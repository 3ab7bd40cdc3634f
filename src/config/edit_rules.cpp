#include "dell2mqtt/config/edit_rules.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/describe.hpp"
#include "dell2mqtt/config/encryption_key.hpp"
#include "dell2mqtt/config/readers.hpp"
#include "dell2mqtt/config/saved.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::config {
namespace {

using Cause = EditError::Cause;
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

/// The same as `layers` would have, with this for the saved "mqtt".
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

}  // namespace

void admit_section(const std::string& section, Json& keys, const Layers& layers) {
  drop_locked<Config>(
      bridge_keys(), section, keys, layers.locked(), "", [&] { return load(layers); }, layers);
}

void admit_broker_password(Json& keys, const Json& former, const Layers& layers) {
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

void admit_display(const Edit& edit, Json& keys, const Json& former, const Layers& layers) {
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
  // A key that was saved before the user's file got one gives way to that.
  const bool keeps_key = takes_saved_key(locked) && !locked.find("encryption_key");
  admit_encryption_key(keys, keeps_key ? former : Json::object());
  drop_locked<Display>(display_keys(), "", keys, locked, path + '.', shown, layers);
  if (keys.value("poll", Json()) == Json::object()) keys.erase("poll");

  for (const auto* name : {"model", "port"}) {
    if (!is_users && !keys.contains(name))
      throw EditError(Cause::Invalid, path + '.' + name, "a display needs this");
  }
  if (keys.contains("port") && keys["port"] != former.value("port", Json())) check_port(edit, keys["port"]);
}

void admit_removal(const Edit& edit, const Json& former, const Layers& layers) {
  const auto root = layers.locked();
  if (const auto* users = display_in(root, edit.id)) throw locked_at("displays." + edit.id, *users, layers);
  if (former.empty()) throw EditError(Cause::Missing, "displays." + edit.id, "there is no such display");
}

void admit_console_password(Json& keys, const Json& former, const Layers& layers, const Config& before) {
  constexpr auto kPath = "web.password";
  const auto root = layers.locked();
  if (const auto* users = find_key(root, *std::ranges::find(bridge_keys(), kPath, &Key<Config>::path)))
    throw locked_at(kPath, *users, layers);
  if (layers.is_addon())
    throw EditError(Cause::Locked, kPath, "in the add-on, Home Assistant does the signing in");
  if (!before.web.listen) throw EditError(Cause::Locked, kPath, "the console is off, so it has no password");

  const auto given = keys.value("password", Json());
  const auto password = given.is_string() ? given.get<std::string>() : "";
  if (password.size() < kShortestPassword)
    throw EditError(Cause::Invalid, kPath, fmt::format("choose at least {} characters", kShortestPassword));
  if (const auto fault = find_password_fault(password); !fault.empty())
    throw EditError(Cause::Invalid, kPath, fault);

  keys = former;
  keys.erase("password");
  keys["password_hash"] = hash_password(password);
  if (!layers.has_console_only()) return;
  // So that the console stays as it is when the user adds a file.
  const auto* users = root.find("web");
  if (!users || !users->find("listen")) keys["listen"] = to_string(*before.web.listen);
  if (!users || !users->find("edit")) keys["edit"] = true;
}

}  // namespace dell2mqtt::config
