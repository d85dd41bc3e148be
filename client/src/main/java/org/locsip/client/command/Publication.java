package org.locsip.client.command;

import gov.nist.javax.sip.message.SIPResponse;
import java.util.ArrayList;
import java.util.List;
import javax.sip.header.SIPETagHeader;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfWriter;

/** A Target's own publication of its location (RFC 3903), which each fix modifies. */
final class Publication {
  private final Call call;
  private final String target;
  private @Nullable String entityTag;

  Publication(UserAgent agent, String target) {
    this.call = new Call(agent, "PUBLISH", target);
    this.target = target;
  }

  /** Returns once the server has taken the fix. */
  void publish(Fix fix) throws InterruptedException {
    List<String> headers = new ArrayList<>(List.of("Content-Type: application/pidf+xml"));
    if (entityTag != null) {
      headers.add("SIP-If-Match: " + entityTag);
    }
    byte[] pidf = PidfWriter.write(target, fix, LocationType.GEODETIC, fix.timestamp());
    SIPResponse response = call.send(target, "<" + target + ">", headers, pidf);
    if (response.getStatusCode() >= 300
        || !(response.getHeader(SIPETagHeader.NAME) instanceof SIPETagHeader tag)) {
      throw new Failure("a PUBLISH was answered with " + UserAgent.describe(response));
    }
    entityTag = tag.getETag();
  }
}
