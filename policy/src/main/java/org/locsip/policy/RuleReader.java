package org.locsip.policy;

import static org.locsip.policy.RuleNamespaces.COMMON;
import static org.locsip.policy.RuleNamespaces.GEO;
import static org.locsip.policy.RuleNamespaces.LOCSIP;
import static org.locsip.policy.RuleNamespaces.PRESENCE;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.datatype.DatatypeFactory;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.policy.Rule.Handling;

/** Compiles one {@code rule} element. */
record RuleReader(Users users, LocationConditionReader locationReader, Strictness strictness) {

  private static final List<String> PARTS = List.of("conditions", "actions", "transformations");

  /** An {@code xs:dateTime} with the time zone that erratum 1455 to RFC 4745 demands. */
  private static final Pattern TIME =
      Pattern.compile(
          "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,18})?(Z|[+-]\\d\\d:\\d\\d)");

  /** Returns nothing for a rule with an unknown condition, which is false (RFC 4745 7). */
  Optional<Rule> read(String id, Element rule) throws InvalidDocumentException {
    Element conditions = part(rule, "conditions");
    Element actions = part(rule, "actions");
    Element transformations = part(rule, "transformations");
    List<Integer> order = rule.children().stream().map(part -> PARTS.indexOf(part.name())).toList();
    if (!order.equals(order.stream().sorted().toList())) {
      strictness.violatesSchema("the order must be conditions, actions, transformations");
    }

    Handling handling = handling(actions.children(PRESENCE, "sub-handling"));
    boolean overrides = !actions.children(LOCSIP, "override").isEmpty();
    if (overrides && handling == Handling.BLOCK) {
      handling = Handling.OVERRIDE;
    } else if (overrides) {
      strictness.violatesConstraint("override needs the sub-handling block");
    }
    IdentityCondition identityCondition =
        new IdentityConditionReader(users, strictness).read(conditions, handling == Handling.ALLOW);
    List<Validity> validities = new ArrayList<>();
    for (Element times : conditions.children(COMMON, "validity")) {
      validities.add(validity(times.children()));
    }
    Schedule schedule = schedule(conditions.children(LOCSIP, "schedule"), handling);
    List<Element> locationConditions = conditions.children(GEO, "location-condition");
    if (locationConditions.size() > 1) {
      strictness.violatesConstraint("conditions may hold only one location-condition");
    }
    List<LocationCondition> places = new ArrayList<>();
    for (Element locations : locationConditions) {
      places.add(locationReader.read(locations));
    }
    if (!actions.children(LOCSIP, "pause").isEmpty()) {
      if (handling == Handling.OVERRIDE
          && validities.size() == 1
          && conditions.children().size() == 1) {
        handling = Handling.PAUSE;
      } else {
        strictness.violatesConstraint("pause needs override, and a validity as its only condition");
      }
    }
    Grant grant = new GrantReader(strictness).read(transformations);

    return !RulesGrammar.hasExtensions(conditions)
            && conditions.children(COMMON, "sphere").isEmpty()
        ? Optional.of(
            new Rule(id, identityCondition, validities, schedule, places, handling, grant))
        : Optional.empty();
  }

  /** One that is absent is empty. */
  private static Element part(Element rule, String name) throws InvalidDocumentException {
    List<Element> found = rule.children(COMMON, name);
    if (found.size() > 1) {
      throw new InvalidDocumentException(
          "conditions, actions and transformations may each appear only once");
    }
    return found.isEmpty() ? new Element(COMMON, name, List.of(), List.of()) : found.get(0);
  }

  /** Presence clients also write confirm and polite-block. Neither shows a location. */
  private Handling handling(List<Element> subHandlings) throws InvalidDocumentException {
    List<String> values = subHandlings.stream().map(Element::text).distinct().toList();
    if (values.isEmpty()) {
      return Handling.UNSTATED;
    }
    if (!List.of("allow", "block").containsAll(values)) {
      strictness.violatesConstraint("value of <sub-handling> element not allowed");
    }
    if (values.size() > 1) {
      strictness.violatesConstraint("a rule may have only one sub-handling");
    }
    return values.equals(List.of("allow")) ? Handling.ALLOW : Handling.BLOCK;
  }

  /** A block ignores its schedule and always blocks, which its author is better told. */
  private @Nullable Schedule schedule(List<Element> schedules, Handling handling)
      throws InvalidDocumentException {
    if (schedules.size() > 1) {
      throw new InvalidDocumentException("conditions may hold only one schedule");
    } else if (schedules.isEmpty()) {
      return null;
    } else if (handling == Handling.BLOCK || handling == Handling.OVERRIDE) {
      strictness.violatesConstraint(
          "a block cannot have a schedule; give the allow rule the hours that are to be seen");
    }
    return ScheduleReader.read(schedules.get(0));
  }

  private static Validity validity(List<Element> bounds) throws InvalidDocumentException {
    List<Validity.Period> periods = new ArrayList<>();
    for (int i = 0; i < Math.max(1, bounds.size()); i += 2) {
      if (!(i + 1 < bounds.size()
          && bounds.get(i).is(COMMON, "from")
          && bounds.get(i + 1).is(COMMON, "until"))) {
        throw new InvalidDocumentException("validity needs from and until in pairs");
      }
      periods.add(
          new Validity.Period(instant(bounds.get(i).text()), instant(bounds.get(i + 1).text())));
    }
    return new Validity(periods);
  }

  private static Instant instant(String text) throws InvalidDocumentException {
    String expected = "validity needs times with a zone, such as 2030-01-31T17:00:00Z";
    if (!TIME.matcher(text).matches()) {
      throw new InvalidDocumentException(expected);
    }
    try {
      return DatatypeFactory.newDefaultInstance()
          .newXMLGregorianCalendar(text)
          .toGregorianCalendar()
          .toInstant();
    } catch (IllegalArgumentException e) {
      throw new InvalidDocumentException(expected, e);
    }
  }
}
