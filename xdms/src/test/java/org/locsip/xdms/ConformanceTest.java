package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.xdms.document.Conflict;

/** The server beside the official schemas, and other people's documents. */
class ConformanceTest extends XdmsFixture {
  private static final String NODE = LISTS + "/~~/resource-lists/";

  /** Right and wrong pieces of a list, with a percent sign where more may stand inside. */
  private static final List<String> MEMBERS =
      List.of(
          "<rl:list>%</rl:list>",
          "<rl:list name='n' x:a=''>%</rl:list>",
          "<rl:entry uri='a'>%</rl:entry>",
          "<rl:entry-ref ref='a' xml:lang='en'>%</rl:entry-ref>",
          "<rl:external anchor='http://h'>%</rl:external>",
          "<rl:display-name xml:lang='en'>n%</rl:display-name>",
          "<rl:display-name x:a=''/>",
          "<rl:entry rl:uri='a' uri='a'/>",
          "<x:e>%</x:e>",
          "text");

  private static final List<String> SERVICE_PARTS =
      List.of(
          "<packages>%</packages>",
          "<packages><package/>%%</packages>",
          "<packages x:a=''/>",
          "<package>p</package>",
          "<resource-list/>",
          "<x:e>%</x:e>");

  @TempDir Path scratch;

  @Test
  void everyErrorDocumentIsValid() throws Exception {
    given(LISTS, lists("<list name='a'/><list/>"));
    given(SERVICES, services("<service uri='sip:fleet@example.com'><list/></service>"));
    List<Answer> conflicts =
        List.of(
            put(LISTS, "<a \u0001\"&<"),
            send("PUT", LISTS, lists("").getBytes(UTF_16)),
            put(NODE + "list[1]", "<list"),
            put(NODE + "list[1]/@name", "a"),
            put(NODE + "list[@name='a']/list/entry?xmlns(a=%01%3C)", "<entry/>"),
            put(NODE + "list[9]", "<list/>"),
            delete(NODE + "list[1]"),
            put(LISTS, lists("<x xmlns='&quot;&lt;'/>")),
            put(NODE + "list[2]/@name", "'a'"),
            put(SERVICES + "2", get(SERVICES).text()),
            put(RULES + "2", rules("")));

    assertThat(conflicts)
        .allSatisfy(answer -> assertThat(answer.headers()).containsValue(Conflict.MEDIA_TYPE))
        .extracting(answer -> answer.outcome().toUpperCase(Locale.ROOT).replace('-', '_'))
        .hasSameElementsAs(Arrays.stream(Conflict.Kind.values()).map(Enum::name).toList());
    List<String> reports = conflicts.stream().map(Answer::text).toList();
    assertThat(Peers.xmllint("xcap-error.xsd", reports, scratch)).containsOnly(true);
  }

  @Test
  void theDocumentsThatTheServerWritesAreValid() throws Exception {
    given(SERVICES, services("<service uri='a'><list><rl:entry uri='b'/></list></service>"));
    requester = new Requester.Server();
    String capabilities = get("xcap-caps/global/index").text();
    String index = get("rls-services/global/index").text();

    assertThat(Peers.xmllint("xcap-caps.xsd", List.of(capabilities, index), scratch))
        .containsExactly(true, false);
    assertThat(Peers.xmllint("rls-services.xsd", List.of(index), scratch)).containsExactly(true);
  }

  @Test
  void theStructureOfListsIsTheOfficialSchemas() throws Exception {
    Random random = new Random(4826);
    List<String> documents = new ArrayList<>();
    for (int i = 0; i < 400; i++) {
      String content =
          i % 2 == 0
              ? "<list>" + pieces(random, MEMBERS, 2) + "</list>"
              : "<list/>" + pieces(random, SERVICE_PARTS, 2);
      documents.add(services("<service xmlns:x='urn:example:x' uri='a'>" + content + "</service>"));
    }
    List<Boolean> official = Peers.xmllint("rls-services.xsd", documents, scratch);

    assertThat(official.stream().filter(valid -> valid).count()).isBetween(50L, 350L);
    for (int i = 0; i < documents.size(); i++) {
      String outcome = put(SERVICES, documents.get(i)).outcome();
      assertThat(!outcome.equals("schema-validation-error"))
          .as(documents.get(i))
          .isEqualTo(official.get(i));
      assertThat(outcome).isNotEqualTo("not-well-formed");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "rcsjta-resource-lists.xml, 201",
    "rcsjta-rls-services.xml, 201",
    "openxcap-pres-rules.xml, 201",
    "restcomm-oma-pres-rules.xml, 201",
    "doubango-pres-rules.xml, constraint-failure",
    "rcsjta-pres-rules.xml, constraint-failure"
  })
  void documentsFromTheFieldAreTakenAsFarAsTheirUsageAllows(String file, String outcome)
      throws Exception {
    String document = Files.readString(Peers.shared("field/xcap/" + file));
    String target = file.contains("lists") ? LISTS : file.contains("services") ? SERVICES : RULES;
    assertThat(put(target, document).outcome()).isEqualTo(outcome);

    // LOCSIP has no "confirm"; that is all that stands against two of them.
    String allowed = document.replace(">confirm<", ">block<");
    given(target, allowed);
    assertThat(get(target).text()).isEqualTo(allowed);
  }

  private static String pieces(Random random, List<String> choices, int depth) {
    StringBuilder xml = new StringBuilder();
    for (int n = random.nextInt(depth + 1) + depth / 2; n > 0; n--) {
      String piece = choices.get(random.nextInt(choices.size()));
      xml.append(piece.replace("%", pieces(random, choices, depth - 1)));
    }
    return xml.toString();
  }
}
