package org.locsip.notifier.model;

import org.locsip.location.identity.UserId;

/**
 * Who asked for a location URI.
 *
 * @param version tells it from a later one of that name: an application's id, or the fingerprint of
 *     an account's password
 * @param watcher whom the Target's rules are applied to
 */
public record Requester(Kind kind, String name, String version, UserId watcher) {
  /** How it has proved itself. */
  public enum Kind {
    APPLICATION,
    ACCOUNT,
    /** By a client certificate from the emergency authorities' CA. */
    EMERGENCY
  }

  /** No rule can name this watcher, as it is no SIP or tel URI. */
  public static Requester ofCertificate(String subject) {
    return new Requester(Kind.EMERGENCY, subject, "", new UserId("x509:" + subject));
  }

  /** All its location URIs are in one shard, where they are counted. */
  public ShardKey home() {
    return new ShardKey(kind + " " + name);
  }
}
