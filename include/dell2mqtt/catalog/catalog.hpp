#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::catalog {

/// "Dell 1234X" gives "1234x".
std::string model_id(std::string_view name);

/// The built-in models and the user's own. A model is read when it is first asked for, and then keeps its
/// address for as long as the catalogue lives, even if the catalogue is moved.
class Catalog {
 public:
  /// Adds a user's model file. It takes the place of a built-in model with that id, which it may extend.
  /// Add every file before asking for a model.
  void add(const std::string& id, yaml::Node file);

  /// Takes any letter case, with or without "Dell ". Throws a UsageError that names the nearest model, or
  /// the fault in the model's file.
  const Model& get(std::string_view name);

  std::vector<std::string> ids() const;
  /// The model with one of those ids, with no setting but its status. Searching these keeps little in memory.
  const Model& outline(const std::string& id);
  /// The same files, with no model read yet. Another thread may use it.
  Catalog unread() const;

  /// The model of a display that gives this name, or null.
  const Model* find_by_name(std::string_view name);
  /// Like find_by_name(), but null if `model` also fits that name, or is a user's file that extends the one
  /// that does.
  const Model* find_other_than(const Model& model, std::string_view name);

 private:
  Model read(const std::string& id) const;
  bool builds_on(std::string id, const std::string& base) const;
  yaml::Node resolve(const std::string& id, bool built_in, int depth) const;

  std::map<std::string, yaml::Node> own_files_;
  std::map<std::string, Model> models_;
  std::map<std::string, Model> outlines_;
};

}  // namespace dell2mqtt::catalog
