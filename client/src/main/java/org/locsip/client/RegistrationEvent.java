package org.locsip.client;

import java.util.List;

/**
 * What has become of a client's registration; see {@link LocationClient.Builder#onRegistration}.
 * Later versions may add kinds of event, so ignore those that you do not know.
 */
public sealed interface RegistrationEvent {
  /**
   * The client is registered, for the first time or again, or its identities have changed.
   *
   * @param identities as {@link LocationClient#identities} gives them
   */
  record Registered(List<String> identities) implements RegistrationEvent {
    /** Copies the list. */
    public Registered {
      identities = List.copyOf(identities);
    }
  }

  /**
   * The registration is lost or may be. The client keeps trying.
   *
   * @param cause for a person to read
   */
  record Interrupted(String cause) implements RegistrationEvent {}

  /**
   * The network has ended the registration for good. This is the last event. The client's
   * subscriptions end, and its requests fail with 403.
   *
   * @param reason {@code rejected} or {@code unregistered} (RFC 3680)
   */
  record Ended(String reason) implements RegistrationEvent {}
}
