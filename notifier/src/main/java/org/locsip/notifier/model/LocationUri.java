package org.locsip.notifier.model;

import java.time.Instant;
import org.locsip.location.identity.UserId;

/**
 * What a location URI stands for (RFC 5985 6.5).
 *
 * @param hash the keyed hash of its token, which is itself kept nowhere
 */
public record LocationUri(String hash, UserId target, Requester requester, Instant expires)
    implements Stored {
  @Override
  public Stored.Key key() {
    return new Stored.Key(requester.home(), "location-uri " + hash);
  }

  /** It does not say when it was stored, so it counts as old. */
  public boolean isErased(Erased erased) {
    return erased.covers(target, Instant.EPOCH)
        || erased.covers(requester.watcher(), Instant.EPOCH);
  }
}
