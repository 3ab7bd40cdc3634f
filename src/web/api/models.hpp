#pragma once

#include <optional>
#include <vector>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// What a form needs of each model. They are read off the loop, one at a time, and none is kept.
class ModelList {
 public:
  explicit ModelList(loop::Loop& loop) : loop_(loop) {}

  void list(const catalog::Catalog& catalog, const Respond& respond);

 private:
  loop::Loop& loop_;
  std::vector<Respond> waiters_;
  std::optional<loop::Job> job_;
};

}  // namespace dell2mqtt::web
