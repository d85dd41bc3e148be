package org.locsip.sip;

import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.SharedKey;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.policy.Watcher;
import org.locsip.sip.message.SipRefusal;

/**
 * What encryption needs of a SUBSCRIBE before the notifier gets it (LOCSIP 6.2).
 *
 * @param gba null without a BSF
 * @param passesBtidOn whether this is a list server whose members are all served elsewhere (6.2.4)
 * @param getsEncryption whether a watcher must never get clear text
 */
public record SubscribeKeys(
    @Nullable GbaKeys gba,
    boolean passesBtidOn,
    Predicate<Watcher> getsEncryption,
    Predicate<Watcher> mayHaveUnreadCertificate,
    Set<UserId> emergencyClients) {

  /** A peer that asserts nobody must not get clear text by that, so its domain stands in. */
  Watcher withDomain(Watcher watcher, RequestOrigin origin) {
    if (origin.peerDomain() == null || !watcher.identities().isEmpty()) {
      return watcher;
    }
    Watcher domain = new Watcher(Set.of(new UserId("sip:" + origin.peerDomain())), true);
    return getsEncryption.test(domain) ? domain : watcher;
  }

  /**
   * Refuses an unencrypted subscription while the watcher's certificate may be in an unreadable
   * file.
   */
  void checkCertificateIsReadable(Watcher watcher, @Nullable String btid, @Nullable String priority)
      throws SipRefusal {
    if (btid == null && mayHaveUnreadCertificate.test(watcher) && !isEmergency(watcher, priority)) {
      throw new SipRefusal(
          500, "a new certificate for encryption cannot be read", Map.of("Retry-After", "10"));
    }
  }

  /**
   * Adds the key of the B-TID, if there is one. It fails with a {@link SipRefusal}.
   *
   * @param earlier the key of the subscription that is being refreshed
   */
  CompletableFuture<SubscribeRequest> resolve(
      SubscribeRequest requested,
      Watcher watcher,
      @Nullable String btid,
      @Nullable SharedKey earlier) {
    // Ending a subscription must not depend on the BSF.
    boolean ending = earlier != null && requested.expires().isZero();
    if (gba != null && btid != null && !ending) {
      return gba.keyOf(watcher, btid).thenApply(key -> gba.withKey(key, requested));
    }
    if (gba == null && btid != null) {
      return CompletableFuture.completedFuture(
          requested.with(SharedKey.passedOn(btid), requested.expires()));
    }
    return CompletableFuture.completedFuture(
        gba == null || earlier == null || earlier.isPassedOn()
            ? requested
            : gba.withKey(earlier, requested));
  }

  private boolean isEmergency(Watcher watcher, @Nullable String priority) {
    return "emergency".equalsIgnoreCase(priority)
        && !Collections.disjoint(emergencyClients, watcher.identities());
  }
}
