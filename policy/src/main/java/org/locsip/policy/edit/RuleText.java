package org.locsip.policy.edit;

import static java.util.stream.Collectors.joining;
import static org.locsip.policy.RuleNamespaces.COMMON;
import static org.locsip.policy.RuleNamespaces.GEO;
import static org.locsip.policy.RuleNamespaces.OMA;
import static org.locsip.policy.RuleNamespaces.PROFILES;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.Rules;
import org.locsip.policy.Schedule;
import org.locsip.policy.ScheduleReader;
import org.locsip.policy.UsageChanges;
import org.locsip.policy.Wildcard;
import org.locsip.policy.edit.RuleSummary.Effect;
import org.w3c.dom.Element;

/** Rules and grants in plain words. */
public final class RuleText {
  /** Comes before the places of a rule that has a location condition. */
  public static final String WHILE_AT = ", while the Target is ";

  /** For whoever reads or edits rules on a server that asks a GPM. */
  public static final String LEFT_TO_GPM =
      "The rules are not in force: LOCSIP_GPM_URL is set, so the GPM alone decides.";

  private static final String DURING = ", during ";
  private static final Pattern LIST_NAME =
      Pattern.compile("@name(?:=|%3[Dd])(?:\"|'|%22|%27)(.+?)(?:\"|'|%22|%27)(?:]|%5[Dd])$");

  private RuleText() {}

  /** A sentence on why these rules do not hold, if they do not. */
  public static Optional<String> problem(Rules rules) {
    return Optional.ofNullable(rules.problem())
        .map(problem -> "The rules are not in force: " + problem + ".");
  }

  /** A user's URI, or for a {@link Wildcard} such words as {@code everybody at example.org}. */
  public static String of(UserId watcher) {
    return Wildcard.domainOf(watcher).map(domain -> "everybody at " + domain).orElse(watcher.uri());
  }

  /** What follows "sees", such as {@code the position to within 2 km}. */
  public static String of(Grant grant) {
    if (grant.unrestricted()) {
      return "the exact location";
    }
    List<String> parts = new ArrayList<>();
    Integer radius = grant.radiusMetres();
    if (radius != null) {
      String kilometres = BigDecimal.valueOf(radius, 3).stripTrailingZeros().toPlainString();
      parts.add("the position to within " + (radius < 1_000 ? radius + " m" : kilometres + " km"));
    }
    if (grant.civic() == CivicLevel.FULL) {
      parts.add("the full address");
    } else if (grant.civic() != CivicLevel.NONE) {
      parts.add("the address down to the " + grant.civic().token());
    }
    return parts.isEmpty() ? "no location" : String.join(" and ", parts);
  }

  /** The same, with the hours in which it holds. */
  public static String of(Grant grant, @Nullable Schedule schedule) {
    return of(grant) + (schedule == null ? "" : DURING + schedule);
  }

  static RuleSummary summary(RuleElement rule) {
    Effect effect = rule.effect();
    Optional<String> paused = rule.asPause().map(PauseRule::describeLast);
    if (paused.isPresent()) {
      String what = "sees nothing of the times when the Target has paused, last " + paused.get();
      return new RuleSummary(rule.id(), effect, true, "everybody", what);
    }
    String what =
        switch (effect) {
          case ALLOW -> "may see " + of(grant(rule)) + limits(rule);
          case GRANT ->
              "may see %s%s, if another rule admits them".formatted(of(grant(rule)), limits(rule));
          case BLOCK ->
              "may not subscribe"
                  + times(rule)
                  + (rule.schedules().isEmpty()
                      ? ""
                      : ", at any hour (a block ignores its schedule)")
                  + (rule.overrides() ? ", whatever other rules allow" : "");
          case NONE -> "would be covered, but the condition " + unknown(rule) + " never holds";
        };
    return new RuleSummary(rule.id(), effect, rule.overrides(), who(rule), what);
  }

  /** As the server reads it: what is not understood grants nothing. */
  static Grant grant(RuleElement rule) {
    Integer radius = null;
    CivicLevel civic = CivicLevel.NONE;
    for (Element provided : rule.provided()) {
      if (Dom.children(provided).isEmpty() && !provided.hasAttribute("profile")) {
        return Grant.UNRESTRICTED;
      }
      for (Element geo : Dom.children(provided, PROFILES, "provide-geo")) {
        String text = geo.getAttribute("radius").strip();
        int metres = text.matches("\\+?0*\\d{1,9}") ? Integer.parseInt(text) : 0;
        if (metres > 0 && (radius == null || metres < radius)) {
          radius = metres;
        }
      }
      for (Element address : Dom.children(provided, PROFILES, "provide-civic")) {
        CivicLevel level =
            CivicLevel.parse(address.getTextContent().strip()).orElse(CivicLevel.NONE);
        civic = level.compareTo(civic) > 0 ? level : civic;
      }
    }
    return new Grant(false, civic, radius, UsageChanges.NONE);
  }

