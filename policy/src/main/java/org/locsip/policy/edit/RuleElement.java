package org.locsip.policy.edit;

import static org.locsip.policy.RuleNamespaces.COMMON;
import static org.locsip.policy.RuleNamespaces.GEO;
import static org.locsip.policy.RuleNamespaces.LOCSIP;
import static org.locsip.policy.RuleNamespaces.OMA;
import static org.locsip.policy.RuleNamespaces.PRESENCE;
import static org.locsip.policy.RuleNamespaces.PROFILES;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.Dom;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.Schedule;
import org.locsip.policy.ScheduleText;
import org.locsip.policy.Wildcard;
import org.locsip.policy.edit.RuleSummary.Effect;
import org.w3c.dom.Element;

/** One {@code rule} of a document that is being edited. */
record RuleElement(Element element) {
  private static final List<String> PARTS = List.of("conditions", "actions", "transformations");

  /** Adds a rule that is about these users or {@link Wildcard}s, and so far says nothing. */
  static RuleElement append(Element ruleset, String id, List<UserId> watchers) {
    RuleElement rule = appendEmpty(ruleset, id);
    Element identity = RulesDom.append(rule.part("conditions"), COMMON, "identity");
    for (UserId watcher : watchers) {
      boolean isDomain = Wildcard.domainOf(watcher).isPresent();
      name(RulesDom.append(identity, COMMON, isDomain ? "many" : "one"), watcher);
    }
    return rule;
  }

  /** Adds a pause rule that has no period yet. */
  static PauseRule appendPause(Element ruleset, String id) {
    RuleElement rule = appendEmpty(ruleset, id);
    Element validity = RulesDom.append(rule.part("conditions"), COMMON, "validity");
    rule.block();
    RulesDom.append(rule.part("actions"), LOCSIP, "pause");
    return new PauseRule(validity);
  }

  private static RuleElement appendEmpty(Element ruleset, String id) {
    Element element = RulesDom.append(ruleset, COMMON, "rule");
    RulesDom.indent(element, 1);
    element.setAttribute("id", id);
    return new RuleElement(element);
  }

  /** Makes a {@code one}, {@code many} or {@code except} element name that user or domain. */
  static void name(Element element, UserId watcher) {
    Wildcard.domainOf(watcher)
        .ifPresentOrElse(
            domain -> element.setAttribute("domain", domain),
            () -> element.setAttribute("id", watcher.uri()));
  }

  String id() {
    return element.getAttribute("id").strip();
  }

  List<Element> conditions() {
    return contentOf("conditions");
  }

  List<Element> transformations() {
    return contentOf("transformations");
  }

  /** The {@code one} and {@code many} elements, and any extensions beside them. */
  List<Element> identities() {
    return conditions().stream()
        .filter(condition -> Dom.is(condition, COMMON, "identity"))
        .flatMap(identity -> Dom.children(identity).stream())
        .toList();
  }

  List<Element> provided() {
    return transformations().stream().filter(e -> Dom.is(e, GEO, "provide-location")).toList();
  }

  boolean isAboutAnybody() {
    return conditions().stream().noneMatch(RuleElement::isIdentityCondition);
  }

  /** An unknown condition is false (RFC 4745 7), and so is {@code sphere}. */
  Effect effect() {
    if (!conditions().stream().allMatch(RuleElement::isKnown)) {
      return Effect.NONE;
    }
    List<Element> handlings = handlings();
    if (handlings.isEmpty()) {
      return Effect.GRANT;
    }
    return handlings.stream().allMatch(e -> e.getTextContent().strip().equals("allow"))
        ? Effect.ALLOW
        : Effect.BLOCK;
  }

  /** Whether it admits watchers, or adds to what they see. */
  boolean gives() {
    return effect() == Effect.ALLOW || effect() == Effect.GRANT;
  }

  boolean overrides() {
    return contentOf("actions").stream().anyMatch(action -> Dom.is(action, LOCSIP, "override"))
        && effect() == Effect.BLOCK;
  }

