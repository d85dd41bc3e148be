package org.locsip.enablers.held;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.time.Instant;
import java.util.Objects;
import java.util.Set;
import org.locsip.enablers.http.MessageXml;
import org.locsip.enablers.http.NoAnswerException;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.locsip.enablers.positioning.PositioningProtocol;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/** HELD. Its answer's PIDF-LO is read by the reader of published documents. */
public record Held(SafeXml xml, PidfReader pidf) implements PositioningProtocol {

  /** The codes of RFC 5985 6.3 that are about the Target, and no fault of either side. */
  private static final Set<String> NOT_FOUND =
      Set.of("locationUnknown", "notLocatable", "cannotProvideLiType");

  @Override
  public String mediaType() {
    return "application/held+xml";
  }

  @Override
  public String request(PositioningQuery query, Instant now) {
    return HeldRequest.of(query, now);
  }

  @Override
  public Fix read(byte[] answer, PositioningQuery query, Instant arrival)
      throws InvalidDocumentException, NoAnswerException {
    Element root = xml.read(answer);
    return switch (root.name()) {
      case "locationResponse" -> fix(root, query.target(), arrival);
      case "error" -> throw error(root);
      default ->
          throw new InvalidDocumentException(
              "the root must be locationResponse or error, not " + excerpt(root.name()));
    };
  }

  /** Its {@code entity} is a pseudonym (RFC 5985 6.6), so it is not compared with the Target. */
  private Fix fix(Element response, UserId target, Instant arrival)
      throws InvalidDocumentException, NoAnswerException {
    if (!echoes(response, target)) {
      throw new InvalidDocumentException("no device in it names the Target (RFC 6155 2.2)");
    }
    Element presence = MessageXml.child(response, "presence");
    if (presence == null && MessageXml.child(response, "locationUriSet") != null) {
      // A URI may name any host, and the server contacts only those that the operator named.
      throw new NoAnswerException(
          Kind.UNKNOWN, "it gave only a location URI, which is not followed");
    }
    String document = MessageXml.write(MessageXml.required(response, "presence"));
    return pidf.read(document.getBytes(UTF_8), arrival)
        .filter(Fix::hasPlace)
        .orElseThrow(() -> new NoAnswerException(Kind.UNKNOWN, "its answer holds no location"));
  }

  /**
   * A server that does not echo the device has located the request's source address, which is this
   * server's own (RFC 6155 2.2).
   */
  private static boolean echoes(Element response, UserId target) {
    return MessageXml.all(response, "device").stream()
        .flatMap(device -> MessageXml.all(device, "uri").stream())
        .flatMap(uri -> Users.ALL_LOCAL.parse(uri.text()).stream())
        .anyMatch(Users.ALL_LOCAL.parse(target.uri()).orElse(target)::equals);
  }

  /** The message is free text, which may tell where the Target is, so only the code is kept. */
  private static NoAnswerException error(Element error) {
    String code = Objects.requireNonNullElse(error.attribute("code"), "without a code");
    Element required = MessageXml.child(error, "requiredIdentifiers");
    return new NoAnswerException(
        NOT_FOUND.contains(code) ? Kind.UNKNOWN : Kind.ERROR,
        "error "
            + excerpt(code)
            + (required == null ? "" : "; it wants the identifiers " + excerpt(required.text())));
  }
}
