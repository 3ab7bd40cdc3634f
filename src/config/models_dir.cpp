#include <set>

#include <fmt/core.h>

#include "dell2mqtt/base/file_error.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/readers.hpp"

namespace dell2mqtt::config {
namespace {

namespace fs = std::filesystem;
using yaml::Node;

void add_models(const Node& node, const fs::path& folder, catalog::Catalog& catalog) {
  std::error_code error;
  const fs::directory_iterator listing(folder, error);
  if (error) node.fail(describe_unreadable(folder, error.value()));
  std::set<std::string> ids;
  for (const auto& path : std::set<fs::path>(fs::begin(listing), fs::end(listing))) {
    const auto extension = lower(path.extension().string());
    if ((extension != ".yaml" && extension != ".yml") || path.filename().string().starts_with('.')) continue;
    auto file = yaml::read_file(path);
    const auto id = read_id(file, catalog::model_id(path.stem().string()));
    if (!ids.insert(id).second) {
      file.fail(fmt::format("another file in this folder is the model \"{}\" too", id));
    }
    catalog.add(id, std::move(file));
  }
  for (const auto& id : ids) catalog.get(id);
}

}  // namespace

fs::path read_models_dir(const Entry& entry, const Config& config) {
  if (!entry.node || entry.node->text().empty()) return {};
  auto folder = read_path(*entry.node, entry.environment);
  add_models(*entry.node, folder, *config.catalog);
  return folder;
}

}  // namespace dell2mqtt::config
