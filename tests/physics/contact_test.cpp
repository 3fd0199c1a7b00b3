#include "physics/contact.hpp"

#include <gtest/gtest.h>

namespace slipwave {
namespace {

TEST(Profile, JoinsValuesWithFlatEndsAndIsConstantBeyond) {
  const Profile profile{{2, 10}, {1, 3}, Profile::Along::kY};
  EXPECT_EQ(profile({9, 0}, 9), 2);
  EXPECT_EQ(profile({0, 4}, 0), 10);
  EXPECT_DOUBLE_EQ(profile({0, 2}, 0), 6);
  EXPECT_NEAR(profile({0, 1 + 1e-4}, 0), 2, 1e-7);
}

TEST(Profile, JoinsCompliancesNextToAWeld) {
  const Profile profile{{kInfinity, 4}, {0, 1}};
  EXPECT_EQ(profile({}, 0), kInfinity);
  EXPECT_DOUBLE_EQ(profile({}, 0.5), 8);
}

}  // namespace
}  // namespace slipwave
