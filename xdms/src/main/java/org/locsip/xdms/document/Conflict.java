package org.locsip.xdms.document;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.locsip.location.xml.XmlText;

/** A change that gets 409, with its detailed conflict report (RFC 4825 11). */
public final class Conflict extends Exception {
  public static final String MEDIA_TYPE = "application/xcap-error+xml";
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:xcap-error";

  /** A report names no more duplicates than this, so that it stays small. */
  private static final int MAX_DUPLICATES = 10;

  private static final long serialVersionUID = 1L;
  private static final int MAX_PHRASE = 400;

  /** Each is named after its error element. */
  public enum Kind {
    NOT_WELL_FORMED,
    NOT_UTF_8,
    NOT_XML_FRAG,
    NOT_XML_ATT_VALUE,
    NO_PARENT,
    CANNOT_INSERT,
    CANNOT_DELETE,
    SCHEMA_VALIDATION_ERROR,
    UNIQUENESS_FAILURE,
    CONSTRAINT_FAILURE
  }

  private final Kind kind;
  private final String details;

  public Conflict(Kind kind, String phrase) {
    this(kind, phrase, "");
  }

  private Conflict(Kind kind, String phrase, String details) {
    super(phrase.length() > MAX_PHRASE ? phrase.substring(0, MAX_PHRASE) + "..." : phrase);
    this.kind = kind;
    this.details = details;
  }

  /** The ancestor is the URI of the nearest thing that does exist. */
  public static Conflict noParent(String phrase, String ancestor) {
    return new Conflict(Kind.NO_PARENT, phrase, XmlText.element("ancestor", ancestor));
  }

  public static Conflict notUnique(String phrase, List<Duplicate> duplicates) {
    String details =
        duplicates.stream()
            .limit(MAX_DUPLICATES)
            .map(Duplicate::report)
            .collect(Collectors.joining());
    return new Conflict(Kind.UNIQUENESS_FAILURE, phrase, details);
  }

  public Kind kind() {
    return kind;
  }

  public String phrase() {
    return String.valueOf(getMessage());
  }

  public String report() {
    String name = kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
    String rest = details.isEmpty() ? "/>" : ">" + details + "</" + name + ">";
    return XmlText.DECLARATION
        + "\n"
        + ("<xcap-error" + XmlText.xmlns("", NAMESPACE) + ">\n")
        + ("  <" + name + XmlText.attribute("phrase", phrase()) + rest + "\n")
        + "</xcap-error>\n";
  }
}
