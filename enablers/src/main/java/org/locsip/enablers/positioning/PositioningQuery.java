package org.locsip.enablers.positioning;

import java.time.Duration;
import org.locsip.location.LocationType;
import org.locsip.location.identity.UserId;
import org.locsip.qos.Qos;

/**
 * One request for a fix.
 *
 * @param responseTime how long the positioning system is told that it may take
 */
public record PositioningQuery(UserId target, Qos qos, boolean emergency, Duration responseTime) {

  public boolean wantsCivic() {
    return qos.types().contains(LocationType.CIVIC) || !qos.requiredCivic().isEmpty();
  }
}
