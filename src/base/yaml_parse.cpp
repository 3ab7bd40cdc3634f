#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/yaml.hpp"

namespace dell2mqtt::yaml {
namespace {

using File = std::shared_ptr<const Source>;

constexpr std::size_t kDeepest = 32;
/// What a file may grow to once its aliases are copied out. The largest configuration needs under half of it.
constexpr std::size_t kLargestTree = 128UL * 1024 * 1024;
constexpr std::string_view kNoBreakSpace = "\u00A0";

[[noreturn]] void fail(const File& file, std::size_t index, std::string_view cause) {
  Node{.file = file, .line = static_cast<int>(index) + 1}.fail(cause);
}

/// JSON writes a character beyond U+FFFF as two escapes, which yaml-cpp takes only as one.
void join_surrogates(std::string& line) {
  const auto unit_at = [&](std::size_t at) -> unsigned {
    const auto bytes = line.compare(at, 2, "\\u") == 0 ? parse_hex(line.substr(at + 2, 4)) : std::nullopt;
    return bytes && bytes->size() == 2 ? bytes->front() * 0x100U + bytes->back() : 0;
  };
  for (auto at = line.find('\\'); at != std::string::npos; at = line.find('\\', at + 2)) {
    const auto high = unit_at(at) - 0xD800;
    const auto low = high < 0x400 ? unit_at(at + 6) - 0xDC00 : 0x400;
    if (low < 0x400) line.replace(at, 12, fmt::format("\\U{:08X}", 0x10000 + high * 0x400 + low));
  }
}

bool is_fence(std::string_view line) { return line.starts_with("```") || line.starts_with("~~~"); }

/// Turns indentation by tabs into spaces, and refuses what pasting brings along.
void tidy(std::vector<std::string>& lines, const File& file) {
  const auto is_content = [](std::string_view line) {
    return !trim(line).empty() && !trim(line).starts_with('#');
  };
  const auto first = std::ranges::find_if(lines, is_content);
  const auto first_index = static_cast<std::size_t>(first - lines.begin());
  const bool is_json = first != lines.end() && trim(*first).starts_with('{');
  const bool uses_spaces = std::ranges::any_of(
      lines, [&](const std::string& line) { return line.starts_with(' ') && is_content(line); });

  for (std::size_t index = 0; index < lines.size(); ++index) {
    auto& line = lines[index];
    if (is_json) join_surrogates(line);
    if (is_fence(line) || (index == first_index && is_fence(trim(line)))) {
      fail(file, index, "this line is a Markdown fence, pasted along with the text; delete it and its twin");
    }
    const auto indent = std::min(line.find_first_not_of(" \t"), line.size());
    const auto rest = std::string_view(line).substr(indent);
    const auto after_colon = rest.substr(std::min(rest.find(':'), rest.size()));
    if (is_content(line) && (rest.starts_with(kNoBreakSpace) || after_colon.starts_with(":\u00A0"))) {
      fail(file, index, "this line has a no-break space, as pasted from a web page; type a plain space");
    }
    if (line.find('\t') >= indent) continue;
    if (uses_spaces && !is_json && is_content(line)) {
      fail(file, index, "this line is indented with a tab and others with spaces; use spaces throughout");
    }
    line.replace(0, indent, 2 * indent, ' ');
  }
}

std::size_t weight(const Node& node) {
  auto total = sizeof(Node) + node.key.size() + node.scalar.size();
  for (const auto& child : node.children) total += weight(child);
  return total;
}

std::size_t depth(const Node& node) {
  std::size_t deepest = 0;
  for (const auto& child : node.children) deepest = std::max(deepest, depth(child));
  return deepest + 1;
}

/// Builds nodes from the parser's events, since yaml-cpp's own tree hides a key that is given twice.
class Builder : public YAML::EventHandler {
 public:
  Builder(const std::vector<std::string>& lines, File file) : lines_(lines), file_(std::move(file)) {}