  /** Empty unless it is a well-formed pause rule. */
  Optional<PauseRule> asPause() {
    boolean pauses =
        overrides()
            && conditions().size() == 1
            && contentOf("actions").stream().anyMatch(action -> Dom.is(action, LOCSIP, "pause"));
    return conditions().stream()
        .filter(it -> pauses && Dom.is(it, COMMON, "validity") && Dom.children(it).size() >= 2)
        .findAny()
        .map(PauseRule::new);
  }

  /** Whether a period or a place limits a rule that has an identity condition. */
  boolean isConditional() {
    return conditions().size() > 1;
  }

  List<Element> schedules() {
    return conditions().stream()
        .filter(condition -> Dom.is(condition, LOCSIP, "schedule"))
        .toList();
  }

  /** Replaces its schedule. Null leaves it with none. */
  void setSchedule(@Nullable Schedule schedule) {
    schedules().forEach(RulesDom::remove);
    if (schedule == null) {
      return;
    }
    Element written = RulesDom.append(part("conditions"), LOCSIP, "schedule");
    written.setAttribute("zone", schedule.zone().getId());
    for (Schedule.Period hours : schedule.periods()) {
      Element period = RulesDom.append(written, LOCSIP, "period");
      period.setAttribute("days", ScheduleText.ofDays(hours.days()));
      period.setAttribute("from", ScheduleText.ofTime(hours.from()));
      period.setAttribute("until", ScheduleText.ofTime(hours.until()));
    }
  }

  /** Makes a new rule a block that beats every allow. */
  void block() {
    RulesDom.append(part("actions"), PRESENCE, "sub-handling").setTextContent("block");
    RulesDom.append(part("actions"), LOCSIP, "override");
  }

  /** Makes the rule admit, and sets what it shows. Its other transformations stay. */
  void allow(Grant grant) {
    handlings().forEach(RulesDom::remove);
    provided().forEach(RulesDom::remove);
    RulesDom.append(part("actions"), PRESENCE, "sub-handling").setTextContent("allow");
    if (grant.unrestricted()) {
      RulesDom.append(part("transformations"), GEO, "provide-location");
      return;
    }
    if (grant.radiusMetres() != null) {
      provide("geodetic", "provide-geo").setAttribute("radius", grant.radiusMetres().toString());
    }
    if (grant.civic() != CivicLevel.NONE) {
      provide("civic", "provide-civic").setTextContent(grant.civic().token());
    }
  }

  private Element provide(String profile, String name) {
    Element provided = RulesDom.append(part("transformations"), GEO, "provide-location");
    provided.setAttribute("profile", profile + "-transformation");
    return RulesDom.append(provided, PROFILES, name);
  }

  private List<Element> handlings() {
    return contentOf("actions").stream()
        .filter(action -> Dom.is(action, PRESENCE, "sub-handling"))
        .toList();
  }

  private List<Element> contentOf(String part) {
    List<Element> content = new ArrayList<>();
    Dom.children(element, COMMON, part).forEach(found -> content.addAll(Dom.children(found)));
    return content;
  }

  /** Makes it if need be, in the schema's order. */
  private Element part(String name) {
    List<Element> present = Dom.children(element, COMMON, name);
    if (!present.isEmpty()) {
      return present.get(0);
    }
    Element part = RulesDom.append(element, COMMON, name);
    Dom.children(element).stream()
        .filter(other -> PARTS.indexOf(other.getLocalName()) > PARTS.indexOf(name))
        .findFirst()
        .ifPresentOrElse(
            later -> element.insertBefore(part, later), () -> RulesDom.indent(part, 2));
    return part;
  }

  private static boolean isIdentityCondition(Element condition) {
    return Dom.is(condition, COMMON, "identity")
        || Dom.is(condition, OMA, "external-list")
        || Dom.is(condition, OMA, "other-identity")
        || Dom.is(condition, OMA, "anonymous-request");
  }

  static boolean isKnown(Element condition) {
    return isIdentityCondition(condition)
        || Dom.is(condition, COMMON, "validity")
        || Dom.is(condition, LOCSIP, "schedule")
        || Dom.is(condition, GEO, "location-condition");
  }
}
