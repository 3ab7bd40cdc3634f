#include "mqtt/connect/versions.hpp"

#include <gmock/gmock.h>

namespace dell2mqtt::mqtt {
namespace {

/// A broker that answers each version after a time, and a client that connects to it.
class Negotiation : public testing::Test {
 protected:
  static constexpr Duration kNeverAnswers = 1h;

  /// The version of the connection that was made.
  std::optional<Version> connect() {
    spent = {};
    auto attempt = versions.try_likeliest();
    if (attempt.is_unexplained()) attempt = versions.negotiate(attempt);
    return attempt.connected ? std::optional(last) : std::nullopt;
  }

  Duration v5_time = 5ms;
  Duration v311_time = 5ms;
  int v5_refusal = 0;
  int v311_refusal = 0;
  Duration frozen_for{};
  Duration spent{};
  Version last{};
  Versions versions{[this](Version version, Duration patience) -> Attempt {
    last = version;
    const auto took =
        std::max(frozen_for - spent, Duration()) + (version == Version::V5 ? v5_time : v311_time);
    const auto refusal = version == Version::V5 ? v5_refusal : v311_refusal;
    spent += std::min(took, patience);
    if (took > patience) return {.timed_out = true};
    return {.connected = refusal == 0, .refusal = refusal, .took = took};
  }};
};

TEST_F(Negotiation, ABrokerThatRefuses5IsAskedForItEachTime) {
  v5_refusal = 1;
  EXPECT_EQ(connect(), Version::V311);
  EXPECT_LT(spent, 20ms);
  v5_refusal = 0;
  EXPECT_EQ(connect(), Version::V5);
}

TEST_F(Negotiation, OneThatIsSilentTo5CostsAWaitOnlyOnce) {
  v5_time = kNeverAnswers;
  EXPECT_EQ(connect(), Version::V311);
  EXPECT_LT(spent, 3100ms);
  EXPECT_EQ(connect(), Version::V311);
  EXPECT_EQ(spent, 5ms);
}

TEST_F(Negotiation, AlsoWhenItTakesThePlaceOfOneThatSpoke5) {
  connect();
  v5_time = kNeverAnswers;
  EXPECT_EQ(connect(), Version::V311);
  EXPECT_LT(spent, 3100ms);
}

TEST_F(Negotiation, ItsSuccessorMaySpeakOnly5) {
  v5_time = kNeverAnswers;
  connect();
  v5_time = 5ms;
  v311_refusal = 1;
  EXPECT_EQ(connect(), Version::V5);
}

TEST_F(Negotiation, ASlowOneIsNotTakenForAnOldOne) {
  v5_time = v311_time = 4s;
  EXPECT_EQ(connect(), Version::V5);
  EXPECT_EQ(connect(), Version::V5);
  EXPECT_EQ(spent, 4s);
}

TEST_F(Negotiation, NorIsOneThatWakesBetweenTwoTries) {
  frozen_for = 2s;
  EXPECT_EQ(connect(), Version::V5);
}

TEST_F(Negotiation, ASlowOneMaySpeakOnly5) {
  v5_time = 4s;
  v311_refusal = 1;
  EXPECT_EQ(connect(), Version::V5);
}

TEST_F(Negotiation, ARefusalIn311IsTheCauseThatIsGiven) {
  v5_time = kNeverAnswers;
  v311_refusal = 5;
  EXPECT_EQ(versions.negotiate(versions.try_likeliest()).refusal, 5);
}

}  // namespace
}  // namespace dell2mqtt::mqtt
