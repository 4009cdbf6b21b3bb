// The product as a stranger gets it.
#include <filesystem>

#include "support/sweeps.h"

namespace sensorbus::install_test {
namespace {

// With the build folder as $1 and the checkout as $2.
void expect_success(const SweepPlace& here, const std::string& script) {
  const ProgramOutcome outcome =
      here.shell("set -eux\n" + script, {SENSORBUS_BUILD, SENSORBUS_SOURCE});
  ASSERT_EQ(outcome.status, 0) << outcome.output;
}

const std::string build_and_test = R"sh(
  cmake --build mine --parallel 2
  ctest --test-dir mine --output-on-failure --no-tests=error | tee ctest.txt
  grep -q '0 tests failed out of 3' ctest.txt)sh";

TEST(SlowInstall, TheDebsContentsWorkFromAnyPrefix) {
  if (find_program("dpkg-shlibdeps").empty()) GTEST_SKIP() << "dpkg-dev is not installed";
  const SweepPlace here;
  expect_success(here, R"sh(
    cpack --config "$1/CPackConfig.cmake" -B package
    dpkg-deb --extract package/sensorbus_*.deb unpacked
    dpkg-deb --field package/sensorbus_*.deb Depends | grep -q verilator
    mv unpacked/usr 'some where'
    export PATH="$PWD/some where/bin:$PATH"
    test "$(sensorbus examples)" = "$(realpath 'some where/share/sensorbus/testbenches/examples')"
    if grep -rlF "$2/" 'some where' --include='*.cmake' --include='*.h' --include='*.toml'; then false; fi
    SENSORBUS_CACHE=$PWD/cache sensorbus run "$(sensorbus examples)/demo.toml"
    sensorbus validate 'some where/share/sensorbus/rtl/slave/serial_number_slave.toml' --set 'clock.frequency=4 MHz' --out validated

    export SENSORBUS_CACHE=$PWD/cache
    cmake -S "$(sensorbus examples)/library" -B mine -DCMAKE_PREFIX_PATH="$PWD/some where" -DCMAKE_CXX_FLAGS='-Wall -Wextra -Werror'
  )sh" + build_and_test);
  EXPECT_EQ(here.result()["onewire"]["hall"]["found"].size(), 10);
  EXPECT_EQ(nlohmann::json::parse(read_file(here.file("validated/result.json")))["whole_suite"],
            true);
}

TEST(SlowInstall, TheExamplesBuildAgainstAGitUrl) {
  if (!std::filesystem::exists(source(".git"))) GTEST_SKIP() << "this is no git checkout";
  const SweepPlace here;
  expect_success(
      here,
      R"sh(cmake -S "$2/testbenches/examples/library" -B mine -G Ninja -DSENSORBUS_GIT="file://$2")sh" +
          build_and_test);
}

}  // namespace
}  // namespace sensorbus::install_test
