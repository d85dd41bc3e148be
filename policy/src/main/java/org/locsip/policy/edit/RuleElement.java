package org.locsip.policy.edit;

import static org.locsip.policy.edit.Markup.COMMON;
import static org.locsip.policy.edit.Markup.GEO;
import static org.locsip.policy.edit.Markup.LOCSIP;
import static org.locsip.policy.edit.Markup.OMA;
import static org.locsip.policy.edit.Markup.PRESENCE;
import static org.locsip.policy.edit.Markup.PROFILES;

import java.util.List;
import java.util.Locale;
import org.locsip.location.identity.UserId;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.edit.RuleSummary.Effect;
import org.w3c.dom.Element;

/** One {@code rule} of a document that is being edited. */
record RuleElement(Element element) {
  private static final List<String> PARTS = List.of("conditions", "actions", "transformations");

  /** Adds a rule that is about these users or {@link Wildcard}s, and so far says nothing. */
  static RuleElement append(Element ruleset, String id, List<UserId> watchers) {
    Element element = Markup.append(ruleset, COMMON, "rule");
    Markup.indent(element, 1);
    element.setAttribute("id", id);
    RuleElement rule = new RuleElement(element);
    Element identity = Markup.append(rule.part("conditions"), COMMON, "identity");
    for (UserId watcher : watchers) {
      boolean isDomain = Wildcard.domainOf(watcher).isPresent();
      name(Markup.append(identity, COMMON, isDomain ? "many" : "one"), watcher);
    }
    return rule;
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
        .filter(condition -> Markup.is(condition, COMMON, "identity"))
        .flatMap(identity -> Markup.children(identity).stream())
        .toList();
  }

  List<Element> provided() {
    return transformations().stream().filter(e -> Markup.is(e, GEO, "provide-location")).toList();
  }

  boolean isAboutAnybody() {
    return conditions().stream().noneMatch(RuleElement::isAudience);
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
    return effect() == Effect.BLOCK
        && contentOf("actions").stream().anyMatch(action -> Markup.is(action, LOCSIP, "override"));
  }

  /** Whether a period or a place limits a rule that has an identity condition. */
  boolean isConditional() {
    return conditions().size() > 1;
  }

  /** Makes a new rule a block that beats every allow. */
  void block() {
    Markup.append(part("actions"), PRESENCE, "sub-handling").setTextContent("block");
    Markup.append(part("actions"), LOCSIP, "override");
  }

  /** Makes the rule admit, and sets what it shows. Its other transformations stay. */
  void allow(Grant grant) {
    handlings().forEach(Markup::remove);
    provided().forEach(Markup::remove);
    Markup.append(part("actions"), PRESENCE, "sub-handling").setTextContent("allow");
    if (grant.unrestricted()) {
      Markup.append(part("transformations"), GEO, "provide-location");
      return;
    }
    if (grant.radiusMetres() != null) {
      provide("geodetic", "provide-geo").setAttribute("radius", grant.radiusMetres().toString());
    }
    if (grant.civic() != CivicLevel.NONE) {
      provide("civic", "provide-civic")
          .setTextContent(grant.civic().name().toLowerCase(Locale.ROOT));
    }
  }

  private Element provide(String profile, String name) {
    Element provided = Markup.append(part("transformations"), GEO, "provide-location");
    provided.setAttribute("profile", profile + "-transformation");
    return Markup.append(provided, PROFILES, name);
  }

  private List<Element> handlings() {
    return contentOf("actions").stream()
        .filter(action -> Markup.is(action, PRESENCE, "sub-handling"))
        .toList();
  }

  private List<Element> contentOf(String part) {
    return Markup.children(element, COMMON, part).stream()
        .flatMap(found -> Markup.children(found).stream())
        .toList();
  }

  /** Makes it if need be, in the schema's order. */
  private Element part(String name) {
    List<Element> present = Markup.children(element, COMMON, name);
    if (!present.isEmpty()) {
      return present.get(0);
    }
    Element part = Markup.append(element, COMMON, name);
    Markup.children(element).stream()
        .filter(other -> PARTS.indexOf(other.getLocalName()) > PARTS.indexOf(name))
        .findFirst()
        .ifPresentOrElse(later -> element.insertBefore(part, later), () -> Markup.indent(part, 2));
    return part;
  }

  private static boolean isAudience(Element condition) {
    return Markup.is(condition, COMMON, "identity")
        || Markup.is(condition, OMA, "external-list")
        || Markup.is(condition, OMA, "other-identity")
        || Markup.is(condition, OMA, "anonymous-request");
  }

  static boolean isKnown(Element condition) {
    return isAudience(condition)
        || Markup.is(condition, COMMON, "validity")
        || Markup.is(condition, GEO, "location-condition");
  }
}
