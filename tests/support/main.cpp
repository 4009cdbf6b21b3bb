#include <cstdlib>

#include <gmock/gmock.h>

int main(int argc, char** argv) {
  setenv("SENSORBUS_CACHE", SENSORBUS_TEST_CACHE, 1);
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
