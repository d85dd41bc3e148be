package org.locsip.notifier.locationuri;

import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.concurrent.CompletionStage;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Dereference;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.LocationUriMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Requester;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.Cluster;

/** Issues the tokens of location URIs, and finds what they stand for. Any thread may call it. */
public final class LocationUris {
  /** A regular expression. */
  public static final String TOKEN = "[0-9a-f]{34}";

  /** The user part of a SIP location URI is this and the token. */
  public static final String SIP_PREFIX = "loc-";

  /** 128 bits are left once the choice of a shard has taken 8. */
  private static final int TOKEN_BYTES = 17;

  private static final SecureRandom RANDOM = new SecureRandom();

  /** Says whether a requester is still what it was. It must not wait. */
  @FunctionalInterface
  public interface Requesters {
    boolean exists(Requester requester) throws IOException;
  }

  /** A URI that is yet to be {@link #add}ed. */
  public record Draft(String token, LocationUri uri) {}

  private final Cluster cluster;
  private final KeyDerivation keys;
  private final InstantSource clock;
  private final Requesters requesters;
  private final boolean takesCertificates;

  /** With {@code takesCertificates}, the operator has named the emergency authorities' CA. */
  public LocationUris(
      Cluster cluster,
      KeyDerivation keys,
      InstantSource clock,
      Requesters requesters,
      boolean takesCertificates) {
    this.cluster = cluster;
    this.keys = keys;
    this.clock = clock;
    this.requesters = requesters;
    this.takesCertificates = takesCertificates;
  }

  /**
   * Draws tokens until the hash of one leads to the requester's shard. The hash is keyed, so the
   * token does not show which shard that is.
   */
  public Draft draft(Requester requester, UserId target, Duration lifetime) {
    Instant expires = clock.instant().plus(lifetime).truncatedTo(ChronoUnit.SECONDS);
    int shard = Shards.of(requester.home());
    byte[] random = new byte[TOKEN_BYTES];
    while (true) {
      RANDOM.nextBytes(random);
      String token = HexFormat.of().formatHex(random);
      String hash = keys.locationUriHash(token);
      if (shardOf(hash) == shard) {
        return new Draft(token, new LocationUri(hash, target, requester, expires));
      }
    }
  }

  /** Answered with {@link Message#DONE} once it is stored, or with a refusal. */
  public CompletionStage<Message> add(Draft draft, int limit) {
    return ask(new LocationUriMessage.Add(draft.uri(), limit));
  }

  /**
   * Answered with a refusal if no node can tell, and otherwise with {@link
   * LocationUriMessage.Found}. An emergency client's own URI exists only for a {@code certified}
   * caller.
   */
  public CompletionStage<Message> find(String token, boolean certified) {
    String hash = keys.locationUriHash(token);
    return ask(new LocationUriMessage.Find(shardOf(hash), hash))
        .thenApply(
            answer -> {
              LocationUri uri = answer instanceof LocationUriMessage.Found it ? it.uri() : null;
              try {
                return uri == null || holds(uri.requester(), uri.expires(), certified)
                    ? answer
                    : new LocationUriMessage.Found(null);
              } catch (IOException e) {
                return new Refused(
                    Refused.Kind.BUSY, "the database cannot be read", Duration.ofSeconds(5));
              }
            });
  }

  /** Whether a subscription that was made through a URI may go on. */
  public boolean holds(Dereference dereference) throws IOException {
    return holds(dereference.requester(), dereference.expires(), dereference.certified());
  }

  /** Whether a URI has not expired, and its requester has not been removed. */
  public boolean holds(Requester requester, Instant expires, boolean certified) throws IOException {
    return clock.instant().isBefore(expires)
        && (certified ? takesCertificates : requester.kind() != Requester.Kind.EMERGENCY)
        && requesters.exists(requester);
  }

  /** False also while the database cannot be read. */
  public boolean hasEnded(Dereference dereference) {
    try {
      return !holds(dereference);
    } catch (IOException unreadable) {
      return false;
    }
  }

  private CompletionStage<Message> ask(LocationUriMessage message) {
    return cluster.ask(message.shard(), message).exceptionally(failure -> Refused.MOVED);
  }

  private static int shardOf(String hash) {
    return Shards.of(new ShardKey(hash));
  }
}
