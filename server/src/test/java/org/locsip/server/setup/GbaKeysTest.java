package org.locsip.server.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.enablers.bsf.Bootstrap;
import org.locsip.encryption.EncryptedWatchers;
import org.locsip.encryption.Lek;
import org.locsip.encryption.Suite;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.model.SharedKey;
import org.locsip.policy.Watcher;
import org.locsip.sip.GbaKeys;
import org.locsip.sip.message.SipRefusal;

class GbaKeysTest {
  private static final String BTID = "UkFORA==@bsf.example.com";
  private static final byte[] KS_NAF = new byte[32];
  private static final Instant EXPIRES = Instant.parse("2030-06-01T13:00:00Z");
  private static final Watcher BOB = watcher("sip:bob@example.com");

  private Instant now = EXPIRES.minusSeconds(3600);
  private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final List<CompletableFuture<Bootstrap>> questions = new ArrayList<>();
  private final GbaKeys keys = new GbaKeys(btid -> ask(), Users.ALL_LOCAL, clock, meters);

  private CompletableFuture<Bootstrap> ask() {
    questions.add(new CompletableFuture<>());
    return questions.get(questions.size() - 1);
  }

  private static Watcher watcher(String uri) {
    return Watcher.of(new UserId(uri));
  }

  private static Bootstrap key(String impi, String... publicIdentities) {
    return new Bootstrap.Key(
        new SecretKeySpec(KS_NAF, "HmacSHA256"), EXPIRES, impi, List.of(publicIdentities));
  }

  private CompletableFuture<SharedKey> answered(Watcher watcher, Bootstrap answer) {
    CompletableFuture<SharedKey> result = keys.keyOf(watcher, BTID);
    questions.forEach(question -> question.complete(answer));
    return result;
  }

  private static void assertRefused(CompletableFuture<SharedKey> key, int status, String cause) {
    assertThatThrownBy(() -> key.getNow(null))
        .cause()
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            SipRefusal.class, refusal -> assertThat(refusal.status()).isEqualTo(status));
  }

  @Test
  void theBsfIsAskedOnceForABtidAndNobodyWaits() {
    CompletableFuture<SharedKey> first = keys.keyOf(BOB, BTID);
    assertThat(first).isNotDone();
    SharedKey expected = new SharedKey(BTID, Lek.derive(BTID, KS_NAF).bytes(), EXPIRES);
    assertThat(answered(BOB, key("1@ims", "sip:bob@EXAMPLE.com"))).isCompletedWithValue(expected);
    assertThat(first).isCompletedWithValue(expected);
    now = EXPIRES.minusSeconds(1);
    assertThat(keys.keyOf(BOB, BTID)).isCompletedWithValue(expected);
    assertThat(questions).hasSize(1);
  }

  @Test
  void aKnownKeyIsStillOnlyItsOwners() {
    Watcher discreet = new Watcher(Set.of(new UserId("tel:+15550100")), true);
    assertThat(answered(discreet, key("carol@example.com", "tel:+1-555-0100"))).isCompleted();
    assertRefused(keys.keyOf(watcher("sip:carol@example.com"), BTID), 403, "does not name");
    assertRefused(keys.keyOf(new Watcher(Set.of(), true), BTID), 403, "asserted identity");
    assertThat(meters.counter("locsip.encryption.btids", "outcome", "foreign").count())
        .isEqualTo(2);
  }

  @Test
  void withoutPublicIdentitiesThePrivateOneDecides() {
    assertThat(answered(BOB, key("bob@example.com"))).isCompleted();
    assertRefused(keys.keyOf(watcher("sip:carol@example.com"), BTID), 403, "does not name");
  }

  @Test
  void aKeyThatNamesNobodyIsNobodys() {
    assertRefused(answered(BOB, key(null)), 403, "does not name");
  }

  @Test
  void anExpiredKeyIsNeitherGivenOutNorUsed(@TempDir Path data) throws Exception {
    EncryptionKeys seals =
        new EncryptionKeys(
            null,
            new EncryptedWatchers(data.resolve("none"), Users.ALL_LOCAL)::includesAny,
            domain -> false,
            Suite.CBC,
            clock,
            meters);
    SharedKey key = answered(BOB, key("bob@example.com")).join();
    assertThat(seals.cipherFor(BOB, key, EXPIRES.minusMillis(1))).isNotNull();
    now = EXPIRES;
    assertRefused(answered(BOB, key("bob@example.com")), 403, "has expired");
    assertThat(questions).hasSize(2);
    assertThatThrownBy(() -> seals.cipherFor(BOB, key, now)).hasMessageContaining("has expired");
  }

  @Test
  void eachFailureHasItsAnswerAndNoneIsRemembered() {
    assertRefused(answered(BOB, failure(Bootstrap.Reason.UNKNOWN)), 403, "bootstrap again");
    assertRefused(answered(BOB, failure(Bootstrap.Reason.UNAUTHORIZED)), 403, "this server");
    assertRefused(answered(BOB, failure(Bootstrap.Reason.UNREACHABLE)), 500, "the BSF");
    assertThat(answered(BOB, key("bob@example.com"))).isCompleted();
  }

  private static Bootstrap failure(Bootstrap.Reason reason) {
    return new Bootstrap.Failure(reason, "");
  }
}
