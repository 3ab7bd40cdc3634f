#include "dell2mqtt/catalog/catalog.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "catalog/model_file.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::catalog {
namespace {

constexpr int kLongestChain = 16;

const std::map<std::string, std::string_view>& built_in_files() {
  static const std::map<std::string, std::string_view> files{
#include "models.inc"
  };
  return files;
}

std::string unknown_model(std::string_view name, const std::vector<std::string>& ids) {
  return fmt::format(R"(unknown model "{}"; did you mean "{}"? "dell2mqtt models" lists them all)",
                     printable(name), nearest(model_id(name), ids));
}

}  // namespace

std::string model_id(std::string_view name) {
  const auto id = lower(trim(name));
  return id.starts_with("dell ") ? std::string(trim(id.substr(5))) : id;
}

void Catalog::add(const std::string& id, yaml::Node file) { own_files_[model_id(id)] = std::move(file); }

const Model& Catalog::get(std::string_view name) {
  const auto id = model_id(name);
  if (const auto known = models_.find(id); known != models_.end()) return known->second;
  if (!own_files_.contains(id) && !built_in_files().contains(id)) {
    throw UsageError(unknown_model(name, ids()));
  }
  return models_.emplace(id, read(id)).first->second;
}

const Model& Catalog::outline(const std::string& id) {
  if (const auto known = outlines_.find(id); known != outlines_.end()) return known->second;
  auto model = models_.contains(id) ? models_.at(id) : read(id);
  model.settings = std::vector{model.status()};
  model.crcs.clear();
  return outlines_.emplace(id, std::move(model)).first->second;
}

Model Catalog::read(const std::string& id) const {
  return read_model(id, resolve(id, !own_files_.contains(id), 0));
}

Catalog Catalog::unread() const {
  Catalog copy;
  copy.own_files_ = own_files_;
  return copy;
}

std::vector<std::string> Catalog::ids() const {
  std::set<std::string> ids;
  for (const auto& [id, text] : built_in_files()) ids.insert(id);
  for (const auto& [id, file] : own_files_) ids.insert(id);
  return {ids.begin(), ids.end()};
}

const Model* Catalog::find_by_name(std::string_view name) {
  for (const auto is_named : {&Model::has_name, &Model::may_answer}) {
    for (const auto& id : ids()) {
      if ((outline(id).*is_named)(name)) return &get(id);
    }
  }
  return nullptr;
}

const Model* Catalog::find_other_than(const Model& model, std::string_view name) {
  const auto is_right = [&](const std::string& id) {
    return builds_on(model.id, id) && get(id).may_answer(name);
  };
  return std::ranges::any_of(ids(), is_right) ? nullptr : find_by_name(name);
}

bool Catalog::builds_on(std::string id, const std::string& base) const {
  for (int depth = 0; depth <= kLongestChain && id != base && own_files_.contains(id); ++depth) {
    const auto* extends = own_files_.at(id).find("extends");
    id = extends ? model_id(extends->text()) : "";
  }
  return id == base;
}

yaml::Node Catalog::resolve(const std::string& id, bool built_in, int depth) const {
  const auto file = built_in ? yaml::parse(built_in_files().at(id), id + ".yaml") : own_files_.at(id);
  const auto* extends = file.find("extends");
  if (!extends) return extend({}, file);

  const auto base = model_id(extends->text());
  const bool base_built_in = built_in || base == id || !own_files_.contains(base);
  if (depth > kLongestChain || (base == id && !built_in_files().contains(base))) {
    extends->fail("this model extends itself");
  }
  if (base_built_in && !built_in_files().contains(base)) extends->fail(unknown_model(extends->text(), ids()));
  return extend(resolve(base, base_built_in, depth + 1), file);
}

}  // namespace dell2mqtt::catalog