  Node take_root() { return root_.file ? std::move(root_) : Node{.file = file_}; }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(make(Node::Type::Null, mark), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto target = anchors_.find(anchor);
    if (target == anchors_.end()) fail(file_, mark.line, "this alias is inside what it names");
    if (open_.size() + depth(target->second) > kDeepest) fail(file_, mark.line, "this is nested too deeply");
    grow(weight(target->second), mark.line);
    add(target->second, YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    if (tag != "?" && tag != "!" && tag != "tag:yaml.org,2002:str") {
      fail(file_, mark.line,
           "tags such as !secret aren't supported; put a value that starts with ! in quotes");
    }
    if (tag == "?") check_unquoted(value, mark.line);
    auto node = make(Node::Type::Scalar, mark);
    node.scalar = value;
    if (tag == "?") node.comment = comment_after(value, mark);
    add(std::move(node), anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    begin(make(Node::Type::List, mark), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    begin(make(Node::Type::Map, mark), anchor);
  }
  void OnSequenceEnd() override { end(); }
  void OnMapEnd() override { end(); }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor;
    std::optional<Node> key{};
    std::map<std::string, int> key_lines{};
    std::vector<Node> merged{};
  };

  Node make(Node::Type type, const YAML::Mark& mark) {
    grow(sizeof(Node), mark.line);
    return {.type = type, .file = file_, .line = mark.line + 1};
  }

  void grow(std::size_t bytes, int index) {
    size_ += bytes;
    if (size_ > kLargestTree) {
      fail(file_, index, "the file expands to too much; do its aliases repeat each other?");
    }
  }

  void check_unquoted(std::string_view value, int index) const {
    for (const auto* quote : {"\u201C", "\u201D", "\u201E", "\u2018", "\u2019"}) {
      if (value.starts_with(quote)) fail(file_, index, "this line has curly quotes; type straight ones (\")");
    }
    if (value.starts_with(kNoBreakSpace) || value.ends_with(kNoBreakSpace)) {
      fail(file_, index, "this line has a no-break space, as pasted from a web page; delete it");
    }
  }

  Node::Comment comment_after(const std::string& value, const YAML::Mark& mark) const {
    const std::string_view line = lines_.at(mark.line);
    const auto start = line.find(value, mark.column);
    const auto rest = start == std::string_view::npos ? "" : trim(line.substr(start + value.size()));
    if (!rest.starts_with('#')) return Node::Comment::None;
    return rest.size() > 1 && rest[1] != ' ' ? Node::Comment::RightAfterHash : Node::Comment::AfterSpace;
  }

  void begin(Node node, YAML::anchor_t anchor) {
    if (open_.size() >= kDeepest) node.fail("this is nested too deeply");
    open_.push_back({std::move(node), anchor});
  }

  void end() {
    auto closed = std::move(open_.back());
    open_.pop_back();
    for (const auto& source : closed.merged) {
      for (const auto& entry : source.entries()) {
        if (closed.key_lines.emplace(entry.key, entry.line).second) closed.node.children.push_back(entry);
      }
    }
    add(std::move(closed.node), closed.anchor);
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      grow(weight(node), node.line - 1);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      if (root_.file && !node.is_null()) node.fail("a second document starts here; remove the --- above it");
      if (!node.is_null()) root_ = std::move(node);
    } else if (auto& parent = open_.back(); parent.node.type == Node::Type::List) {
      parent.node.children.push_back(std::move(node));
    } else if (parent.key) {
      add_entry(parent, *std::exchange(parent.key, {}), std::move(node));
    } else {
      if (node.type != Node::Type::Scalar) node.fail("a key is missing here, or needs quotes");
      parent.key = std::move(node);
    }
  }

  void add_entry(Open& map, const Node& key, Node value) {
    value.key = key.scalar;
    value.line = key.line;
    if (key.scalar == "<<") {
      map.merged = value.type == Node::Type::List ? value.children : std::vector{value};
      return;
    }
    if (const auto [first, is_new] = map.key_lines.emplace(key.scalar, key.line); !is_new) {
      key.fail(fmt::format("\"{}\" is given twice, first on line {}", printable(key.scalar), first->second));
    }
    if (value.is_null()) {
      const auto written = trim(lines_.at(key.line - 1));
      if (written.starts_with(key.scalar + ':')) {
        value.scalar = trim(written.substr(key.scalar.size() + 1, 256));
      }
    }
    if (value.type == Node::Type::List) {
      grow(value.children.size() * value.key.size(), key.line - 1);
      for (auto& item : value.children) item.key = value.key;
    }
    map.node.children.push_back(std::move(value));
  }

  const std::vector<std::string>& lines_;
  File file_;
  Node root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  std::size_t size_ = 0;
};

/// The parser's own words, less any that it quotes from the file, with what usually causes them.
std::string explain(const std::string& message) {
  if (message.find("escape") != std::string::npos || message.find("hex number") != std::string::npos) {
    return "a backslash between double quotes starts an escape; use single quotes";
  }
  if (message.find("anchor") != std::string::npos) {
    return "an unknown alias; put a value that starts with * in quotes";
  }
  return message.substr(0, message.find(':')) + "; check the indentation, the colons and the quotes";
}

/// The last line with an odd number of the quotes that start its value.
std::size_t find_open_quote(const std::vector<std::string>& lines) {
  for (auto index = lines.size(); index-- > 0;) {
    const auto& line = lines[index];
    const auto at = line.find_first_of("\"'#");
    if (at == std::string::npos || line[at] == '#') continue;
    const bool starts_value =
        at == 0 || std::string_view(" [{,").find(line[at - 1]) != std::string_view::npos;
    if (starts_value && std::ranges::count(line, line[at]) % 2 == 1) return index;
  }
  return lines.size() - 1;
}

}  // namespace

Node parse(std::string_view text, const std::string& file) {
  const auto name = make_source(file);
  auto lines = split(text, '\n');
  tidy(lines, name);
  // yaml-cpp takes a quote that is never closed, if the text ends with a line end.
  std::istringstream stream(join(lines, "\n") + "\n#");
  Builder builder(lines, name);
  try {
    YAML::Parser parser(stream);
    // yaml-cpp finds documents without end after a stray comma.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents > 8) fail(name, 0, "the file has a stray comma, or too many --- lines");
    }
  } catch (const YAML::Exception& error) {
    if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR)
      fail(name, find_open_quote(lines), "a quote is opened here and never closed");
    fail(name, std::min<std::size_t>(std::max(error.mark.line, 0), lines.size() - 1), explain(error.msg));
  }
  return builder.take_root();
}

Node read_file(const std::filesystem::path& path) { return parse(read_text_file(path), path.string()); }

}  // namespace dell2mqtt::yaml
