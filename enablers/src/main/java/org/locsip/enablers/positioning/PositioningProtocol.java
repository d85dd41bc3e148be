package org.locsip.enablers.positioning;

import java.time.Instant;
import org.locsip.enablers.http.NoAnswerException;
import org.locsip.location.Fix;
import org.locsip.location.xml.InvalidDocumentException;

/** How a positioning system is asked, and how it answers. Both are pure functions. */
public interface PositioningProtocol {

  String mediaType();

  String request(PositioningQuery query, Instant now);

  /** The fix in an answer, checked as a published one is. */
  Fix read(byte[] answer, PositioningQuery query, Instant arrival)
      throws InvalidDocumentException, NoAnswerException;
}
