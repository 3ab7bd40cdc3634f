#include "web/auth/sessions.hpp"

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/private_folder.hpp"
#include "dell2mqtt/config/saved.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::web {
namespace {

constexpr auto kFileName = "sessions.json";
constexpr int kFileVersion = 1;

}  // namespace

bool Sessions::follow(std::string_view secret) {
  const auto former = std::exchange(mark_, config::keyed_digest(kFileName, secret).substr(0, 4));
  if (former == mark_ || digests_.empty()) return false;
  // A file from before there were marks has none.
  if (!former.empty()) digests_.clear();
  return true;
}

void Sessions::add(std::string_view token, std::string_view secret) {
  auto digest = config::keyed_digest(token, secret);
  if (digest.empty()) return;
  std::erase(digests_, digest);
  digests_.push_back(std::move(digest));
  if (digests_.size() > kMostSessions) digests_.erase(digests_.begin(), digests_.end() - kMostSessions);
}

bool Sessions::use(std::string_view token, std::string_view secret) {
  if (!remove(token, secret)) return false;
  add(token, secret);
  return true;
}

bool Sessions::remove(std::string_view token, std::string_view secret) {
  const auto digest = config::keyed_digest(token, secret);
  return !digest.empty() && std::erase(digests_, digest) > 0;
}

Sessions SessionFile::read() const {
  const auto file = folder_ / kFileName;
  std::error_code ignored;
  if (folder_.empty() || !std::filesystem::exists(file, ignored)) return {};
  try {
    const auto json = config::parse_keys(read_file_bytes(file), "it");
    if (json.at("version") != kFileVersion) throw std::runtime_error("it has another version");
    return Sessions(json.at("sessions").get<std::vector<std::string>>(), json.value("mark", ""));
  } catch (const std::exception& error) {
    log::warn("everyone must sign in to the console again, since {} can't be used: {}", file.string(),
              error.what());
    return {};
  }
}

void SessionFile::write(const Sessions& sessions) {
  next_ = dump({{"version", kFileVersion}, {"sessions", sessions.digests()}, {"mark", sessions.mark()}}, 2) +
          '\n';
  if (!job_) write_next();
}

void SessionFile::write_next() {
  const auto store = [folder = folder_, text = *std::exchange(next_, {})]() -> std::string {
    if (folder.empty()) return "there is no state_dir";
    try {
      PrivateFolder(folder).replace(kFileName, text);
      return {};
    } catch (const std::system_error& error) {
      return error.what();
    }
  };
  job_.emplace(loop_, store, [this](const std::string& failure) {
    if (!failure.empty())
      warnings_.warn("signing in to the console or out of it lasts only until the bridge restarts: " +
                     failure);
    job_.reset();
    if (next_) write_next();
  });
}

}  // namespace dell2mqtt::web
