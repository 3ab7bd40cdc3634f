#pragma once

#include <boost/container/small_vector.hpp>

#include "dell2mqtt/base/bytes.hpp"

namespace dell2mqtt::display {

/// Most frames fit inside the object, which spares a large site a cache miss or two for each.
using FrameBuffer = boost::container::small_vector<std::uint8_t, 16>;

/// Recognises our own requests among the bytes that come back, on a line that echoes them.
class Echo {
 public:
  struct Found {
    std::size_t end = 0;   ///< The reply can only come after this many bytes.
    std::size_t size = 0;  ///< How many of those are echo.
  };

  void sent(ByteView frame);

  /// Looks for this request and the one before it, whose echo may be late. An echo may have one damaged
  /// byte, and with `may_be_partial` its end may still be on its way.
  Found find(ByteView received, bool may_be_partial);

 private:
  FrameBuffer current_;
  FrameBuffer previous_;
  bool line_echoes_ = false;
};

}  // namespace dell2mqtt::display
