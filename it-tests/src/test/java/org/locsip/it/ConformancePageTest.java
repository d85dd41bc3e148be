package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locsip.it.harness.Tools;

/** docs/conformance.md, held against the tests that it names and against LOCSIP Appendix B. */
class ConformancePageTest {
  private static final Path PROJECT = Path.of("..");
  private static final Pattern ITEM = Pattern.compile("LOCSIP-[A-Z]+-[CS]-\\d\\d-[MO]");
  private static final Pattern NAMED_TEST = Pattern.compile("`(\\w+(?:Test|IT))\\.(\\w+)`");
  private static final Pattern TEST_METHOD =
      Pattern.compile("(?s)@(?:Test|ParameterizedTest|Property)\\b.*?void (\\w+)\\(");

  private final String page;

  ConformancePageTest() throws IOException {
    page = Files.readString(PROJECT.resolve("docs/conformance.md"));
  }

  @Test
  void everyTestThatItNamesExists() throws IOException {
    List<Path> sources = testSources();
    List<MatchResult> named = NAMED_TEST.matcher(page).results().toList();
    assertThat(named).isNotEmpty();
    for (MatchResult test : named) {
      // Two modules may each have a class of that name.
      List<String> methods = new ArrayList<>();
      for (Path source : sources) {
        if (source.endsWith(test.group(1) + ".java")) {
          TEST_METHOD
              .matcher(Files.readString(source))
              .results()
              .forEach(method -> methods.add(method.group(1)));
        }
      }
      assertThat(methods).as("the tests of " + test.group(1)).contains(test.group(2));
    }
  }

  @Test
  void everyItemHasAStatusAndEveryClaimATest() {
    assertThat(page.lines().filter(ITEM.asPredicate()))
        .isNotEmpty()
        .allSatisfy(
            row -> {
              List<String> cells = Stream.of(row.split("\\|")).map(String::strip).toList();
              assertThat(cells.get(3))
                  .isEqualTo(cells.get(1).endsWith("-M") ? "mandatory" : "optional");
              if (!cells.get(4).equals("not supported")) {
                assertThat(cells.get(4)).isIn("supported", "unconfirmed", "partly");
                assertThat(cells.get(6)).containsPattern(NAMED_TEST);
              }
            });
  }

  @Test
  void itHasTheItemsOfAppendixBInTheirOrder() throws IOException {
    String specification = Files.readString(Tools.shared("specs/oma-ts-locsip-v1_0.txt"));
    assertThat(itemsIn(page)).isNotEmpty().containsExactlyElementsOf(itemsIn(specification));
  }

  private static List<String> itemsIn(String text) {
    return ITEM.matcher(text).results().map(MatchResult::group).toList();
  }

  private static List<Path> testSources() throws IOException {
    List<Path> sources = new ArrayList<>();
    try (Stream<Path> modules = Files.list(PROJECT)) {
      for (Path root :
          modules.map(each -> each.resolve("src/test/java")).filter(Files::isDirectory).toList()) {
        try (Stream<Path> files = Files.walk(root)) {
          files.forEach(sources::add);
        }
      }
    }
    return sources;
  }
}
