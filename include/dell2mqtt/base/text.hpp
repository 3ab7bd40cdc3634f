#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dell2mqtt {

std::string_view trim(std::string_view text);
/// Without the white space and the pair of quotes around it.
std::string_view unquote(std::string_view text);
std::string lower(std::string_view text);

/// Lower case without spaces, "-" and "_": the form in which labels are compared.
std::string fold(std::string_view text);

/// "meeting_room-2" gives "Meeting room 2".
std::string title_from(std::string_view id);

/// Whether it can name a display, a group or a bridge: up to 64 of a-z, 0-9, "_" and "-".
bool is_id(std::string_view text);
/// "meeting-room__2" gives "meeting_room_2": what Home Assistant makes of an id.
std::string slug(std::string_view id);

std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& items, std::string_view separator = ", ");

/// on, true, yes and 1, or their opposites, in any letter case.
std::optional<bool> parse_bool(std::string_view text);

/// A plain decimal number, with "." or "," for its point. No exponent, "nan" or "inf".
std::optional<double> parse_decimal(std::string_view text);

/// The candidate that takes the fewest edits to reach; empty if there is no candidate.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);
/// Whether one could be a typo of the other, or is its start or its end.
bool is_near(std::string_view word, std::string_view candidate);

bool is_utf8(std::string_view text);

/// Makes untrusted text safe to put in a message: valid UTF-8 with no control characters, cut to `limit`
/// bytes.
std::string printable(std::string_view text, std::size_t limit = 60);

}  // namespace dell2mqtt
