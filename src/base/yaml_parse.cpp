#include <fstream>
#include <sstream>

#include <yaml-cpp/yaml.h>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/yaml.hpp"

namespace dell2mqtt::yaml {
namespace {

Node convert(const YAML::Node& from, const std::string& key, int line,
             const std::shared_ptr<const std::string>& file) {
  Node node{.key = key, .file = file, .line = line + 1};
  if (from.IsScalar()) {
    node.type = Node::Type::Scalar;
    node.scalar = from.Scalar();
  } else if (from.IsSequence()) {
    node.type = Node::Type::List;
    for (const auto& item : from) node.children.push_back(convert(item, key, item.Mark().line, file));
  } else if (from.IsMap()) {
    node.type = Node::Type::Map;
    for (const auto& entry : from) {
      node.children.push_back(convert(entry.second, entry.first.Scalar(), entry.first.Mark().line, file));
    }
  }
  return node;
}

}  // namespace

Node parse(std::string_view text, const std::string& file) {
  const auto name = std::make_shared<const std::string>(file);
  try {
    return convert(YAML::Load(std::string(text)), "", 0, name);
  } catch (const YAML::Exception& error) {
    Node{.file = name, .line = error.mark.line + 1}.fail(error.msg);
  }
}

Node read_file(const std::filesystem::path& path) {
  const std::ifstream stream(path, std::ios::binary);
  if (!stream) throw UsageError(path.string() + ": can't be read");
  std::ostringstream text;
  text << stream.rdbuf();
  return parse(text.str(), path.string());
}

}  // namespace dell2mqtt::yaml
