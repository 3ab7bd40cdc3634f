#include "verify/recorder.hpp"

#include <algorithm>

#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::verify {
namespace {

using catalog::Setting;

constexpr char kMask = '*';
/// Fewer characters in a row than this are taken for no text.
constexpr std::size_t kShortestText = 3;

bool is_private(const Setting& setting) {
  return setting.encoding == catalog::Encoding::Text && setting.key != catalog::kModelName &&
         setting.key != catalog::kFirmware;
}

/// Padding stays, so that a replay has the same form.
template <class Text>
void mask_all(Text&& text) {
  std::ranges::replace_if(text, [](auto c) { return c != 0 && c != ' '; }, kMask);
}

class Masker {
 public:
  Masker(const catalog::Model& model, const report::Report& report) : model_(model) {
    for (const auto& finding : report.settings) {
      const auto* text = std::get_if<std::string>(&finding.value);
      if (text && text->size() > kShortestText && is_private(*model.find(finding.key)))
        private_texts_.push_back(*text);
    }
  }

  /// A value, or a reply's data.
  template <class Text>
  void mask_value(const Setting& setting, Text& text) const {
    if (is_private(setting)) mask_all(text);
    if (setting.encoding != catalog::Encoding::Text) return;
    for (const auto& known : private_texts_) mask_all(std::ranges::search(text, known));
  }

  /// `exchange` must stay where it is until mask_unmatched_text().
  void fill(report::Exchange& exchange, const Record& record) {
    exchange.request = record.frame;
    exchange.reply = record.received;
    if (!record.request) {
      add_unmatched(exchange.reply);
      return;
    }
    const auto* setting = protocol::subject_of(model_, *record.request);
    if (setting) exchange.key = setting->key;
    exchange.is_write = record.request->access == protocol::Access::Write;
    if (setting && setting->kind == catalog::Kind::Secret) {
      const auto masked = protocol::write_request(*setting->write, Bytes(setting->length, kMask));
      exchange.request = protocol::codec_for(model_).encode_request(masked);
    }
    const auto echo = std::ranges::mismatch(exchange.request, exchange.reply);
    const auto echo_size = echo.in1 == exchange.request.end() ? exchange.request.size() : 0;
    const auto [start, size] = mask_reply(exchange.reply, echo_size, *record.request, setting);
    add_unmatched(std::span(exchange.reply).subspan(echo_size, start - echo_size));
    add_unmatched(std::span(exchange.reply).subspan(start + size));
  }

  /// One text may be spread over several exchanges.
  void mask_unmatched_text() {
    const auto is_character = [](const std::uint8_t* byte) { return *byte >= ' ' && *byte <= '~'; };
    for (auto start = unmatched_.begin(); start != unmatched_.end();) {
      const auto end = std::find_if_not(start, unmatched_.end(), is_character);
      if (static_cast<std::size_t>(end - start) >= kShortestText)
        std::for_each(start, end, [](auto* byte) { *byte = kMask; });
      start = std::find_if(end, unmatched_.end(), is_character);
    }
  }

 private:
  /// Gives the start and the size of the reply among the bytes. A masked one keeps its kind of checksum.
  std::pair<std::size_t, std::size_t> mask_reply(Bytes& bytes, std::size_t echo_size,
                                                 const protocol::Request& request,
                                                 const Setting* setting) const {
    for (const bool early_firmware : {false, true}) {
      const auto& codec = protocol::codec_for(model_.protocol, early_firmware);
      const auto parsed = codec.parse_reply(request, ByteView(bytes).subspan(echo_size));
      if (!parsed || parsed->frame.empty()) continue;
      const auto start = parsed->frame.data() - bytes.data();
      auto reply = parsed->reply;
      if (setting) mask_value(*setting, reply.data);
      if (reply == parsed->reply) return {start, parsed->frame.size()};

      const auto frame = codec.encode_reply(request.code, reply);
      const auto place =
          bytes.erase(bytes.begin() + start, bytes.begin() + start + std::ssize(parsed->frame));
      bytes.insert(place, frame.begin(), frame.end());
      return {start, frame.size()};
    }
    return {bytes.size(), 0};
  }

  void add_unmatched(std::span<std::uint8_t> bytes) {
    for (auto& byte : bytes) unmatched_.push_back(&byte);
  }

  const catalog::Model& model_;
  std::vector<std::string> private_texts_;
  std::vector<std::uint8_t*> unmatched_;  ///< Each byte that is neither an echo nor a reply.
};

}  // namespace

bool Record::reads(const catalog::Setting& setting) const {
  return request && request->access == protocol::Access::Read &&
         setting.read == catalog::Opcode{request->code, request->data};
}

const protocol::Reply* Recorder::reply_to(const catalog::Setting& setting) const {
  const auto found = replies_.find({setting.read->code, setting.read->data});
  return found == replies_.end() ? nullptr : &found->second;
}

Record* Recorder::add(Time now) {
  return records_.size() < report::kMostExchanges ? &records_.emplace_back(Record{now}) : nullptr;
}

void Recorder::sent(const std::optional<protocol::Request>& request, ByteView frame, Time now) {
  request_ = request;
  if (request && request->access == protocol::Access::Write) ++writes_;
  // Raw bytes may hold anything, so they are left out.
  open_ = request ? add(now) : nullptr;
  if (!open_) return;
  open_->request = request;
  open_->frame.assign(frame.begin(), frame.end());
}

void Recorder::received(ByteView bytes, Time now) {
  if (!open_) open_ = add(now);
  if (!open_) return;
  append(open_->received,
         bytes.first(std::min(bytes.size(), report::kLongestReply - open_->received.size())));
  open_->last_byte_at = now;
}

void Recorder::exchange_ended(const protocol::Reply& reply, Time /*now*/) {
  if (request_ && request_->access == protocol::Access::Read)
    replies_[{request_->code, request_->data}] = reply;
  if (open_) open_->reply = reply;
  open_ = nullptr;
}

void add_masked(report::Report& report, const catalog::Model& model, const std::vector<Record>& records,
                Time start) {
  Masker masker(model, report);
  for (auto& finding : report.settings) {
    if (auto* text = std::get_if<std::string>(&finding.value))
      masker.mask_value(*model.find(finding.key), *text);
  }
  report.exchanges.resize(records.size());
  for (std::size_t i = 0; const auto& record : records) {
    auto& exchange = report.exchanges[i++];
    exchange.at = record.at - start;
    if (!record.received.empty()) exchange.took = record.last_byte_at - record.at;
    masker.fill(exchange, record);
  }
  masker.mask_unmatched_text();
}

}  // namespace dell2mqtt::verify
