// Sources and file lists as people save them.
#include <sensorbus/rtl/cosim/build.h>
#include <sensorbus/rtl/cosim/file_list.h>
#include <sensorbus/rtl/cosim/verilator.h>
#include <sensorbus/rtl/cosim/vhdl.h>

#include "support/saved_forms.h"
#include "support/support.h"

namespace sensorbus::rtl::saved_sources_test {
namespace {

const std::string rest = "\ntop = 'm'\npins = { in = 'i', pull_low = 'o' }\n";

Design design_in(const Files& files, const std::string& text) {
  return read_design(Setting::load(files.add("d.toml", text + rest)));
}

TEST(SavedSources, VerilogAndItsListGiveTheSameModuleInEachForm) {
  const std::string verilog =
      "// Größe\n`include \"w.vh\"\nmodule m #(parameter P = `W + `MORE) (input i, output "
      "o);\nassign o = i;\nendmodule\n";
  const std::string list = "# Größe\n+incdir+my headers\n+define+MORE=2\n\nmy rtl\\m 1.v // top\n";
  for (std::size_t form = 0; form < saved_forms("").size(); ++form) {
    SCOPED_TRACE(saved_forms("")[form].name);
    const Files files;
    files.add("my headers/w.vh", "`define W 40\n");
    files.add("my rtl/m 1.v", saved_forms(verilog)[form].bytes);
    files.add("a list.f", saved_forms(list)[form].bytes);
    for (const char* way : {"filelist = 'a list.f'",
                            "sources = 'my rtl\\m 1.v'\nincludes = 'my headers'\ndefines.MORE = 2"})
      EXPECT_EQ(read_interface(design_in(files, way), files.path()).parameters.at(0).value, 42);
  }
}

TEST(SavedSources, VhdlIsTranslatedInEachForm) {
  const std::string vhdl =
      "-- Größe\nlibrary ieee; use ieee.std_logic_1164.all;\n"
      "entity m is port (i : in std_logic; o : out std_logic); end;\narchitecture a of m is begin "
      "o <= i; end;\n";
  for (const SavedForm& form : saved_forms(vhdl)) {
    SCOPED_TRACE(form.name);
    const Files files;
    files.add("m 1.vhd", form.bytes);
    EXPECT_EQ(without_vhdl(design_in(files, "sources = 'm 1.vhd'")).top.name, "m");
  }
}

TEST(SavedSources, AnErrorNamesTheUsersFile) {
  const Files files;
  const auto utf16 = [](const std::string& text) { return saved_forms(text).back().bytes; };
  files.add("m.v", utf16("module m(input i, output o);\n\nassign o = ;\nendmodule\n"));
  EXPECT_THAT(input_error([&] { build(design_in(files, "sources = 'm.v'")); }),
              HasSubstr(files.file("m.v:3")));

  // Verilator drops all that follows such a header, which may or may not make it fail.
  files.add("h.vh", utf16("`define A\n"));
  const std::string module = "module m(input i, output o); assign o = i; endmodule\n";
  for (const std::string& text : {"`include \"h.vh\"\n" + module, module + "`include \"h.vh\"\n"}) {
    files.add("m.v", text);
    EXPECT_THAT(input_error([&] { build(design_in(files, "sources = 'm.v'")); }),
                HasSubstr("h.vh: this file is UTF-16"));
  }
}

TEST(FileList, KeepsVerilatorsMeaning) {
  const Files files;
  for (const char* name : {"a.v", "ip/b.v", "ip/c d.v"}) files.add(name, "");
  files.add("ip/own.f", "b.v \"c d.v\"");
  files.add("ip/outer.f", "a.v");
  setenv("LIST_TEST_IP", "ip", 1);
  const auto arguments = [&](const std::string& list) {
    std::vector<std::string> all;
    for (const ListedArgument& each : read_file_list(files.add("a.f", list), files.path()))
      all.push_back(replace_all(each.text, files.path(), "~"));
    return all;
  };
  EXPECT_THAT(
      arguments("-F ip/own.f /* a\nb */ -f\nip/outer.f\n-y $LIST_TEST_IP -v ${LIST_TEST_IP}//b.v"),
      ElementsAre("~/ip/b.v", "~/ip/c d.v", "~/a.v", "-y", "~/ip", "-v", "~/ip//b.v"));
  EXPECT_THAT(arguments("+incdir+ip+x --timescale 1us/1ns -DN=8'h4B -DS=\\\"x\\\" -GT='\"a b\"'"),
              ElementsAre("-I~/ip", "-I~/x", "--timescale", "1us/1ns", "-DN=8'h4B", "-DS=\"x\"",
                          "-GT=\"a b\""));
  EXPECT_THAT(input_error([&] { arguments("a.v\nb.v"); }), HasSubstr("a.f:2: there is no file"));
  EXPECT_THAT(input_error([&] { arguments("-f a.f"); }), HasSubstr("limit of 16 levels"));
}

}  // namespace
}  // namespace sensorbus::rtl::saved_sources_test
