#include "targets.h"

#include <cmath>
#include <filesystem>

#include <zip.h>

#include <sensorbus/models/monitors/can_events.h>
#include <sensorbus/models/monitors/monitor_net.h>
#include <sensorbus/models/monitors/onewire_events.h>
#include <sensorbus/models/petri/condition.h>
#include <sensorbus/models/petri/net_reader.h>
#include <sensorbus/models/petri/net_writer.h>
#include <sensorbus/rtl/cosim/file_list.h>
#include <sensorbus/testbenches/scenario/scenario.h>
#include <sensorbus/testbenches/sweep/axis.h>
#include <sensorbus/testbenches/sweep/journal_format.h>
#include <sensorbus/tlm/can/dbc.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/trace/capture.h>

namespace sensorbus::fuzz {
namespace {

using Input = const std::string&;

void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

// Whether `parse` got through.
template <class Parse>
bool attempt(Parse parse) {
  try {
    parse();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

// Holds the input, and the files that an input may name.
struct Folder : ScratchFolder {
  Folder() {
    write_file(file("a.v"), "");
    write_file(file("a.f"), "a.v\n");
    write_file(file("a.csv"), "0,20\n1,30\n");
    write_file(file("a.log"), "(1.000000) can0 123#00\n");
    write_file(file("a.dbc"), "BU_: A\nBO_ 1 M: 8 A\nBA_ \"GenMsgCycleTime\" BO_ 1 10;\n");
    write_file(file("a.toml"), "top = 'a'\nsources = 'a.v'\npins.inout = 'dq'\n");
  }
};

std::string scratch_path() {
  static const Folder folder;
  return folder.file("input");
}

std::string saved(Input input) {
  // Overwriting a file makes ext4 flush it.
  std::filesystem::remove(scratch_path());
  write_file(scratch_path(), input);
  return scratch_path();
}

// An input that names files is kept from those outside the folder.
Input confined(Input input) {
  for (const char* way_out : {"\"/", "'/", "\n/", "..", "\\u", "\\U"}) {
    if (input.find(way_out) != std::string::npos) throw InputError("it may leave the folder");
  }
  return input;
}

void text(Input input) {
  const std::string decoded = read_text(saved(input));
  require(decoded.find('\r') == std::string::npos, "lines end with a line feed");
  for (std::string_view rest = decoded; !rest.empty(); rest.remove_prefix(utf8_length(rest)))
    require(utf8_length(rest) > 0, "text is UTF-8");
}

void quantity(Input input) {
  attempt([&] { require(parse_time(input) >= 0ns, "a time is not negative"); });
  const std::optional<SpelledNumber> number = read_number(input);
  require(!number || std::isfinite(number->value), "a number is finite");
  const Dimension dimension =
      number.value_or(SpelledNumber()).dimension.value_or(Dimension::resistance);
  format_quantity(parse_quantity(input, dimension), dimension);
}

void rom(Input input) {
  const onewire::Rom code = onewire::Rom::parse(input);
  require(code.crc_ok(), "a code has a good CRC");
}

void assignment(Input input) {
  Setting root = Setting::parse("a = { b = 1, c = [1, { d = 'x' }] }\ne.f.g = []", "input");
  for (const std::string& line : split(input, "\n")) root.assign(line);
}

void program(Input input) {
  onewire::Step::parse(input);
}

void curve(Input input) {
  const Scale pressure{"pressure", Dimension::pressure, "Pa", 0, 2e5};
  const Scale bits{"inputs", std::nullopt, "", 0, 255};
  for (const Scale& scale : {pressure, bits}) attempt([&] { Curve::parse_csv(input, "", scale); });
  const auto [least, most] = Curve::parse_csv(input, "", TemperatureCurve::scale).range(1ms, 9s);
  require(least > -56 && most < 126, "a curve stays within its scale");
}

void scenario(Input input) {
  read_scenario(Setting::parse(confined(input), scratch_path()));
}

void design(Input input) {
  const rtl::Design read = rtl::read_design(Setting::parse(confined(input), scratch_path()));
  for (const rtl::Assignment& parameter : read.parameters) read.literal(parameter);
}

void file_list(Input input) {
  if (input.find_first_of("/\\$") != std::string::npos) {
    // Anything but a nested list is only looked for, and not opened.
    for (const char* nested : {"-f", "-F"}) {
      if (input.find(nested) != std::string::npos) throw InputError("it may leave the folder");
    }
  }
  rtl::read_file_list(saved(input), std::filesystem::path(scratch_path()).parent_path());
}

void axis(Input input) {
  const auto walk = [](const sweep::Axis& values) {
    values.at(0).si_unit();
    values.at(values.size() - 1);
  };
  attempt([&] { walk(sweep::Axis::of_limit(input)); });
  attempt([&] { sweep::Tolerance(input).value("a", "2.2 kohm", 0.3); });
  walk(sweep::Axis::of_vary(input));
}

void journal(Input input) {
  if (const std::optional<sweep::Point> point = sweep::parse_point(input)) {
    require(sweep::parse_point(line_of(*point)).has_value(), "a point can be read back");
  } else {
    line_of(sweep::parse_heading(input, "input"));
  }
}

void net(Input input, const std::string& file) {
  const petri::Net read = petri::parse_net(input, file);
  petri::Net again;
  require(attempt([&] { again = petri::parse_net(to_tina(read), "again.net"); }) &&
              again.places.size() == read.places.size() &&
              again.transitions.size() == read.transitions.size(),
          "a net can be written and read back");
}

void condition(Input input) {
  static const petri::Net places = petri::parse_net("pl a\npl b\npl {c d}", "input.net");
  petri::Condition(input, places).holds({1, 0, 1'000'000'000'000});
}

void monitor(Input input) {
  const petri::Net read = petri::parse_net(input, "input.net");
  if (attempt([&] { const monitors::MonitorNet of_can(read, can::vocabulary()); })) return;
  const monitors::MonitorNet of_onewire(read, onewire::vocabulary());
}

void dbc(Input input) {
  can::parse_dbc(input, "input");
}

void candump(Input input) {
  static const Setting replay = Setting::parse(
      "duration = '1 s'\ncan.b = { bitrate = '1 Mbit/s', node.n.replay = 'input' }", saved(""));
  saved(input);
  read_scenario(replay);
}

void capture_at(const std::string& path) {
  Time last{-1};
  std::optional<bool> before;
  const auto on_level = [&](Time time, bool level) {
    require(time > last && level != before, "each level is a change, and later than the last");
    last = time;
    before = level;
  };
  const Time end = read_capture(path, "dq", on_level).end;
  require(end >= last, "a capture ends after its last change");
}

void capture(Input input) {
  capture_at(saved(input));
}

// No mutation of a zip archive survives its checksums, so the input is the members: the metadata
// and the chunks, parted by `|`.
void session(Input input) {
  std::filesystem::remove(scratch_path());
  zip_t* zip = zip_open(scratch_path().c_str(), ZIP_CREATE, nullptr);
  std::size_t start = 0;
  for (int chunk = 0; chunk < 4 && start <= input.size(); ++chunk) {
    const std::size_t end = std::min(input.find('|', start), input.size());
    const std::string name = chunk == 0 ? "metadata" : "logic-1-" + std::to_string(chunk);
    zip_source_t* bytes = zip_source_buffer(zip, input.data() + start, end - start, 0);
    zip_set_file_compression(zip, zip_file_add(zip, name.c_str(), bytes, 0), ZIP_CM_STORE, 0);
    start = end + 1;
  }
  zip_close(zip);
  capture_at(scratch_path());
}

constexpr Target all[] = {
    {"text", text, "tlm/core/text_stream.cpp"},
    {"quantity", quantity, "tlm/core/units.cpp"},
    {"rom", rom, "tlm/onewire/rom.cpp"},
    {"assignment", assignment, "tlm/core/setting*.cpp"},
    {"program", program, "testbenches/scenario/program.cpp tlm/onewire/timing.h"},
    {"curve", curve, "testbenches/scenario/curve.cpp"},
    {"scenario", scenario, "testbenches/scenario/*.cpp",
     "testbenches/examples/can/*.toml testbenches/examples/ows/*.toml "
     "testbenches/examples/faults/*.toml"},
    {"design", design, "rtl/cosim/design.cpp"},
    {"file_list", file_list, "rtl/cosim/file_list.cpp"},
    {"axis", axis, "testbenches/sweep/axis.cpp tlm/core/units.cpp"},
    {"journal", journal, "testbenches/sweep/journal_format.cpp"},
    {"tina", [](Input input) { net(input, "input.net"); }, "models/petri/formats/tina_*.cpp",
     "testbenches/examples/nets/d*.net"},
    {"ndr", [](Input input) { net(input, "input.ndr"); }, "models/petri/formats/ndr_reader.cpp"},
    {"pnml", [](Input input) { net(input, "input.pnml"); }, "models/petri/formats/pnml_reader.cpp"},
    {"romeo", [](Input input) { net(input, "input.xml"); },
     "models/petri/formats/romeo_reader.cpp"},
    {"condition", condition, "models/petri/condition.cpp"},
    {"monitor", monitor, "models/monitors/monitor_net.cpp models/monitors/*_events.cpp",
     "models/monitors/nets/*.net models/monitors/nets/can/*.net"},
    {"dbc", dbc, "tlm/can/dbc*.cpp"},
    {"candump", candump, "tlm/can/candump.cpp"},
    {"vcd", capture, "tlm/trace/vcd_*.cpp"},
    {"session", session, "tlm/trace/sigrok_reader.cpp"},
    {"capture_csv", capture, "tlm/trace/csv_*.cpp"},
};

}  // namespace

bool Target::accepts(const std::string& input) const {
  return attempt([&] { parse(input); });
}

std::span<const Target> targets() {
  return all;
}

}  // namespace sensorbus::fuzz
