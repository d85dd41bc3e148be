package org.locsip.xcap;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode;

/**
 * A server's whole answer, whatever its status.
 *
 * @param marked whether it has the built-in XDMS's {@link ServerCredential#ANSWER_HEADER}
 * @param retryAfter that header, if it is a number of seconds
 */
record HttpResult(int status, Resource resource, boolean marked, @Nullable Duration retryAfter) {

  private static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);

  /** What a GET found. Only 404 means that there is nothing. */
  Optional<Resource> found() throws XcapException {
    return switch (status) {
      case 200 -> Optional.of(resource);
      case 404 -> Optional.empty();
      default -> throw refusal();
    };
  }

  /** While the XDMS is not deployed the container answers 404, which must not mean "no rules". */
  HttpResult fromBuiltInXdms() throws XcapException {
    if (!marked) {
      throw new XcapException(0, "the built-in XDMS is not serving: its host answered " + status);
    }
    return this;
  }

  XcapException refusal() {
    return new XcapException(status, "the server answered " + status + conflict());
  }

  /** The condition and phrase of an error document (RFC 4825 11). */
  private String conflict() {
    if (status != 409) {
      return "";
    }
    try {
      for (XmlNode.Element condition : XML.read(resource.body()).children()) {
        String phrase = condition.attribute("phrase");
        return ": " + excerpt(condition.name()) + (phrase == null ? "" : ", " + oneLine(phrase));
      }
      return "";
    } catch (InvalidDocumentException e) {
      return " without an error document";
    }
  }

  private static String oneLine(String phrase) {
    return phrase.substring(0, Math.min(phrase.length(), 200)).replaceAll("[\\p{C}\\p{Z}]", " ");
  }
}
