package org.locsip.sip.diff;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.xcapdiff.Selection;

class UriListsTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final String HOME = "lists/users/sip:alice@example.com/";
  private static final DocumentId INDEX = new DocumentId("lists", ALICE, "index");

  private final XcapPaths paths =
      new XcapPaths(
          Users.ALL_LOCAL,
          List.of(URI.create("https://xcap.example.com/"), URI.create("http://[::1]/xcap-root")));

  @ParameterizedTest
  @ValueSource(
      strings = {
        HOME + "index",
        "/" + HOME + "index",
        "HTTP://[::1]:8080/xcap-root/" + HOME + "index",
        "https://any.example/" + HOME + "%69ndex",
        "lists/users/sip%3Aalice%40EXAMPLE.com/index"
      })
  void everySpellingOfADocumentIsKept(String uri) {
    assertThat(paths.select(uri, Set.of())).containsExactly(new Selection.Document(uri, INDEX));
  }

  @ParameterizedTest
  @ValueSource(strings = {"lists/", "lists/users/", HOME})
  void aCollectionEndsWithASlash(String uri) {
    assertThat(paths.select(uri, Set.of(ALICE)))
        .containsExactly(new Selection.Collection("lists", ALICE));
  }

  @Test
  void aComponentIsDecodedOnce() {
    String uri = HOME + "index/%7E~/a/p:b%5B@c=\"+%2541\"]?xmlns(p=urn:%70)";
    assertThat(paths.select(uri, Set.of()))
        .containsExactly(
            new Selection.Component(uri, INDEX, "a/p:b[@c=\"+%41\"]", "xmlns(p=urn:p)"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lists",
        "lists/global/",
        "lists/global/index",
        "lists/users/nobody/",
        "ftp://any.example/" + HOME + "index",
        "/elsewhere/" + HOME + "index",
        HOME + "%zz",
        HOME + "../sip:bob@example.com/index",
        HOME + "..%2Fsip:bob@example.com%2Findex/~~/a",
        HOME + "index/~~/..%2f%2e%2e/../sip:bob@example.com/index",
        HOME + "index/~~",
        HOME + "index/~~/a/namespace::*"
      })
  void anythingElseSelectsNothing(String uri) {
    assertThat(paths.select(uri, Set.of(ALICE))).isEmpty();
  }

  @Test
  void aListIsReadHoweverItIsSavedAndWhatIsUnknownIsIgnored() throws InvalidDocumentException {
    String list =
        """
        <r:resource-lists xmlns:r='urn:ietf:params:xml:ns:resource-lists'>\r
          <r:list><r:entry uri=' lists/ ' more='x'/><entry uri='other/'/><r:entry-ref ref='a'/>\r
          <r:list><r:entry uri='nested/'/></r:list></r:list></r:resource-lists>""";
    UriLists lists = new UriLists(new SafeXml(64), paths);
    for (byte[] saved : List.of(list.getBytes(UTF_16), ("\uFEFF" + list).getBytes(UTF_8))) {
      assertThat(lists.read(saved, Set.of(ALICE)))
          .containsExactly(new Selection.Collection("lists", ALICE));
    }
  }
}
