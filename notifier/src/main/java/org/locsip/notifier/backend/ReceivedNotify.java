package org.locsip.notifier.backend;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.notifier.dialog.EventText;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Part;

/**
 * A NOTIFY that has come for a back-end subscription.
 *
 * @param peerDomain the domain that its sender proved; null from our own network
 * @param state {@code active}, {@code pending} or {@code terminated}
 * @param cause the reason for a termination
 * @param time the time left, or after a termination the time to wait
 * @param reason why it was sent, if its sender is a server like this one, and does not encrypt
 * @param event its Locsip-Event
 * @param entityTag its SIP-ETag
 * @param grantTag changes with the watcher's grant, if its sender is a server like this one
 * @param list what the body says, if it is a list's
 */
public record ReceivedNotify(
    RemoteParty remote,
    long sequence,
    @Nullable String peerDomain,
    String state,
    @Nullable String cause,
    @Nullable Duration time,
    @Nullable String reason,
    @Nullable String event,
    @Nullable String entityTag,
    @Nullable String grantTag,
    List<Part> body,
    @Nullable ReceivedList list) {

  private static final Set<String> FINAL_CAUSES = Set.of("rejected", "noresource", "invariant");

  /** Whether its body is the Target's state, and may be passed on. */
  public boolean hasDocument() {
    return !body.isEmpty() && !state.equals("pending") && !"rejected".equals(cause);
  }

  /**
   * We never ask for a body to be suppressed, so an active NOTIFY without one says that nothing is
   * known (RFC 6665 4.2.1.2). It gets the document that says so.
   */
  public ReceivedNotify withUnknownIfBodiless(String entity) {
    if (!body.isEmpty() || !state.equals("active")) {
      return this;
    }
    byte[] unknown = PidfWriter.write(entity, null, LocationType.GEODETIC, Instant.EPOCH);
    List<Part> document = List.of(new Part("application/pidf+xml", null, unknown));
    return new ReceivedNotify(
        remote,
        sequence,
        peerDomain,
        state,
        cause,
        time,
        reason,
        event,
        null,
        grantTag,
        document,
        null);
  }

  /** With a decrypted document, and what its cipher text held in place of the headers. */
  public ReceivedNotify with(
      Part document, @Nullable String innerReason, @Nullable String innerEvent) {
    return new ReceivedNotify(
        remote,
        sequence,
        peerDomain,
        state,
        cause,
        time,
        innerReason == null ? reason : innerReason,
        withCrossingsOf(innerEvent),
        entityTag,
        grantTag,
        List.of(document),
        null);
  }

  /** The number stays the header's, as a list server on the way numbers events anew. */
  private @Nullable String withCrossingsOf(@Nullable String innerEvent) {
    Event outer = event == null ? null : EventText.parse(event);
    Event inner = innerEvent == null ? null : EventText.parse(innerEvent);
    return outer == null || inner == null
        ? event
        : EventText.format(new Event(outer.number(), outer.gap(), inner.crossings()), true);
  }

  public ReceivedNotify with(ReceivedList read) {
    return new ReceivedNotify(
        remote,
        sequence,
        peerDomain,
        state,
        cause,
        time,
        reason,
        event,
        entityTag,
        grantTag,
        body,
        read);
  }

  /** What this NOTIFY of a list says of one member. */
  public ReceivedNotify ofMember(
      String itsState,
      @Nullable String itsCause,
      @Nullable String itsReason,
      @Nullable String itsEvent,
      List<Part> document) {
    return new ReceivedNotify(
        remote,
        sequence,
        peerDomain,
        itsState,
        itsCause,
        null,
        itsReason,
        itsEvent,
        null,
        null,
        document,
        null);
  }

  /** RFC 6665 4.1.3 says after which reasons not to try again. */
  public boolean endsForGood() {
    return isLast() && cause != null && FINAL_CAUSES.contains(cause);
  }

  public boolean isLast() {
    return state.equals("terminated");
  }
}
