package org.locsip.enablers.mlp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.locsip.enablers.http.MessageXml.child;
import static org.locsip.enablers.http.MessageXml.required;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.time.Instant;
import java.util.Comparator;
import java.util.Objects;
import java.util.regex.Pattern;
import org.locsip.enablers.http.MessageXml;
import org.locsip.enablers.http.NoAnswerException;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.locsip.enablers.positioning.Measurements;
import org.locsip.enablers.positioning.PositioningProtocol;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/**
 * MLP's immediate service, with the answer in the same exchange.
 *
 * @param version of the requests, such as {@code 3.4.0}. An answer may have any
 */
public record Mlp(Client client, String version, SafeXml xml, PidfReader pidf)
    implements PositioningProtocol {

  /** How the GMLC knows this server. An empty password or service is not sent. */
  public record Client(String id, String password, String service) {
    @Override
    public String toString() {
      return id;
    }
  }

  private static final Pattern DOCTYPE =
      Pattern.compile("<!DOCTYPE\\s[^<>\\[]*+(?:\\[[^\\]]{0,4096}+]\\s*+)?>");

  @Override
  public String mediaType() {
    return "application/xml";
  }

  @Override
  public String request(PositioningQuery query, Instant now) {
    return MlpRequest.of(query, client, version);
  }

  @Override
  public Fix read(byte[] answer, PositioningQuery query, Instant arrival)
      throws InvalidDocumentException, NoAnswerException {
    Element root = xml.read(withoutDoctype(answer));
    if (root.name().equals("gem")) {
      throw error(root);
    }
    if (!root.name().equals("svc_result")) {
      throw new InvalidDocumentException(
          "the root must be svc_result or gem, not " + excerpt(root.name()));
    }
    Element slia = required(root, "slia");
    if (child(slia, "pos") == null) {
      if (child(slia, "req_id") != null) {
        throw new NoAnswerException(Kind.ERROR, "it would answer later, which was not asked for");
      }
      throw error(slia);
    }
    Element position = position(slia, query.target());
    Element failure = child(position, "poserr");
    if (failure != null) {
      throw error(failure);
    }
    return Measurements.checked(PositionReader.read(position, arrival), pidf, arrival);
  }

  /**
   * MLP is defined by DTDs, so its answers name one. The declaration is cut out and never read:
   * nothing is fetched, and a reference to an entity makes the answer malformed.
   */
  private static byte[] withoutDoctype(byte[] answer) {
    return DOCTYPE.matcher(new String(answer, ISO_8859_1)).replaceFirst("").getBytes(ISO_8859_1);
  }

  /** Somebody else's location must never become this Target's. A final result goes first. */
  private static Element position(Element slia, UserId target) throws InvalidDocumentException {
    return MessageXml.all(slia, "pos").stream()
        .filter(pos -> MessageXml.all(pos, "msid").stream().anyMatch(id -> Msid.names(id, target)))
        .min(Comparator.comparing(pos -> "INTERMEDIATE".equals(pos.attribute("result_type"))))
        .orElseThrow(() -> new InvalidDocumentException("no msid in it names the Target"));
  }

  /** Its free text may tell where the Target is, so only the code is kept. */
  private static NoAnswerException error(Element holder) throws InvalidDocumentException {
    String code = Objects.requireNonNullElse(required(holder, "result").attribute("resid"), "");
    if (!code.matches("\\d{1,4}")) {
      throw new InvalidDocumentException("result needs a number as its resid");
    }
    int result = Integer.parseInt(code);
    Kind kind =
        switch (result) {
          case 4, 5, 6, 201, 202, 204 -> Kind.UNKNOWN;
          default -> Kind.ERROR;
        };
    return new NoAnswerException(kind, "result " + result + ", " + meaning(result));
  }

  private static String meaning(int result) {
    return switch (result) {
      case 0 -> "OK, but without a position";
      case 1 -> "system failure";
      case 2 -> "unspecified error";
      case 3 -> "unauthorized application";
      case 4 -> "unknown subscriber";
      case 5 -> "absent subscriber";
      case 6 -> "position method failure";
      case 7 -> "time-out";
      case 101, 203 -> "congestion";
      case 201 -> "the quality cannot be attained";
      case 202 -> "positioning is not allowed";
      case 204 -> "disallowed by local regulations";
      default -> result >= 103 && result <= 113 ? "unacceptable request" : "another error";
    };
  }
}
