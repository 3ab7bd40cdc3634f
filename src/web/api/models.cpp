#include "web/api/models.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"

namespace dell2mqtt::web {
namespace {

Json describe_model(const catalog::Model& model) {
  std::vector<std::string> guarded;
  for (const auto& setting : model.settings) {
    if (setting.guarded) guarded.push_back(setting.key);
  }
  guarded.emplace_back("raw");
  return {{"name", model.name},         {"family", to_string(model.family)},      {"baud", model.baud},
          {"sources", model.sources()}, {"silent_standby", model.silent_standby}, {"guarded", guarded}};
}

}  // namespace

void ModelList::list(const catalog::Catalog& catalog, const Respond& respond) {
  waiters_.push_back(respond);
  if (job_) return;
  const auto read = [unread = catalog.unread()] {
    Json models;
    for (const auto& id : unread.ids()) models[id] = describe_model(catalog::Catalog(unread).get(id));
    return dump(models);
  };
  job_.emplace(loop_, read, [this](const std::string& body) {
    job_.reset();
    for (const auto& waiter : std::exchange(waiters_, {})) waiter({.body = body});
  });
}

}  // namespace dell2mqtt::web
