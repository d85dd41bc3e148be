package org.locsip.policy;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.UsageRules;
import org.locsip.location.xml.InvalidDocumentException;

/** Reads a rule's transformations (RFC 6772 6). One that is not understood grants nothing. */
record GrantReader(Strictness strictness) {

  private static final Pattern INTEGER = Pattern.compile("([+-]?)(?=\\d)0*+(\\d*+)");
  private static final Pattern LANGUAGE = Pattern.compile("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8}){0,16}");

  Grant read(RulesetXml.Transformations transformations) throws InvalidDocumentException {
    UsageChanges usage =
        new UsageChanges(
            flag("set-retransmission-allowed", transformations.retransmissions),
            retention(transformations.retentions),
            transformations.notes.isEmpty() ? null : note(transformations.notes.get(0)),
            flag("keep-rule-reference", transformations.ruleReferences));
    Grant grant = new Grant(false, CivicLevel.NONE, null, usage);
    for (RulesetXml.ProvideLocation provided : transformations.provided) {
      grant = grant.plus(location(provided));
    }
    return grant;
  }

  private Grant location(RulesetXml.ProvideLocation provided) throws InvalidDocumentException {
    if (provided.civic.isEmpty() && provided.geodetic.isEmpty() && provided.extensions.isEmpty()) {
      if (provided.profile == null) {
        return Grant.UNRESTRICTED;
      }
      strictness.violatesConstraint("provide-location with a profile needs a child element");
    }
    Grant grant = Grant.NOTHING;
    for (String level : provided.civic) {
      grant = grant.plus(new Grant(false, civicLevel(level.strip()), null, UsageChanges.NONE));
    }
    for (RulesetXml.ProvideGeo geodetic : provided.geodetic) {
      int radius = integer("the radius of provide-geo", geodetic.radius);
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

  private @Nullable Boolean flag(String element, List<String> values)
      throws InvalidDocumentException {
    boolean any = false;
    for (String value : values) {
      switch (value.strip()) {
        case "true", "1" -> any = true;
        case "false", "0", "" -> {}
        default -> strictness.violatesSchema(element + " must be true or false");
      }
    }
    return values.isEmpty() ? null : any;
  }

  private @Nullable Duration retention(List<String> values) throws InvalidDocumentException {
    int longest = 0;
    for (String value : values) {
      int seconds = value.isBlank() ? 0 : integer("set-retention-expiry", value);
      if (seconds < 0) {
        strictness.violatesConstraint("set-retention-expiry must not be negative");
      }
      longest = Math.max(longest, seconds);
    }
    return values.isEmpty() ? null : Duration.ofSeconds(longest);
  }

  private UsageRules.Note note(RulesetXml.Note note) throws InvalidDocumentException {
    String language = note.lang == null ? "" : note.lang.strip();
    boolean tagged = LANGUAGE.matcher(language).matches();
    if (!tagged && !language.isEmpty()) {
      strictness.violatesSchema("the xml:lang of set-note-well must be a language tag");
    }
    return new UsageRules.Note(note.text.strip(), tagged ? language : null);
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
