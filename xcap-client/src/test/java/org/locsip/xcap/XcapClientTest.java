package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.BOB;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.LISTS;
import static org.locsip.xcap.Samples.RULES;
import static org.locsip.xcap.Samples.failure;
import static org.locsip.xcap.Samples.named;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.locsip.location.identity.UserId;

@Timeout(60)
class XcapClientTest {
  @AutoClose private final FakeXdms xdms = new FakeXdms();
  @AutoClose private final XcapClient client = new XcapClient(Samples.outside(xdms.root()), LIMITS);

  private static byte[] appendX(Optional<Resource> present) {
    return (present.map(Resource::text).orElse("") + "x").getBytes(UTF_8);
  }

  @Test
  void usersTextStaysInItsPartOfTheUri() {
    URI root = URI.create("https://xcap.example.com/root/");
    assertThat(XcapUri.rulesOf(new UserId("sip:a/b?c;d+%20@example.com")).under(root).getRawPath())
        .isEqualTo(
            "/root/org.openmobilealliance.loc-rules/users/sip:a%2Fb%3Fc%3Bd%2B%2520@example.com/loc-rules");
    assertThat(
            new XcapUri("a", null, List.of("index"), "p:b[@c=\"ü #\"]", "xmlns(p=urn:^(x^))")
                .under(root))
        .hasToString(
            "https://xcap.example.com/root/a/global/index/~~/p:b%5B@c=%22%C3%BC%20%23%22%5D"
                + "?xmlns(p=urn:%5E(x%5E))");
  }

  @Test
  void putsGetsAndDeletes() {
    assertThat(client.get(RULES, ALICE).join()).isEmpty();
    String etag = client.put(RULES, ALICE, "ü".getBytes(UTF_8)).join().orElseThrow();
    Resource stored = client.get(RULES, ALICE).join().orElseThrow();
    assertThat(stored.text()).isEqualTo("ü");
    assertThat(stored.etag()).isEqualTo(etag);

    assertThat(client.delete(RULES, ALICE).join()).isTrue();
    assertThat(client.delete(RULES, ALICE).join()).isFalse();
  }

  @Test
  void labelsWhatItPuts() {
    for (XcapUri uri :
        List.of(RULES, LISTS, named(LISTS, "a/@b"), LISTS.node("resource-lists/list[1]/@name"))) {
      client.put(uri, ALICE, new byte[1]).join();
    }
    assertThat(xdms.requests)
        .extracting(request -> request.header("Content-Type"))
        .containsExactly(
            "application/auth-policy+xml",
            "application/resource-lists+xml",
            "application/xcap-el+xml",
            "application/xcap-att+xml");
  }

  @Test
  void concurrentUpdatesLoseNothing() {
    Stream.generate(() -> client.update(RULES, ALICE, XcapClientTest::appendX))
        .limit(XcapClient.MAX_ATTEMPTS)
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(xdms.stored(RULES)).isEqualTo("x".repeat(XcapClient.MAX_ATTEMPTS));
  }

  @Test
  void anUpdateThatAlwaysLosesGivesUp() {
    AtomicInteger edits = new AtomicInteger();
    CompletableFuture<?> update =
        client.update(
            RULES,
            ALICE,
            present -> {
              xdms.store(RULES, "another writer's " + edits.incrementAndGet());
              return appendX(present);
            });
    assertThat(failure(update)).hasMessageContaining("412");
    assertThat(edits).hasValue(XcapClient.MAX_ATTEMPTS);
  }

  @Test
  void anUpdateNeedsAnEntityTag() {
    xdms.always(200, "untagged");
    assertThat(failure(client.update(RULES, ALICE, XcapClientTest::appendX)))
        .hasMessageContaining("no ETag");
    assertThat(xdms.requests).extracting(FakeXdms.Request::method).containsExactly("GET");
  }

  @Test
  void readersShareAFetchButNotAcrossAWriteOrBetweenUsers() throws Exception {
    xdms.store(RULES, "old");
    FakeXdms.Hold hold = xdms.holdNextGet(RULES);
    CompletableFuture<Optional<Resource>> first = client.get(RULES, ALICE);
    CompletableFuture<Optional<Resource>> second = client.get(RULES, ALICE);
    hold.awaitRequest();
    assertThat(client.get(RULES, BOB).join()).isPresent();
    client.put(RULES, ALICE, "new".getBytes(UTF_8)).join();
    assertThat(client.get(RULES, ALICE).join().map(Resource::text)).hasValue("new");
    hold.release();
    assertThat(first.join().orElseThrow()).isSameAs(second.join().orElseThrow());
  }

  @Test
  void aConflictNamesItsCause() {
    xdms.always(
        409,
        "<xcap-error xmlns='urn:ietf:params:xml:ns:xcap-error'>"
            + "<constraint-failure phrase='not&#10;so'/></xcap-error>");
    assertThat(failure(client.put(RULES, ALICE, new byte[1])))
        .hasMessage("the server answered 409: constraint-failure, not so");
  }
}
