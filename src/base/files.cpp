#include "dell2mqtt/base/files.hpp"

#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

#include <fmt/core.h>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt {
namespace {

using namespace std::string_view_literals;

constexpr auto kUtf8Mark = "\xEF\xBB\xBF"sv;

/// Whether it has an accented letter or a typographic mark in UTF-8. Such a file is UTF-8 with a bad byte in
/// it, and reading it as Windows-1252 would garble its other letters.
bool has_utf8_letters(std::string_view bytes) {
  const auto is_letter = [](unsigned char a, unsigned char b) {
    return (a == 0xC3 && (b & 0xC0U) == 0x80) || (a == 0xE2 && b == 0x80);
  };
  return std::ranges::adjacent_find(bytes, is_letter) != bytes.end();
}

const char* detect_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) {
    return "UTF-16LE";
  }
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) {
    return "UTF-16BE";
  }
  return bytes.starts_with(kUtf8Mark) || is_utf8(bytes) || has_utf8_letters(bytes) ? "UTF-8" : "CP1252";
}

std::string to_utf8(std::string bytes, const std::string& file) {
  const auto* encoding = detect_encoding(bytes);
  if (encoding == "UTF-8"sv && is_utf8(bytes)) return bytes;
  auto* converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw UsageError(fmt::format("{}: this system can't read {}; save the file as UTF-8", file, encoding));
  std::string text(bytes.size() * 3, '\0');
  auto* from = bytes.data();
  auto* to = text.data();
  auto unread = bytes.size();
  auto room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  if (unread > 0) {
    throw UsageError(fmt::format("{}:{}: this line isn't valid {}; save the file as UTF-8", file,
                                 std::ranges::count(text, '\n') + 1, encoding));
  }
  if (encoding == "CP1252"sv) {
    // This is only a guess, since a file doesn't say which code page it is in.
    log::warn("{} isn't UTF-8, and is read as Windows-1252; if its letters come out wrong, save it as UTF-8",
              file);
  }
  return text;
}

}  // namespace

std::string describe_unreadable(const std::filesystem::path& path, int error) {
  auto text = fmt::format("{}: {}", path.string(), std::strerror(error));
  if (error != EACCES) return text;

  // If stat() fails too, a folder on the way is closed to us. Find that folder.
  struct stat status{};
  std::error_code ignored;
  const auto whole = std::filesystem::absolute(path, ignored);
  auto closed = whole;
  while (stat(closed.c_str(), &status) != 0 && closed.has_relative_path()) closed = closed.parent_path();
  // Numbers mean the same inside a container and outside it, and names don't.
  return text +
         fmt::format(
             "; {0} belongs to user {1} and group {2}, with mode {3:o}, and dell2mqtt runs as user {4}; "
             "let that user read it, or run as user {1}",
             closed == whole ? "it" : closed.string(), status.st_uid, status.st_gid, status.st_mode & 0777U,
             geteuid());
}

std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> entries;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    entries.push_back(entry->path());
  }
  return entries;
}

std::string decode_text(std::string_view bytes, const std::string& file) {
  const auto decoded = to_utf8(std::string(bytes), file);
  std::string_view rest = decoded;
  while (rest.starts_with(kUtf8Mark)) rest.remove_prefix(kUtf8Mark.size());
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);  // The end-of-file mark of DOS.

  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest.substr(i, 2) == "\r\n" || rest.substr(i, 3) == "\r\r\n") continue;
    const char c = rest[i] == '\r' ? '\n' : rest[i];
    if (static_cast<unsigned char>(c) < 0x20 && c != '\n' && c != '\t') {
      throw UsageError(fmt::format("{}:{}: this line holds a control character; is it a text file?", file,
                                   std::ranges::count(text, '\n') + 1));
    }
    text += c;
  }
  return text;
}

std::string read_file_bytes(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw UsageError(path.string() + ": this is a folder, not a file");
  }
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw UsageError(describe_unreadable(path, errno));

  std::string bytes;
  for (std::array<char, 16384> block{}; stream;) {
    stream.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > kLargestFile) {
      throw UsageError(path.string() + ": the file is larger than the limit of 4 MiB");
    }
  }
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path) {
  return decode_text(read_file_bytes(path), path.string());
}

void write_text_file(const std::filesystem::path& path, std::string_view text) {
  std::ofstream file(path);
  file << text;
  file.close();
  if (!file) throw std::system_error(errno, std::generic_category(), "can't write " + path.string());
}

}  // namespace dell2mqtt
