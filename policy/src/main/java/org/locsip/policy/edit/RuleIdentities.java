package org.locsip.policy.edit;

import static org.locsip.policy.RuleNamespaces.COMMON;

import java.util.List;
import java.util.Optional;
import org.locsip.location.identity.Domains;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.Dom;
import org.locsip.policy.Wildcard;
import org.w3c.dom.Element;

/** Finds and edits a watcher's name in a rule's identity conditions (RFC 4745 7.1). */
record RuleIdentities(Users users) {
  /** Whether the rule is an added block of exactly these identities. */
  boolean isBlockOf(RuleElement rule, List<UserId> identities) {
    if (!rule.overrides()) {
      return false;
    }
    List<Element> named = rule.identities();
    return !rule.isConditional()
        && named.size() == identities.size()
        && named.stream().allMatch(element -> Dom.children(element).isEmpty())
        && identities.stream().allMatch(id -> named.stream().anyMatch(e -> names(e, id)));
  }

  boolean isOnlyAbout(RuleElement rule, UserId watcher) {
    List<Element> identities = rule.identities();
    return !identities.isEmpty() && identities.stream().allMatch(e -> names(e, watcher));
  }

  boolean removeName(RuleElement rule, UserId watcher) {
    List<Element> found = rule.identities().stream().filter(e -> names(e, watcher)).toList();
    found.forEach(RulesDom::remove);
    return !found.isEmpty();
  }

  boolean addException(RuleElement rule, UserId watcher) {
    List<Element> groups =
        rule.identities().stream()
            .filter(e -> Dom.is(e, COMMON, "many"))
            .filter(many -> !many.hasAttribute("domain") || isDomainOf(many, watcher))
            .filter(many -> Dom.children(many).stream().noneMatch(e -> excepts(e, watcher)))
            .toList();
    groups.forEach(many -> RuleElement.name(RulesDom.append(many, COMMON, "except"), watcher));
    return !groups.isEmpty();
  }

  private boolean excepts(Element element, UserId watcher) {
    return user(element, "except").equals(Optional.of(watcher))
        || (Dom.is(element, COMMON, "except") && isDomainOf(element, watcher));
  }

  /** Whether it is the {@code one} of that user, or the {@code many} of that wildcard's domain. */
  private boolean names(Element identity, UserId watcher) {
    return Wildcard.domainOf(watcher).isPresent()
        ? Dom.is(identity, COMMON, "many") && isDomainOf(identity, watcher)
        : user(identity, "one").equals(Optional.of(watcher));
  }

  Optional<UserId> user(Element element, String kind) {
    return Dom.is(element, COMMON, kind)
        ? users.parse(element.getAttribute("id"))
        : Optional.empty();
  }

  private static boolean isDomainOf(Element element, UserId watcher) {
    return Domains.parse(element.getAttribute("domain"))
        .filter(domain -> domain.equals(watcher.domain()))
        .isPresent();
  }
}
