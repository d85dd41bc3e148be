package org.locsip.client.command;

import gov.nist.javax.sip.message.SIPRequest;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import javax.sip.header.ExtensionHeader;
import javax.sip.header.SubscriptionStateHeader;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/**
 * What one NOTIFY said.
 *
 * @param reasons why it was sent, such as {@code subscribe}, {@code moved} or {@code enter}
 * @param sides the Target's side of each region of the filter, such as {@code inside}
 * @param ending why the subscription is over, or null while it lasts
 * @param fix null where the location is unknown or withheld
 */
record Notification(
    List<String> reasons, List<String> sides, @Nullable String ending, @Nullable Fix fix) {
  private static final PidfReader PIDF = new PidfReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH));

  /** Reads a Locsip-Reason such as {@code moved+enter;1=inside}. */
  static Notification of(SIPRequest notify) throws InvalidDocumentException {
    String header =
        notify.getHeader("Locsip-Reason") instanceof ExtensionHeader reason
            ? reason.getValue()
            : "";
    List<String> parts = List.of(header.split(";", -1));
    String ending =
        notify.getHeader(SubscriptionStateHeader.NAME) instanceof SubscriptionStateHeader state
                && state.getState().equalsIgnoreCase(SubscriptionStateHeader.TERMINATED)
            ? Objects.requireNonNullElse(state.getReasonCode(), "no reason given")
            : null;
    return new Notification(
        List.of(parts.get(0).split("\\+", -1)),
        parts.stream().skip(1).map(side -> side.substring(side.indexOf('=') + 1)).toList(),
        ending,
        fixIn(notify.getRawContent()));
  }

  /** Whether it answers a SUBSCRIBE, be that the first or a refresh. */
  boolean wasAskedFor() {
    return reasons.contains("subscribe");
  }

  private static @Nullable Fix fixIn(byte @Nullable [] body) throws InvalidDocumentException {
    return body == null || body.length == 0 ? null : PIDF.read(body, Instant.now()).orElse(null);
  }
}
