#include "dell2mqtt/base/text.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <numeric>

#include <boost/locale/utf.hpp>
#include <fmt/format.h>

namespace dell2mqtt {
namespace {

namespace utf = boost::locale::utf;

/// Takes the first character off `text`, or its first byte if that starts no character.
std::optional<utf::code_point> take_character(std::string_view& text) {
  const auto* next = text.begin();
  const auto character = utf::utf_traits<char>::decode(next, text.end());
  const bool valid = character != utf::illegal && character != utf::incomplete;
  text.remove_prefix(valid ? next - text.begin() : 1);
  return valid ? std::optional(character) : std::nullopt;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    auto diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const auto replace = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n\f\v";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

std::string_view unquote(std::string_view text) {
  text = trim(text);
  const bool quoted = text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return quoted ? trim(text.substr(1, text.size() - 2)) : text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

std::string fold(std::string_view text) {
  auto result = lower(text);
  std::erase_if(result, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return result;
}

std::string title_from(std::string_view id) {
  std::string result(id);
  std::ranges::replace_if(result, [](char c) { return c == '_' || c == '-'; }, ' ');
  if (!result.empty()) result[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(result[0])));
  return result;
}

bool is_id(std::string_view text) {
  return text.size() <= 64 && !slug(text).empty() &&
         text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string_view::npos;
}

std::string slug(std::string_view id) {
  std::string result;
  for (const char c : id) {
    if (c != '_' && c != '-') {
      result += c;
    } else if (!result.empty() && result.back() != '_') {
      result += '_';
    }
  }
  if (result.ends_with('_')) result.pop_back();
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == separator) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  return fmt::format("{}", fmt::join(items, separator));
}

std::optional<bool> parse_bool(std::string_view text) {
  const auto word = lower(text);
  if (word == "on" || word == "true" || word == "yes" || word == "1") return true;
  if (word == "off" || word == "false" || word == "no" || word == "0") return false;
  return std::nullopt;
}

std::optional<double> parse_decimal(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  if (text.find_first_not_of("0123456789.,") != std::string_view::npos) return std::nullopt;
  std::string digits(text);
  std::ranges::replace(digits, ',', '.');
  double number = 0;
  const auto* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, number, std::chars_format::fixed);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return negative ? -number : number;
}

std::string nearest(std::string_view word, const std::vector<std::string>& candidates) {
  const auto wanted = lower(word.substr(0, 64));
  const auto best = std::ranges::min_element(
      candidates, {}, [&](const std::string& candidate) { return edit_distance(wanted, lower(candidate)); });
  return best == candidates.end() ? std::string() : *best;
}

bool is_near(std::string_view word, std::string_view candidate) {
  const auto one = lower(word.substr(0, 64));
  const auto other = lower(candidate);
  const auto is_part = [](const std::string& part, const std::string& whole) {
    return whole.starts_with(part) || whole.ends_with(part);
  };
  return is_part(one, other) || is_part(other, one) ||
         edit_distance(one, other) <= std::max<std::size_t>(2, one.size() / 3);
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!take_character(text)) return false;
  }
  return true;
}

std::string printable(std::string_view text, std::size_t limit) {
  std::string result;
  while (!text.empty()) {
    const auto before = text;
    const auto character = take_character(text);
    const bool fit = character && *character >= 0x20 && (*character < 0x7F || *character >= 0xA0);
    const auto piece = fit ? before.substr(0, before.size() - text.size()) : "?";
    if (result.size() + piece.size() > limit) return result + "...";
    result += piece;
  }
  return result;
}

}  // namespace dell2mqtt
