// The commands that simulate nothing: `init`, `examples` and `build`.
#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/rtl/cosim/build.h>
#include <sensorbus/tlm/core/embedded.h>

#include "commands.h"

namespace sensorbus {
std::span<const EmbeddedFile> starter_files();
}

namespace sensorbus::cli {

namespace fs = std::filesystem;

ExitStatus init(const Common& common) {
  fs::path file = common.input.empty() ? "." : common.input;
  if (fs::is_directory(file)) file = (file / "scenario.toml").lexically_normal();
  if (fs::exists(fs::symlink_status(file)))
    throw InputError({file}, "this file exists already; give another name");
  if (!fs::is_directory(fs::absolute(file).parent_path()))
    throw InputError({file}, "there is no such folder");
  write_file(file,
             replace_all(starter_files().front().text, "scenario.toml",
                         printable(shell_quote(replace_all(file.filename().string(), "\n", " ")))));
  print(printable(fmt::format("Wrote {}. Edit it, and then: {} run {}\n", file.string(),
                              shell_quote(common.program), shell_quote(file.string()))));
  return passed;
}

// Relative to the program, so that an installation can be moved. A build folder has a link.
ExitStatus examples() {
  const fs::path here = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& folder :
       {here / SENSORBUS_DATA_FROM_BIN / "testbenches/examples", here / "shipped-examples"}) {
    if (!fs::exists(folder / "demo.toml")) continue;
    print(fs::canonical(folder).string() + "\n");
    return passed;
  }
  throw ToolError(fmt::format("the examples are not installed in {}",
                              (here / SENSORBUS_DATA_FROM_BIN).lexically_normal().string()));
}

ExitStatus build(const Common& common, const std::vector<std::string>& assignments) {
  rtl::Design design = rtl::read_design(load_with(common.input, assignments));
  if (!design.rom && design.uses(rtl::Assignment::Source::rom))
    design.rom = onewire::Rom::make(1, 1);
  const rtl::BuiltDesign built = rtl::build(design, {.on_compile = announce_build});
  fmt::print(stderr, "{}", printable(built.warnings));
  return passed;
}

}  // namespace sensorbus::cli
