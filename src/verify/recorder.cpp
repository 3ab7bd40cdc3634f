#include "dell2mqtt/verify/recorder.hpp"

#include <algorithm>

#include "dell2mqtt/report/file.hpp"

namespace dell2mqtt::verify {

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

}  // namespace dell2mqtt::verify
