package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.RULES;

import java.io.IOException;
import java.net.URI;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class FollowedDocumentsTest {
  @AutoClose private final FakeXdms xdms = new FakeXdms();
  @AutoClose private final FakeNotifier notifier = new FakeNotifier();

  @AutoClose
  private final XcapClient client =
      new XcapClient(new Xdms(xdms.root(), false, new Xdms.Login("alice", "secret"), null), LIMITS);

  private final BlockingQueue<String> told = new LinkedBlockingQueue<>();
  private final CompletableFuture<FollowedDocuments> following =
      client.follow(
          URI.create("sip:127.0.0.1:" + notifier.port()),
          ALICE,
          Set.of(RULES),
          (uri, copy) -> told.add(copy.map(Resource::text).orElse("gone")));

  FollowedDocumentsTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    notifier.close();
    var unused = following.thenAccept(FollowedDocuments::close);
  }

  private void change(String content) throws IOException {
    xdms.store(RULES, content);
    notifier.notify("active", FakeNotifier.diff(FakeNotifier.now(RULES, content)));
  }

  private FollowedDocuments started() throws Exception {
    notifier.accept();
    notifier.answer("200 OK", "Expires: 600");
    change("one");
    assertThat(told.take()).isEqualTo("one");
    return following.join();
  }

  @Test
  void aCopyFollowsAndIsReadWithoutARequest() throws Exception {
    FollowedDocuments documents = started();
    change("two");

    assertThat(told.take()).isEqualTo("two");
    assertThat(documents.get(RULES).map(Resource::text)).contains("two");
    assertThat(documents.isCurrent()).isTrue();
    assertThat(xdms.requests).hasSize(2);
  }

  @Test
  void itRefreshesAndUnsubscribesAlongTheRecordedRoute() throws Exception {
    assertThat(notifier.accept())
        .contains("Event: xcap-diff", "<entry uri=\"" + RULES.relative() + "\"/>");
    notifier.answer(
        "200 OK", "Expires: 2", "Contact: <sip:far;x>", "Record-Route: <sip:b;lr>, <sip:a;lr>");
    change("one");

    assertThat(notifier.receive())
        .startsWith("SUBSCRIBE sip:far;x ")
        .contains("Route: <sip:a;lr>\r\nRoute: <sip:b;lr>", "tag=far", "CSeq: 2 ");
    notifier.answer("200 OK", "Expires: 600");
    CompletableFuture<Void> closing = following.thenAcceptAsync(FollowedDocuments::close);
    assertThat(notifier.receive()).contains("Expires: 0");
    notifier.notify("terminated;reason=timeout", "");
    closing.join();
    following.join().ended().join();
    assertThat(following.join().isCurrent()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"connection", "subscription", "fetch", "framing"})
  void itCatchesUpAfterAFailureOf(String what) throws Exception {
    FollowedDocuments documents = started();
    switch (what) {
      case "connection" -> notifier.hangUp();
      case "subscription" -> notifier.notify("terminated;reason=probation", "");
      case "framing" -> notifier.send("NOTIFY sip:a SIP/2.0\r\nContent-Length: 999999999\r\n\r\n");
      default -> {
        xdms.always(503, "");
        change("two");
      }
    }

    notifier.accept();
    assertThat(documents.isCurrent()).isFalse();
    xdms.behaviour = xdms::serve;
    change("two");
    assertThat(told.take()).isEqualTo("two");
  }

  @Test
  void aRejectionIsFinal() throws Exception {
    FollowedDocuments documents = started();

    notifier.notify("terminated;reason=rejected", "");

    assertThat(Samples.failure(documents.ended())).hasMessageContaining("rejected");
    assertThat(documents.isCurrent()).isFalse();
  }

  @Test
  void aChallengeIsAnsweredOnceUnlessItsNonceWasStale() throws Exception {
    String challenge = "Proxy-Authenticate: Digest realm=\"r\", nonce=\"n\"";
    notifier.accept();
    notifier.answer("407 Who", challenge);
    String proof = md5(md5("alice:r:secret") + ":n:" + md5("SUBSCRIBE:" + ALICE));
    assertThat(FakeNotifier.header(notifier.receive(), "Proxy-Authorization")).contains(proof);
    notifier.answer("407 Who", challenge + ", stale=true");
    notifier.receive();
    notifier.answer("407 Who", challenge);

    assertThat(((XcapException) Samples.failure(following)).status()).isEqualTo(407);
  }

  @Test
  void aRefusalOfTheFirstSubscribeGivesItsWarning() throws Exception {
    notifier.accept();
    notifier.answer("503 Busy", "Warning: 399 far \"overloaded\"");

    assertThat(Samples.failure(following)).hasMessageContainingAll("503", "overloaded");
  }

  private static String md5(String text) throws NoSuchAlgorithmException {
    return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(UTF_8)));
  }
}