  private static String who(RuleElement rule) {
    if (rule.isAboutAnybody()) {
      return "anybody, even an anonymous watcher,";
    }
    List<String> names = new ArrayList<>();
    for (Element named : rule.identities()) {
      if (Dom.is(named, COMMON, "one")) {
        names.add(named.getAttribute("id").strip());
      } else if (Dom.is(named, COMMON, "many")) {
        names.add(many(named));
      }
    }
    for (Element condition : rule.conditions()) {
      if (Dom.is(condition, OMA, "external-list")) {
        Dom.children(condition, OMA, "entry").forEach(entry -> names.add(list(entry)));
      } else if (Dom.is(condition, OMA, "other-identity")) {
        names.add("everybody else");
      } else if (Dom.is(condition, OMA, "anonymous-request")) {
        names.add("anonymous watchers");
      }
    }
    return names.isEmpty() ? "nobody" : series(names);
  }

  private static String many(Element many) {
    List<String> exceptions = new ArrayList<>();
    for (Element except : Dom.children(many, COMMON, "except")) {
      if (except.hasAttribute("id")) {
        exceptions.add(except.getAttribute("id").strip());
      }
      if (except.hasAttribute("domain")) {
        exceptions.add("those at " + except.getAttribute("domain").strip());
      }
    }
    return "everybody"
        + (many.hasAttribute("domain") ? " at " + many.getAttribute("domain").strip() : "")
        + (exceptions.isEmpty() ? "" : " except " + series(exceptions));
  }

  private static String list(Element entry) {
    String anchor = entry.getAttribute("anc").strip();
    Matcher name = LIST_NAME.matcher(anchor.substring(Math.max(0, anchor.lastIndexOf("@name"))));
    return "the members of the list " + (name.find() ? '"' + name.group(1) + '"' : anchor);
  }

  private static String limits(RuleElement rule) {
    String hours = rule.schedules().stream().map(it -> DURING + schedule(it)).collect(joining());
    return place(rule) + hours + times(rule) + usage(rule);
  }

  static String schedule(Element schedule) {
    try {
      return ScheduleReader.read(XmlNode.Element.of(schedule)).toString();
    } catch (InvalidDocumentException e) {
      return "a faulty schedule";
    }
  }

  private static String times(RuleElement rule) {
    return rule.conditions().stream()
        .filter(condition -> Dom.is(condition, COMMON, "validity"))
        .map(
            validity ->
                Dom.children(validity).stream()
                    .map(bound -> bound.getLocalName() + " " + bound.getTextContent().strip())
                    .collect(joining(" ", ", ", ""))
                    .replaceAll("(?<!,) from ", " and from "))
        .collect(joining());
  }

  private static String place(RuleElement rule) {
    List<String> places =
        rule.conditions().stream()
            .flatMap(condition -> Dom.children(condition, GEO, "location").stream())
            .map(RuleText::location)
            .toList();
    return places.isEmpty() ? "" : WHILE_AT + String.join(" or ", places);
  }

  private static String location(Element location) {
    List<Element> content = Dom.children(location);
    if (location.getAttribute("profile").strip().equals("civic-condition")) {
      return "at " + location.getTextContent().strip().replaceAll("\\s+", " ");
    }
    String shape = content.isEmpty() ? "place" : content.get(0).getLocalName();
    return "in the rule's " + shape.toLowerCase(Locale.ROOT);
  }

  private static String usage(RuleElement rule) {
    StringBuilder words = new StringBuilder();
    for (Element change : rule.transformations()) {
      String value = change.getTextContent().strip();
      if (Dom.is(change, GEO, "set-retransmission-allowed")) {
        words.append(value.matches("true|1") ? ", may pass it on" : ", may not pass it on");
      } else if (Dom.is(change, GEO, "set-retention-expiry")) {
        words.append(", may keep it for ").append(value.isEmpty() ? "0" : value).append(" s");
      }
    }
    return words.toString();
  }

  private static String unknown(RuleElement rule) {
    return rule.conditions().stream()
        .filter(condition -> !RuleElement.isKnown(condition))
        .map(condition -> '"' + condition.getLocalName() + '"')
        .findFirst()
        .orElseThrow();
  }

  static String series(List<String> items) {
    int last = items.size() - 1;
    return last == 0
        ? items.get(0)
        : String.join(", ", items.subList(0, last)) + " and " + items.get(last);
  }

  /** For a block that has been stored under one URI of a pair. */
  public static String blockHoldsFor(UserId otherUri) {
    return "The block holds for %s too, but only while the two are paired.".formatted(otherUri);
  }

  /** A warning if the watcher, which may be a whole domain, is one of those emergency clients. */
  public static Optional<String> emergencyNote(Set<UserId> clients, UserId watcher) {
    String domain = Wildcard.domainOf(watcher).orElse(null);
    return clients.stream()
        .filter(
            client -> client.equals(watcher) || (domain != null && domain.equals(client.domain())))
        .findAny()
        .map("As an emergency client, %s sees everything in an emergency request."::formatted);
  }
}
