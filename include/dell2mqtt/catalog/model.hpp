#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::catalog {

// docs/adding-a-model.md gives each of these fields as it is written in a model file.

enum class Family { Projector, Monitor };
enum class Protocol { Projector, Mp, Monitor, Ddc };
enum class Kind { Switch, Number, Select, Button, Sensor, Flag, Secret };
enum class Evidence { Document, Driver, Sibling, Inferred };
enum class Category { Primary, Config, Diagnostic };
enum class Section { Everyday, Picture, Geometry, Sound, Windows, Remote, Setup, Health };
enum class Poll { Fast, Slow, Once };
enum class Encoding { U8, S8, U16, U32, U8OrU16, Text, U16BigEndian, U32BigEndian };
enum class Characters { Digits, Capitals, SmallLetters };

/// What else a change of the setting affects. A scene runs its keys in this order, except that switching off
/// comes last.
enum class Role { Power, Layout, Source, Preset, Reset, Plain };

/// The words that model files use for each enumeration, in its order.
template <class Enum>
const std::vector<std::string>& words();

template <class Enum>
const std::string& to_string(Enum value) {
  return words<Enum>()[static_cast<std::size_t>(value)];
}

/// Unknown, a number, or a text. A switch is the text "ON" or "OFF", and a select its option's label.
using Value = std::variant<std::monostate, std::int64_t, std::string>;

inline bool is_known(const Value& value) { return !std::holds_alternative<std::monostate>(value); }
inline Value on_off(bool on) { return std::string(on ? "ON" : "OFF"); }

/// As on a state topic: "60", "ON" or "None".
std::string to_text(const Value& value);

/// A command code, and the fixed bytes that follow it.
struct Opcode {
  std::uint8_t code = 0;
  Bytes data{};

  bool operator==(const Opcode&) const = default;
};

struct Option {
  std::string label;
  std::vector<std::uint32_t> values{};  ///< Each reading that means this option. The first is written.
  std::optional<Opcode> command{};      ///< The option's own command, in place of a value.

  bool operator==(const Option&) const = default;
};

struct Range {
  std::int64_t min = 0;
  std::int64_t max = 0;
  std::int64_t step = 1;

  bool operator==(const Range&) const = default;
};

/// One byte among several that are read and written together.
struct Block {
  std::size_t offset = 0;
  std::size_t size = 0;

  bool operator==(const Block&) const = default;
};

struct Setting {
  std::size_t index = 0;  ///< Its place in Model::settings.
  std::string key;
  Kind kind = Kind::Sensor;
  Evidence evidence = Evidence::Inferred;
  std::string note;

  std::optional<Opcode> read;
  std::optional<Opcode> write;
  std::optional<Opcode> up;  ///< Moves a number by one, or a select to its next option.
  std::optional<Opcode> down;
  std::optional<std::uint8_t> mask;  ///< Reads which options this unit has.
  Encoding encoding = Encoding::U8;
  std::size_t length = 0;                                  ///< Of a text or a secret, where it is fixed.
  std::vector<Characters> characters{Characters::Digits};  ///< What a secret may hold.
  std::optional<Block> block;
  std::optional<Range> range;
  std::vector<Option> options;
  std::optional<std::uint32_t> no_signal;  ///< The reading of a source with nothing on it.
  bool shares_read = false;                ///< Another setting's value is in the same reply.

  Role role = Role::Plain;
  Poll poll = Poll::Slow;
  Duration busy{};      ///< How long the display may not listen after a change.
  std::string changes;  ///< The setting that a button moves.
  bool may_toggle = false;
  bool toggles = false;  ///< A button that stands in for a switch.
  bool ends_with_picture = false;
  bool guarded = false;
  bool harmless = false;

  std::string name;
  std::string icon;
  std::string unit;
  std::string device_class;
  std::string state_class;
  Category category = Category::Primary;
  Section section = Section::Setup;
  bool enabled = true;  ///< Whether its entity starts enabled.
  std::string example;  ///< The simulator's first value.
  Bytes lead;           ///< What the simulator sends before a reading that has no frame.

  bool operator==(const Setting&) const = default;
  bool has_state() const { return kind != Kind::Button && kind != Kind::Secret; }
  bool writable() const { return kind != Kind::Sensor && kind != Kind::Flag; }
  /// Whether it only ever rises, as hours do, until it is reset.
  bool is_total() const { return state_class == "total_increasing"; }
  /// Whether ON means that something is wrong, such as overheating.
  bool is_alert() const { return device_class == "problem"; }
  /// Whether it must be read before it can be set safely.
  bool needs_read() const { return up || block || may_toggle || role == Role::Power; }
  /// Whether `verify` may move it and put it back. No model file can say that of power, a reset or a button.
  bool is_harmless() const;
  const Option* option(std::string_view label) const;
  /// False for an option that can be read, but that no known command chooses.
  bool can_set(const Value& value) const;
  /// Whether a value from elsewhere, such as an earlier model's, is of its kind and in its table.
  bool can_have(const Value& value) const;
};

/// The settings by which a display says what it is, where its model has them.
inline constexpr std::string_view kModelName = "model_name";
inline constexpr std::string_view kSerialNumber = "serial_number";
inline constexpr std::string_view kFirmware = "firmware";

/// Whether it is made of a-z, 0-9 and _.
bool is_key(std::string_view text);
/// The words that a display's topics use for something other than a setting.
inline constexpr std::array kReservedKeys{"state", "set", "get",        "result", "availability",
                                          "info",  "raw", "last_error", "signal", "transaction"};
bool is_reserved_key(std::string_view key);

/// The two CRCs, in wire order, of a command whose published CRC breaks the rule.
using CrcPair = std::array<std::uint16_t, 2>;

struct Model {
  std::string id;    ///< The file's name: lower case.
  std::string name;  ///< As Dell writes it, without "Dell".
  Family family = Family::Projector;
  Protocol protocol = Protocol::Projector;
  unsigned baud = 0;
  std::string cable;  ///< Completes "it needs ...".
  std::string note;
  std::vector<std::string> answers_to;  ///< Other names that the display gives for itself.
  Duration silence_after_power_on{};
  bool silent_standby = false;  ///< In standby it hears Power On, and answers nothing else.
  bool early_firmware = false;  ///< Some units checksum replies without the header.
  bool lan = false;             ///< It takes the same frames on its own network port.
  std::map<std::uint8_t, CrcPair> crcs;
  std::vector<Setting> settings;  ///< By section.

  bool operator==(const Model&) const = default;
  const Setting* find(std::string_view key) const;
  /// Every model has these two, and they share one read.
  const Setting& power() const { return *find("power"); }
  const Setting& status() const { return *find("status"); }
  std::vector<std::string> keys() const;
  /// The labels of its inputs, each once, from every setting that chooses one.
  std::vector<std::string> sources() const;
  /// Whether this is its name, with or without "Dell".
  bool has_name(std::string_view text) const;
  /// Whether a display of this model may give this as its name.
  bool may_answer(std::string_view text) const;
};

/// The value that a simulated display starts with.
Value example_value(const Model& model, const Setting& setting);

}  // namespace dell2mqtt::catalog
