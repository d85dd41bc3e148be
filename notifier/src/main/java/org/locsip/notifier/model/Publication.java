package org.locsip.notifier.model;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * One source's state for a Target (RFC 3903), as it is stored.
 *
 * @param alias the Target's other URI, which this publication keeps joined to it
 */
public record Publication(
    String entityTag, LocationContent content, Instant expires, @Nullable UserId alias) {

  /** The tag of a source that speaks no SIP. No SIP-If-Match can name it, for the leading space. */
  public static String tagOf(String source) {
    return " " + source;
  }

  public boolean isFromAny(List<String> sources) {
    return entityTag.startsWith(" ") && sources.contains(entityTag.substring(1));
  }

  public Publication withoutAlias() {
    return new Publication(entityTag, content, expires, null);
  }
}
