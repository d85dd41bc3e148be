package org.locsip.policy;

import static org.locsip.policy.RuleNamespaces.GEO;
import static org.locsip.policy.RuleNamespaces.PROFILES;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.UsageRules;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads a rule's transformations (RFC 6772 6). One that is not understood grants nothing. */
record GrantReader(Strictness strictness) {

  private static final Pattern INTEGER = Pattern.compile("([+-]?)(?=\\d)0*+(\\d*+)");
  private static final Pattern LANGUAGE = Pattern.compile("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8}){0,16}");

  Grant read(Element transformations) throws InvalidDocumentException {
    List<Element> notes = transformations.children(GEO, "set-note-well");
    UsageChanges usage =
        new UsageChanges(
            flag("set-retransmission-allowed", transformations),
            retention(transformations.children(GEO, "set-retention-expiry")),
            notes.isEmpty() ? null : note(notes.get(0)),
            flag("keep-rule-reference", transformations));
    Grant grant = new Grant(false, CivicLevel.NONE, null, usage);
    for (Element provided : transformations.children(GEO, "provide-location")) {
      grant = grant.plus(location(provided));
    }
    return grant;
  }

  private Grant location(Element provided) throws InvalidDocumentException {
    if (provided.content().isEmpty()) {
      if (provided.exactAttribute("profile") == null) {
        return Grant.UNRESTRICTED;
      }
      strictness.violatesConstraint("provide-location with a profile needs a child element");
    }
    Grant grant = Grant.NOTHING;
    for (Element level : provided.children(PROFILES, "provide-civic")) {
      grant = grant.plus(new Grant(false, civicLevel(level.text()), null, UsageChanges.NONE));
    }
    for (Element geodetic : provided.children(PROFILES, "provide-geo")) {
      int radius = integer("the radius of provide-geo", geodetic.exactAttribute("radius", "0"));
      if (radius > 0) {
        grant = grant.plus(new Grant(false, CivicLevel.NONE, radius, UsageChanges.NONE));
      } else {
        strictness.violatesConstraint("provide-geo needs a radius of at least 1 metre");
      }
    }
    return grant;
  }

  private CivicLevel civicLevel(String text) throws InvalidDocumentException {
    Optional<CivicLevel> level = CivicLevel.parse(text);
    if (level.isEmpty() && !text.isEmpty()) {
      strictness.violatesSchema(
          "provide-civic must be none, country, region, city, building or full");
    }
    return level.orElse(CivicLevel.NONE);
  }

  private @Nullable Boolean flag(String element, Element transformations)
      throws InvalidDocumentException {
    List<Element> values = transformations.children(GEO, element);
    boolean any = false;
    for (Element value : values) {
      switch (value.text()) {
        case "true", "1" -> any = true;
        case "false", "0", "" -> {}
        default -> strictness.violatesSchema(element + " must be true or false");
      }
    }
    return values.isEmpty() ? null : any;
  }

  private @Nullable Duration retention(List<Element> values) throws InvalidDocumentException {
    int longest = 0;
    for (Element value : values) {
      int seconds = value.text().isEmpty() ? 0 : integer("set-retention-expiry", value.text());
      if (seconds < 0) {
        strictness.violatesConstraint("set-retention-expiry must not be negative");
      }
      longest = Math.max(longest, seconds);
    }
    return values.isEmpty() ? null : Duration.ofSeconds(longest);
  }

  private UsageRules.Note note(Element note) throws InvalidDocumentException {
    String language = Objects.requireNonNullElse(note.attribute("lang"), "");
    boolean tagged = LANGUAGE.matcher(language).matches();
    if (!tagged && !language.isEmpty()) {
      strictness.violatesSchema("the xml:lang of set-note-well must be a language tag");
    }
    return new UsageRules.Note(note.text(), tagged ? language : null);
  }

  /** An {@code xs:integer}, which has no bound, held to what fits. Anything else is 0. */
  private int integer(String what, String text) throws InvalidDocumentException {
    Matcher number = INTEGER.matcher(text.strip());
    if (!number.matches()) {
      strictness.violatesSchema(what + " must be a whole number");
      return 0;
    }
    String digits = number.group(2);
    int magnitude = digits.length() > 9 ? 1_000_000_000 : Integer.parseInt("0" + digits);
    return number.group(1).equals("-") ? -magnitude : magnitude;
  }
}
