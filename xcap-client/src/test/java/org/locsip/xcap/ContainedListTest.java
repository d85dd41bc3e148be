package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.BOB;
import static org.locsip.xcap.Samples.CAROL;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.LISTS;
import static org.locsip.xcap.Samples.READER;
import static org.locsip.xcap.Samples.entry;
import static org.locsip.xcap.Samples.failure;
import static org.locsip.xcap.Samples.list;
import static org.locsip.xcap.Samples.lists;
import static org.locsip.xcap.Samples.named;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.MalformedXmlException;
import org.locsip.xcap.FlatList.Entry;

@Timeout(60)
class ContainedListTest {
  @AutoClose private final FakeXdms xdms = new FakeXdms();

  @AutoClose
  private final ListClient client =
      new ListClient(Samples.outside(xdms.root()), List.of(), READER.xml(), READER.users(), LIMITS);

  private CompletableFuture<FlatList> contained(String document) {
    return client.contained(document.getBytes(UTF_8), ALICE);
  }

  private String external(XcapUri document, String list) {
    return "<external anchor='" + named(document, list).under(xdms.root()) + "'/>";
  }

  @Test
  void readsAllListsAtOnceAndPassesOverCopyControl() {
    String bob =
        """
        <entry xmlns:cp="urn:ietf:params:xml:ns:copycontrol" cp:copyControl="bcc" cp:count="2"
            cp:anonymize="true" uri=" pres:bob@EXAMPLE.com "><display-name xml:lang="de">
          Bob &amp;
          Söhne </display-name></entry>""";
    String document = lists(list("a", bob), list("b", entry(BOB), entry(CAROL)));

    assertThat(client.contained(document.getBytes(UTF_16), ALICE))
        .isCompletedWithValue(
            new FlatList(
                null,
                List.of(
                    new Entry("pres:bob@EXAMPLE.com", BOB, "Bob & Söhne"),
                    new Entry(CAROL.uri(), CAROL, null))));
    assertThat(xdms.requests).isEmpty();
  }

  @Test
  void takesTheNameOfASingleList() {
    assertThat(contained(lists(list("a", "<display-name>Vans</display-name>"))))
        .isCompletedWithValue(new FlatList("Vans", List.of()));
  }

  @Test
  void givesOnlyUrisThatFitInARequestLine() {
    String entries =
        entry("sip:bob:&#13;&#10;Via x@example.com")
            + entry("sip:carol@example.com?subject=hi")
            + entry("sip:zoë@example.com")
            + entry("tel:+15550100;ext=&lt;")
            + entry("mailto:a@example.com")
            + "<entry/>";

    assertThat(contained(lists(list("a", entries))).join().entries())
        .map(Entry::uri)
        .containsExactly(BOB.uri(), CAROL.uri(), "sip:zo%C3%AB@example.com");
  }

  @Test
  void followsOnlyWhatTheReaderMayRead() {
    XcapUri bobs = XcapUri.document(XcapUri.RESOURCE_LISTS, BOB, "index");
    xdms.store(LISTS, lists(list("a", entry(BOB))));
    xdms.store(bobs, lists(list("a", entry(CAROL))));

    assertThat(contained(lists(list("x", external(bobs, "a"), external(LISTS, "a")))).join())
        .isEqualTo(new FlatList(null, List.of(new Entry(BOB.uri(), BOB, null))));
    assertThat(xdms.requests).hasSize(1);
  }

  @Test
  void followsALongChainOfExternals() {
    int length = 10_000;
    String chain =
        IntStream.range(0, length)
            .mapToObj(i -> list("l" + i, external(LISTS, "l" + (i + 1))))
            .collect(Collectors.joining());
    xdms.store(LISTS, lists(chain, list("l" + length, entry(BOB))));

    assertThat(contained(lists(list("x", external(LISTS, "l0")))).join().entries())
        .map(Entry::user)
        .containsExactly(new UserId("sip:bob@example.com"));
  }

  @Test
  void namesTheFaultOfABadDocument() {
    String tooMany =
        IntStream.rangeClosed(0, ListResolver.MAX_DOCUMENTS)
            .mapToObj(i -> external(XcapUri.document(XcapUri.RESOURCE_LISTS, ALICE, "d" + i), "a"))
            .collect(Collectors.joining());

    assertThat(failure(contained(lists("<list>")))).isInstanceOf(MalformedXmlException.class);
    assertThat(failure(contained("<list/>")))
        .isExactlyInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining("must be resource-lists");
    assertThat(failure(contained(lists(list("x", tooMany)))))
        .isExactlyInstanceOf(InvalidDocumentException.class)
        .hasMessage("the lists are in over 16 documents");
    assertThat(xdms.requests).isEmpty();
  }
}
