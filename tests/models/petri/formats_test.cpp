#include <fmt/core.h>

#include <sensorbus/models/petri/net_writer.h>
#include <sensorbus/tlm/core/process.h>

#include "support/nets.h"

namespace sensorbus::petri::formats_test {
namespace {

// What a file says, in the `.net` format and without the net's name.
std::string meaning(const std::string& text) {
  const std::string tina = to_tina(parse_net(text, "f"));
  return tina.substr(tina.find('\n') + 1);
}

std::string error_of(const std::string& text) {
  return input_error([&] { parse_net(text, "f"); });
}

// The body starts on line 3.
std::string pnml(const std::string& body) {
  return "<pnml><net id='n'>\n<place id='p'/><transition id='t'/>\n" + body + "</net></pnml>";
}
std::string romeo(const std::string& body) {
  return "<TPN>\n<place id='1' label='p'/><transition id='1' label='t' eft='0' lft='infini'/>\n" +
         body + "</TPN>";
}

TEST(NetReader, ReadsWeightsTestArcsIntervalsAndLabels) {
  const Net net = parse_net("net n\ntr {a b} : go ]2,5] p*3 q?1 r?-2 -> s*2K\npl p (4)\n", "n.net");
  ASSERT_EQ(net.transitions.size(), 1U);
  const Transition& transition = net.transitions.front();
  EXPECT_EQ(transition.name, "a b");
  EXPECT_EQ(transition.label, "go");
  EXPECT_EQ(transition.interval, (Interval{2, 5, true, false}));
  EXPECT_THAT(transition.arcs,
              ElementsAre(Arc{ArcKind::input, 0, 3}, Arc{ArcKind::read, 1, 1},
                          Arc{ArcKind::inhibitor, 2, 2}, Arc{ArcKind::output, 3, 2000}));
  EXPECT_EQ(net.places.front().initial, 4);
}

TEST(NetReader, NamesTheLineAndCause) {
  const auto error = [](const std::string& text) {
    return input_error([&] { parse_net("net n\n" + text, "n.net"); });
  };
  EXPECT_THAT(error("tr t [5,2] p -> q"), AllOf(StartsWith("n.net:2:"), HasSubstr("empty")));
  EXPECT_THAT(error("tr t p -> q\nplace p (1)"),
              AllOf(StartsWith("n.net:3:"), HasSubstr("unknown declaration 'place'")));
  EXPECT_THAT(error("tr t p q"), HasSubstr("'->'"));
  EXPECT_THAT(error("tr {t p -> q"), StartsWith("n.net:2:"));
  EXPECT_THAT(error("tr t p -> q\npr t > u"), HasSubstr("no transition 'u'"));
  EXPECT_THAT(error("tr t p -> q\ntr u p -> q\npr t > u\npr u > t"), HasSubstr("above itself"));
}

TEST(NetReader, ReadsPublicNets) {
  if (corpus("").empty()) GTEST_SKIP() << "SENSORBUS_CORPUS is unset";
  for (const char* name : {"jdeds", "wodes", "train3", "plant", "transport_timed"}) {
    EXPECT_GT(read_net(corpus(fmt::format("nets/tina/{}.net", name))).transitions.size(), 3U)
        << name;
  }
}

TEST(NetFormats, ADrawingHasOpenBoundsTestArcsCurvesAndPriorities) {
  EXPECT_EQ(meaning("t 1.0 -2.5 a -1 -4 n\nt 1 2 {b c} n 0 w n go ne\np 3 4 p 2K n store s\n"
                    "p 3 4 q 0 n\ne p 0.25 30.0 a 0.5 20.1 2 n\ne a q 1 n\ne q {b c} ?-3 n\n"
                    "e p {b c} ?1 n\ne a {b c} 1 n\nn 5 5 hint 1 {two words}\nh drawn large\n"),
            "pl p : store (2000)\npl q\ntr a ]1,4[ p*2 -> q\ntr {b c} : go q?-3 p?1 ->\n"
            "pr a > {b c}\nnt hint 1 {two words}\n");
}

TEST(NetFormats, PnmlHasNestedPagesReferencesAndIntervals) {
  EXPECT_EQ(meaning(R"(<x:pnml xmlns:x="u"><x:net id="n"><x:page id="a">
      <x:arc id="1" source="r2" target="t"><x:inscription><x:text> 3 </x:text></x:inscription></x:arc>
      <x:page id="b"><x:place id="p"><x:name><x:text>in</x:text></x:name>
        <x:initialMarking><x:text>4</x:text></x:initialMarking></x:place></x:page>
      <x:referencePlace id="r1" ref="p"/><x:referencePlace id="r2" ref="r1"/>
      <x:toolspecific tool="other"><place id="ghost"/></x:toolspecific>
      <x:transition id="t"><delay><interval closure="open-closed"><cn>1</cn><cn>2.0</cn></interval></delay>
      </x:transition><x:arc id="2" source="t" target="p"/></x:page></x:net></x:pnml>)"),
            "pl in (4)\ntr t ]1,2] in*3 -> in\n");
}

TEST(NetFormats, AnInhibitorArcIsKeptHoweverItIsSpelt) {
  for (const char* arc : {"><type value='inhibitor'/></arc>", "><type value='inhibition'/></arc>",
                          "><arctype><text>inhibitor</text></arctype></arc>",
                          "><type><text>Inhibitor</text></type></arc>", " type='inhibitor'/>"}) {
    EXPECT_EQ(meaning(pnml(std::string("<arc source='p' target='t'") + arc)),
              "pl p\ntr t p?-1 ->\n")
        << arc;
  }
  EXPECT_EQ(meaning(romeo("<arc place='1' transition='1' type='logicalInhibitor' weight='2'/>"
                          "<arc place='1' transition='1' type='read' weight='1'/>")),
            "pl p\ntr t p?-2 p?1 ->\n");
}

TEST(NetFormats, NodesWithOneTitleStayApart) {
  EXPECT_EQ(meaning(pnml("<place id='a'><name><text>x</text></name></place>"
                         "<place id='b'><name><text>x</text></name></place>")),
            "pl p\npl a : x\npl b : x\ntr t ->\n");
  EXPECT_EQ(meaning(romeo("<transition id='2' label='t' eft='1' lft='2'/>")),
            "pl p\ntr t_1 : t ->\ntr t_2 : t [1,2] ->\n");
}

TEST(NetFormats, WhatCannotBeKeptIsRefusedByNameAndLine) {
  const std::pair<std::string, const char*> cases[] = {
      {pnml("<arc source='p' target='t'><type value='reset'/></arc>"), "type 'reset'"},
      {pnml("<arc source='p' target='t'><toolspecific><kind>inhibitor</kind></toolspecific></arc>"),
       "<toolspecific>"},
      {pnml("<arc source='p' target='t'><hlinscription/></arc>"), "<hlinscription>"},
      {pnml("<arc source='p' target='u'/>"), "no node has the id 'u'"},
      {pnml("<arc source='p' target='p'/>"), "two places"},
      {pnml("<arc source='t' target='p' type='inhibitor'/>"), "from a place"},
      {pnml("<inhibitorArc source='p' target='t'/>"), "<inhibitorArc>"},
      {pnml("<place id='q'><capacity><value>2</value></capacity></place>"), "capacity"},
      {pnml("<place id='q'><initialMarking><text>-1</text></initialMarking></place>"), "'-1'"},
      {pnml("<place id='p'/>"), "used twice"},
      {pnml("<referencePlace id='r' ref='r'/><arc source='r' target='t'/>"), "circle"},
      {pnml("<transition id='u'><priority><value>2</value></priority></transition>"), "<priority>"},
      {pnml("</net><net id='m'>"), "second <net>"},
      {pnml("<place id='q'></transition>"), "broken XML"},
      {"<pnml>\n\n<net type='http://www.pnml.org/version-2009/grammar/symmetricnet'/></pnml>",
       "coloured"},
      {"\n\n<svg/>", "neither PNML"},
      {romeo("<arc place='1' transition='1' type='flush'/>"), "type 'flush'"},
      {romeo("<arc place='9' transition='1' type='read'/>"), "no place has the id '9'"},
      {romeo("<transition id='2' eft='0' lft='1' guard='x>1'/>"), "a guard"},
      {romeo("<transition id='2' eft='0' lft='1'><update><![CDATA[x=1;]]></update></transition>"),
       "update"},
      {romeo("<transition id='2' eft='0' lft='1' lft_param='n'/>"), "a parameter"},
      {romeo("<transition id='2' eft='0.5' lft='1'/>"), "whole number"},
      {"p 1 1 p 0 n\nt 1 1 t 0 w n\ne p u 1 n\n", "'u', which is not drawn"},
      {"p 1 1 p 0 n\n\nt 1 1 t 0\n", "t X Y NAME"},
      {"pl p\n\ntr t [2,1] p ->", "empty"},
      {"pl p\n\ntr t p*99999999999999999999 ->", "over the limit"}};
  for (const auto& [text, cause] : cases) {
    EXPECT_THAT(error_of(text), AllOf(StartsWith("f:3: "), HasSubstr(cause))) << text;
  }
}

TEST(NetFormats, FilesMergeByNodeNameAndSayWhatTheyAddUp) {
  const Files files;
  std::vector<std::string> warnings;
  const Net net = read_nets({files.add("a.net", "pl p (1)\ntr u [1,5] p -> q\npr u > t\n"),
                             files.add("b.pnml", pnml("<arc source='t' target='p'/>")),
                             files.add("c.net", "net other\npl p (2)\ntr u [3,w[ p ->\n")},
                            warnings);
  EXPECT_EQ(to_tina(net), "net a\npl p (3)\npl q\ntr u [3,5] p*2 -> q\ntr t -> p\npr u > t\n");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("c.net:2: an earlier file marks 'p'"),
                                    HasSubstr("its weight is 2")));
}

