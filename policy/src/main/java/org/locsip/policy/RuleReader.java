package org.locsip.policy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.datatype.DatatypeFactory;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.policy.Rule.Handling;
import org.locsip.policy.RulesetXml.Actions;
import org.locsip.policy.RulesetXml.Conditions;
import org.locsip.policy.RulesetXml.Transformations;

/** Compiles one bound {@code rule} element. */
record RuleReader(Users users, LocationConditionReader locationReader, Strictness strictness) {

  private static final List<Class<?>> PARTS =
      List.of(Conditions.class, Actions.class, Transformations.class);

  /** An {@code xs:dateTime} with the time zone that erratum 1455 to RFC 4745 demands. */
  private static final Pattern TIME =
      Pattern.compile(
          "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,18})?(Z|[+-]\\d\\d:\\d\\d)");

  /** Returns nothing for a rule with an unknown condition, which is false (RFC 4745 7). */
  Optional<Rule> read(RulesetXml.RuleXml rule) throws InvalidDocumentException {
    Conditions conditions = part(rule, Conditions.class).orElseGet(Conditions::new);
    Actions actions = part(rule, Actions.class).orElseGet(Actions::new);
    Transformations transformations =
        part(rule, Transformations.class).orElseGet(Transformations::new);
    List<Integer> order = rule.parts.stream().map(part -> PARTS.indexOf(part.getClass())).toList();
    if (!order.equals(order.stream().sorted().toList())) {
      strictness.violatesSchema("the order must be conditions, actions, transformations");
    }

    Handling handling = handling(actions.subHandlings);
    if (!actions.overrides.isEmpty() && handling == Handling.BLOCK) {
      handling = Handling.OVERRIDE;
    } else if (!actions.overrides.isEmpty()) {
      strictness.violatesConstraint("override needs the sub-handling block");
    }
    IdentityCondition identityCondition =
        new IdentityConditionReader(users, strictness).read(conditions, handling == Handling.ALLOW);
    List<Validity> validities = new ArrayList<>();
    for (RulesetXml.Times times : conditions.validities) {
      validities.add(validity(times.bounds));
    }
    if (conditions.locationConditions.size() > 1) {
      strictness.violatesConstraint("conditions may hold only one location-condition");
    }
    List<LocationCondition> places = new ArrayList<>();
    for (RulesetXml.Locations locations : conditions.locationConditions) {
      places.add(locationReader.read(locations));
    }
    Grant grant = new GrantReader(strictness).read(transformations);

    return conditions.extensions.isEmpty() && conditions.spheres.isEmpty()
        ? Optional.of(
            new Rule(rule.id.strip(), identityCondition, validities, places, handling, grant))
        : Optional.empty();
  }

  private static <T> Optional<T> part(RulesetXml.RuleXml rule, Class<T> type)
      throws InvalidDocumentException {
    List<T> found = rule.parts.stream().filter(type::isInstance).map(type::cast).toList();
    if (found.size() > 1) {
      throw new InvalidDocumentException(
          "conditions, actions and transformations may each appear only once");
    }
    return found.stream().findFirst();
  }

  /** Presence clients also write confirm and polite-block. Neither shows a location. */
  private Handling handling(List<String> subHandlings) throws InvalidDocumentException {
    List<String> values = subHandlings.stream().map(String::strip).distinct().toList();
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

  private static Validity validity(List<Object> bounds) throws InvalidDocumentException {
    List<Validity.Period> periods = new ArrayList<>();
    for (int i = 0; i < Math.max(1, bounds.size()); i += 2) {
      if (!(i + 1 < bounds.size()
          && bounds.get(i) instanceof RulesetXml.From from
          && bounds.get(i + 1) instanceof RulesetXml.Until until)) {
        throw new InvalidDocumentException("validity needs from and until in pairs");
      }
      periods.add(new Validity.Period(instant(from.time.strip()), instant(until.time.strip())));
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
