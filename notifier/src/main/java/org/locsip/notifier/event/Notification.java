package org.locsip.notifier.event;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.SubscriptionData;

/**
 * What a source has for its subscriber, before any sink has put it into a protocol.
 *
 * @param grantTag for another server: changes whenever the watcher's grant does
 * @param isStillValid asked before each transmission, on any thread. False withdraws it.
 */
public record Notification(
    Status status,
    @Nullable String entityTag,
    @Nullable Reason reason,
    Content content,
    @Nullable String grantTag,
    BooleanSupplier isStillValid) {
  /** What it says of the subscription. */
  public enum Status {
    ACTIVE,
    PENDING,
    /** It is the last. */
    TERMINATED
  }

  /**
   * The state that is notified.
   *
   * @param body nothing, one document, or a document and the objects that it refers to
   * @param fix the location in a Target's own document
   * @param encrypted whether the subscriber must get no clear text. The body is then encrypted, and
   *     a sink must let neither the fix nor the reason leave the server.
   * @param events in place of a body, for a sink that {@linkplain NotificationSink#takesEvents
   *     takes them}
   * @param evidence what those rest on, for a sink that keeps them
   */
  public record Content(
      List<Part> body,
      @Nullable Fix fix,
      boolean encrypted,
      List<FeedEvent> events,
      Evidence evidence) {
    private static final Pattern LOCATION_INFO =
        Pattern.compile("<([\\w.-]++:)?location-info[\\s>]");

    public Content(List<Part> body, @Nullable Fix fix, boolean encrypted) {
      this(body, fix, encrypted, List.of(), Evidence.NONE);
    }

    public static Content of(List<FeedEvent> events, @Nullable Fix fix, Evidence evidence) {
      return new Content(List.of(), fix, false, events, evidence);
    }

    public Content(List<Part> body) {
      this(body, null, false);
    }

    /** A list has only its members' documents. Their location-info shows even when encrypted. */
    boolean hasLocation() {
      return fix != null
          || body.stream()
              .anyMatch(
                  part -> LOCATION_INFO.matcher(new String(part.content(), ISO_8859_1)).find());
    }
  }

  /** One that only its source withdraws. */
  public Notification(
      boolean last,
      @Nullable String entityTag,
      @Nullable Reason reason,
      Content content,
      @Nullable String grantTag) {
    this(
        last ? Status.TERMINATED : Status.ACTIVE, entityTag, reason, content, grantTag, () -> true);
  }

  public @Nullable Event event() {
    return reason == null ? null : reason.event();
  }

  /** RFC 5839 6.3: a subscriber's condition holds only until it is sent another state. */
  boolean replacesStateHeldUnder(SubscriptionData<?> record) {
    return record.suppressIfMatch() != null
        && entityTag != null
        && !record.suppresses(entityTag)
        && (!content.body().isEmpty() || status == Status.PENDING);
  }
}