const std::string awkward =
    "net {a \"b\"}\npl {<p> &amp; \\{\\\\\\}} : {é\\\\n} (1)\npl {tr}\n"
    "tr {\"]; x -> y [\"} : {]]>} ]1,w[ {tr}!2 {tr}!-3 -> {tr}\nnt {delay <t>} 1 {a & b}\n";

TEST(NetFormats, WhatIsWrittenReadsBackTheSame) {
  Random random(1, "formats");
  for (int i = 0; i <= 100; ++i) {
    const Net net =
        parse_net(i == 0 ? awkward : random_net(random, {.priorities = true, .events = true}), "f");
    const std::string tina = to_tina(net);
    EXPECT_EQ(to_tina(parse_net(tina, "g")), tina);
    EXPECT_EQ(to_tina(parse_net(to_pnml(net), "g")), tina);
    if (i == 0) {
      EXPECT_EQ(tina, awkward);
    }
  }
}

TEST(NetFormats, GraphvizShowsNamesAsText) {
  if (find_program("dot").empty()) GTEST_SKIP() << "Graphviz is missing";
  const Files files;
  const ProgramOutcome drawn =
      run_program({"dot", "-Tsvg", files.add("n.dot", to_dot(parse_net(awkward, "f")))});
  EXPECT_EQ(drawn.status, 0);
  EXPECT_THAT(drawn.output,
              AllOf(HasSubstr(">&lt;p&gt; &amp;amp; {\\}</text>"), HasSubstr(">é\\n</text>"),
                    HasSubstr(">&quot;]; x &#45;&gt; y [&quot;</text>")));
}

TEST(NetFormats, ADamagedFileIsReadOrRefusedButNeverCrashes) {
  Random random(1, "damage");
  const Net net = parse_net(awkward, "f");
  int refused = 0;
  for (const std::string& whole :
       {awkward, to_pnml(net), romeo("<arc place='1' transition='1' type='read'/>"),
        std::string("p 1 1 p 0 n\nt 1 1 t 0 w n\ne p t 1 n\nh n\n")}) {
    for (int i = 0; i < 300; ++i) {
      std::string text = whole;
      const auto at = random.below(text.size());
      text.erase(at, 1 + random.below(12));
      const std::string error = error_of(text);
      refused += error != "no error" ? 1 : 0;
      EXPECT_THAT(error, testing::AnyOf("no error", testing::ContainsRegex("^f:[0-9]+: "))) << text;
    }
  }
  EXPECT_GT(refused, 600);
}

}  // namespace
}  // namespace sensorbus::petri::formats_test
