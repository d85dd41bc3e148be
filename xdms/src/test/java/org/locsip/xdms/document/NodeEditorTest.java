package org.locsip.xdms.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeEditorTest {
  private static final NodeEditor EDITOR = new NodeEditor(DocumentReader.DEEPEST);

  private static XmlDocument read(String text) {
    return DocumentReader.readOwn(text.getBytes(UTF_8));
  }

  private static NodeSelector selector(String text) throws UnboundPrefixException {
    return new SelectorReader("", "").read(text).orElseThrow();
  }

  /** The caret marks where RFC 4825 8.2.3 puts the new element. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          r/a[@k='n']    | <r> <a/> <b/> <a/>^ <!--c--> <b/> </r>
          r/a[3]         | <r> <a/> <b/> <a/>^ <!--c--> <b/> </r>
          r/a[2][@k='n'] | <r> <a/>^ <b/> <a/> </r>
          r/a[1][@k='n'] | <r> <b/> ^<a/> </r>
          r/a            | <r> <b/> text <?pi?> ^</r >
          r/a[1]         | <r> <b/> <!--c--> ^</r>
          r/*[@k='n']    | <r> <a/> <b/> ^</r>
          r/*[1][@k='n'] | <r> <!--c--> ^<b/> <a/> </r>
          r/*[2][@k='n'] | <r> <b/>^ <a/> </r>
          r/*[3]         | <r> <b/> <a/>^ </r>
          r/*            | <r> <!--c--> ^</r>
          r/*[1]         | <r>^</r>
          """)
  void anElementIsInsertedWhereTheRfcSays(String target, String marked) throws Exception {
    String body = "<a k='n'/>";
    XmlDocument edited =
        EDITOR.put(read(marked.replace("^", "")), selector(target), body.getBytes(UTF_8), "");
    assertThat(edited.text()).isEqualTo(marked.replace("^", body));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {"<r/>|<r><a/></r>", "<p:r xmlns:p='/>' />|<p:r xmlns:p='/>' ><a/></p:r>"})
  void anEmptyTagOpensToTakeAChild(String before, String after) throws Exception {
    assertThat(EDITOR.put(read(before), selector("*/a"), "<a/>".getBytes(UTF_8), "").text())
        .isEqualTo(after);
  }

  /** RFC 4825 7.4: GET(PUT(x)) is x, and a second PUT or DELETE changes nothing. */
  @Property(seed = "4825", tries = 1500, edgeCases = EdgeCasesMode.NONE)
  @StatisticsReport(onFailureOnly = true)
  void editsAreIdempotent(
      @ForAll("elements") String content,
      @ForAll("selectors") String target,
      @ForAll("elements") String body)
      throws Exception {
    NodeSelector selector = selector(target);
    XmlDocument edited;
    try {
      edited = EDITOR.put(read("<r>" + content + "</r>"), selector, body.getBytes(UTF_8), "");
    } catch (Conflict conflict) {
      assertThat(conflict.kind()).isIn(Conflict.Kind.NO_PARENT, Conflict.Kind.CANNOT_INSERT);
      collect(false);
      return;
    }
    collect(true);
    assertThat(selector.get(edited)).contains(body);
    assertThat(EDITOR.put(edited, selector, body.getBytes(UTF_8), "").text())
        .isEqualTo(edited.text());
    try {
      XmlDocument without = EDITOR.delete(edited, selector).orElseThrow();
      assertThat(without.text()).hasSize(edited.text().length() - body.length());
      assertThat(EDITOR.delete(without, selector)).isEmpty();
    } catch (Conflict conflict) {
      assertThat(conflict.kind()).isEqualTo(Conflict.Kind.CANNOT_DELETE);
    }
  }

  private static void collect(boolean accepted) {
    Statistics.collect(accepted);
    Statistics.coverage(coverage -> coverage.check(true).percentage(share -> share > 10));
  }

  /** Whatever a selector and a body hold, the answer is a result or a named refusal. */
  @Property(seed = "4825", tries = 3000)
  void noInputFailsInAnotherWay(@ForAll("scraps") String target, @ForAll("scraps") String body) {
    XmlDocument document = read("<r xmlns:p='u'><a k='1'>t</a><b/></r>");
    try {
      Optional<NodeSelector> selector =
          new SelectorReader("xmlns(p=u)" + body, "").read("r/a" + target);
      if (selector.isPresent() && selector.get().kind() != NodeSelector.Kind.NAMESPACES) {
        XmlDocument edited = EDITOR.put(document, selector.get(), body.getBytes(UTF_8), "");
        assertThat(selector.get().get(edited)).contains(body.trim());
      }
    } catch (Conflict conflict) {
      assertThat(read(conflict.report()).root().children()).hasSize(1);
    } catch (UnboundPrefixException e) {
      assertThat(e).hasMessageContaining("xmlns(");
    }
  }

  @Provide
  Arbitrary<String> scraps() {
    return Arbitraries.of(
            "/",
            "/@k",
            "/@p:k",
            "/b",
            "q:",
            "*",
            "[1]",
            "[2]",
            "[@k='1']",
            "[",
            "'",
            "'v'",
            "\"",
            "<a/>",
            "<b/>",
            "<a>",
            "</a>",
            "<!--",
            "-->",
            "<?",
            "<![CDATA[",
            "&",
            "\0",
            " ",
            "^",
            ")")
        .list()
        .ofMaxSize(3)
        .map(parts -> String.join("", parts));
  }

  @Provide
  Arbitrary<String> selectors() {
    Arbitrary<String> step =
        Combinators.combine(
                Arbitraries.of("/a", "/b", "/*"),
                Arbitraries.of("", "", "[1]", "[2]"),
                Arbitraries.of("", "", "[@k='1']"))
            .as((name, position, test) -> name + position + test);
    return Combinators.combine(Arbitraries.of("r", "r/*"), step).as(String::concat);
  }

  @Provide
  Arbitrary<String> elements() {
    Arbitrary<String> noise =
        Arbitraries.of("\r\n", "𝄞>", "<!--><a>-->", "<![CDATA[<a>]]]>", "<?p <a/>?>", "&lt;a/>");
    return Arbitraries.recursive(
        () -> element(noise), inner -> element(Arbitraries.oneOf(inner, noise)), 2);
  }

  private static Arbitrary<String> element(Arbitrary<String> content) {
    return Combinators.combine(
            Arbitraries.of("a", "b"),
            Arbitraries.of("", " k='1'", "\nk = \"'/>\" "),
            content.list().ofMaxSize(3))
        .as(
            (String name, String attributes, List<String> inside) ->
                inside.isEmpty()
                    ? "<" + name + attributes + "/>"
                    : "<" + name + attributes + ">" + String.join("", inside) + "</" + name + " >");
  }
}
