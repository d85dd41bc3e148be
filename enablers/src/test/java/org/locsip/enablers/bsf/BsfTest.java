package org.locsip.enablers.bsf;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.diameter.TestPeer.await;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.enablers.bsf.Bootstrap.Failure;
import org.locsip.enablers.bsf.Bootstrap.Reason;
import org.locsip.enablers.diameter.Diameter;
import org.locsip.enablers.diameter.DiameterApplication;
import org.locsip.enablers.diameter.DiameterOrigin;
import org.locsip.enablers.diameter.Peer;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.enablers.diameter.Wire;
import org.locsip.location.xml.SafeXml;

class BsfTest {
  private static final String BTID = "AAECAwQFBgcICQoLDA0ODw==@bsf.example.com";
  private static final byte[] KEY = "0123456789abcdef0123456789abcdef".getBytes(UTF_8);
  private static final Instant EXPIRES = Instant.parse("2030-01-02T03:04:05Z");

  private final TestBsf first = new TestBsf();
  private final TestBsf backup = new TestBsf();
  private final Diameter diameter =
      new Diameter(
          new DiameterOrigin(
              "ls.example.com", "example.com", Duration.ofSeconds(2), Duration.ofMillis(50)),
          TestPeer.NO_TLS,
          new SimpleMeterRegistry());
  private final List<Peer> peers =
      diameter.peers(
          DiameterApplication.ZN,
          "example.com",
          List.of(first.peer().address(), backup.peer().address()));
  private final Bsf bsf = new Bsf(peers, "naf.example.com", List.of("0"), new SafeXml(16));

  @BeforeEach
  void connect() {
    diameter.start();
    await("both peers", () -> peers.stream().allMatch(Peer::isOpen));
  }

  @AfterEach
  void close() {
    diameter.close();
    first.close();
    backup.close();
  }

  @Test
  void fetchesTheKeyAndWhoseItIs() {
    first.know(BTID, KEY, EXPIRES, "1@ims.example.com", "sip:bob@example.com", "tel:+15550100");

    Bootstrap.Key key = (Bootstrap.Key) bsf.fetch(BTID).join();

    assertThat(key.ksNaf().getEncoded()).isEqualTo(KEY);
    assertThat(key.expires()).isEqualTo(EXPIRES);
    assertThat(key.impi()).isEqualTo("1@ims.example.com");
    assertThat(key.publicIdentities()).containsExactly("sip:bob@example.com", "tel:+15550100");
    Wire request = first.peer().requests().get(0);
    assertThat(request.text(402)).isEqualTo("naf.example.com\3\0\0\0\2");
    assertThat(request.text(403)).isEqualTo("0");
    assertThat(request.number(260, 258)).isEqualTo(16_777_220);
    assertThat(backup.peer().requests()).isEmpty();
  }

  @Test
  void readsAnExpiryAfterTheOverflowOf2036() {
    Instant late = Instant.parse("2040-01-01T00:00:00Z");
    first.know(BTID, KEY, late, "1@ims.example.com");

    assertThat(((Bootstrap.Key) bsf.fetch(BTID).join()).expires()).isEqualTo(late);
  }

  @Test
  void namesEachRefusalAndAsksNoBackupAfterIt() {
    first.forbid("forbidden");

    assertThat(bsf.fetch(BTID).join()).isEqualTo(new Failure(Reason.UNKNOWN, "result 5403"));
    assertThat(bsf.fetch("forbidden").join())
        .isEqualTo(new Failure(Reason.UNAUTHORIZED, "result 5402"));
    assertThat(bsf.fetch("x".repeat(513)).join())
        .isEqualTo(new Failure(Reason.UNKNOWN, "not a B-TID"));
    assertThat(first.peer().requests()).hasSize(2);
    assertThat(backup.peer().requests()).isEmpty();
  }

  @Test
  void turnsToTheBackupWhenTheFirstIsBusySlowOrDown() {
    backup.know(BTID, KEY, EXPIRES, "1@ims.example.com");

    first.peer().answer(request -> request.answer(Wire.result(3004)));
    assertThat(bsf.fetch(BTID).join()).isInstanceOf(Bootstrap.Key.class);

    first.peer().answer(TestPeer.SILENCE);
    CompletableFuture<Bootstrap> slow = bsf.fetch(BTID);
    assertThat(slow.join()).isInstanceOf(Bootstrap.Key.class);

    first.close();
    assertThat(bsf.fetch(BTID).join()).isInstanceOf(Bootstrap.Key.class);

    backup.close();
    await("both to be down", () -> peers.stream().noneMatch(Peer::isOpen));
    assertThat(bsf.fetch(BTID))
        .isCompletedWithValue(new Failure(Reason.UNREACHABLE, "no BSF is connected"));
  }

  @Test
  void takesNoKeyFromAMalformedAnswer() {
    byte[] key = Wire.tgpp(405, KEY);
    byte[] expiry = Wire.tgpp(404, Wire.int32(4_000_000_000L));
    for (byte[] avps :
        List.of(
            key,
            expiry,
            Wire.join(Wire.tgpp(405, new byte[16]), expiry),
            Wire.join(Wire.avp(405, KEY), expiry),
            Wire.join(key, Wire.tgpp(404, new byte[2])),
            Wire.join(key, expiry, Wire.tgpp(400, "<guss><uid>".getBytes(UTF_8))),
            Wire.join(key, expiry, Wire.tgpp(400, "<!DOCTYPE a []><a/>".getBytes(UTF_8))))) {
      first.peer().answer(request -> request.answer(Wire.result(2001), avps));
      backup.peer().answer(request -> request.answer(Wire.result(2001), avps));

      assertThat(((Failure) bsf.fetch(BTID).join()).reason()).isEqualTo(Reason.UNREACHABLE);
    }
  }

  @Test
  void readsTheSettingsOfAnyReleaseAndNoExtension() throws Exception {
    String settings =
        """
        <g:ussList xmlns:g="guss-schema-of-3gpp-gba"><g:uss id="1" type="1">
          <g:uids><g:uid> sip:bob@example.com </g:uid></g:uids>
          <uid xmlns="urn:example:other">sip:eve@example.com</uid>
        </g:uss></g:ussList>""";

    assertThat(Bsf.publicIdentities(settings.getBytes(UTF_16), new SafeXml(16)))
        .containsExactly("sip:bob@example.com");
  }
}
