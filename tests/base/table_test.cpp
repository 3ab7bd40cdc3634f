#include "dell2mqtt/base/table.hpp"

#include <gtest/gtest.h>

namespace dell2mqtt {
namespace {

TEST(Csv, QuotesOnlyWhatNeedsIt) {
  EXPECT_EQ(to_csv({{"id", "name", "hours"}, {"a-1", "Café, \"big\"", "12"}, {"b", "", "x;y"}}),
            "id,name,hours\na-1,\"Café, \"\"big\"\"\",12\nb,,\"x;y\"");
}

TEST(Csv, HasNoFormulaWhereverASpreadsheetSplitsIt) {
  EXPECT_EQ(to_csv({{"=1+1", "+1", "-1 floor", "@SUM(A1)", "\t=1"}}), "'=1+1,'+1,'-1 floor,'@SUM(A1),'\t=1");
  EXPECT_EQ(to_csv({{"a;=1+1"}}), "\"a;'=1+1\"");
  EXPECT_EQ(to_csv({{"A+B = C"}}), "A+B = C");
}

}  // namespace
}  // namespace dell2mqtt
