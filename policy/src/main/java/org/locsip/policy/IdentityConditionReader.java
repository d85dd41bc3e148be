package org.locsip.policy;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;
import static org.locsip.policy.RuleNamespaces.COMMON;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.locsip.location.identity.Domains;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.policy.IdentityCondition.Unnamed;

/**
 * Reads a rule's identity condition. A name that cannot be understood may be left out of those who
 * are allowed, but never out of those who are blocked or excepted. A name with an invisible
 * character is never left out: its user would fall to another rule, which may show more.
 */
record IdentityConditionReader(Users users, Strictness strictness) {

  /** A URI such as {@code mailto:}, which is a proper identity that no SIP watcher has. */
  private static final Pattern OTHER_SCHEME =
      Pattern.compile("(?i)(?!(?:sips?|pres|tel):)[a-z][a-z0-9+.-]*+:");

  IdentityCondition read(Element conditions, boolean allows) throws InvalidDocumentException {
    List<IdentityCondition> found = new ArrayList<>();
    for (Element condition : conditions.children()) {
      switch (condition.name()) {
        case "identity" -> found.add(named(condition, allows));
        case "external-list" ->
            found.add(
                new IdentityCondition.Listed(
                    condition.children().stream()
                        .map(entry -> entry.exactAttribute("anc", "").strip())
                        .toList()));
        case "other-identity" -> found.add(Unnamed.OTHERS);
        case "anonymous-request" -> found.add(Unnamed.ANONYMOUS);
        default -> {}
      }
    }
    if (found.size() > 1) {
      throw new ConstraintException(
          "conditions may hold only one of identity, external-list, other-identity"
              + " and anonymous-request");
    }
    return found.isEmpty() ? Unnamed.ANYBODY : found.get(0);
  }

  private IdentityCondition named(Element identity, boolean allows)
      throws InvalidDocumentException {
    if (identity.content().isEmpty()) {
      strictness.violatesSchema("identity needs at least one one or many element");
    }
    Strictness ofNames = allows ? strictness : Strictness.STRICT;
    Set<UserId> ones = new HashSet<>();
    for (Element one : identity.children(COMMON, "one")) {
      user(one.exactAttribute("id", ""), ofNames).ifPresent(ones::add);
    }
    List<IdentityCondition.Many> groups = new ArrayList<>();
    if (!allows) {
      wildcardDomains(ones)
          .forEach(domain -> groups.add(new IdentityCondition.Many(domain, Set.of(), Set.of())));
    }
    for (Element many : identity.children(COMMON, "many")) {
      IdentityCondition.Many group = many(many);
      // An extension here may be another kind of exception.
      if (!RulesGrammar.hasExtensions(many) || !allows) {
        groups.add(group);
      }
    }
    return new IdentityCondition.Named(ones, groups);
  }

  private IdentityCondition.Many many(Element many) throws ConstraintException {
    Set<UserId> exceptUsers = new HashSet<>();
    Set<String> exceptDomains = new HashSet<>();
    for (Element except : many.children(COMMON, "except")) {
      String id = except.exactAttribute("id");
      String domain = except.exactAttribute("domain");
      if (id == null && domain == null) {
        throw new ConstraintException("except needs an id or a domain");
      }
      if (id != null) {
        user(id, Strictness.STRICT).ifPresent(exceptUsers::add);
      }
      if (domain != null) {
        exceptDomains.add(domain(domain));
      }
    }
    exceptDomains.addAll(wildcardDomains(exceptUsers));
    String domain = many.exactAttribute("domain");
    return new IdentityCondition.Many(
        domain == null ? null : domain(domain), exceptUsers, exceptDomains);
  }

  /** Whoever blocks or excepts {@code sip:*@example.org} means the domain. */
  private static List<String> wildcardDomains(Set<UserId> names) {
    return names.stream().flatMap(name -> Wildcard.domainOf(name).stream()).sorted().toList();
  }

  private Optional<UserId> user(String id, Strictness ofName) throws ConstraintException {
    Optional<UserId> user = users.parse(id);
    if (user.isEmpty()) {
      requireVisible("id", id, Strictness.STRICT);
    }
    if (user.isEmpty() && !OTHER_SCHEME.matcher(id.strip()).lookingAt()) {
      ofName.violatesConstraint("id \"" + excerpt(id) + "\" is not a sip or tel URI");
    }
    return user;
  }

  private String domain(String text) throws ConstraintException {
    // In a stored document, the conversion to ASCII drops such a character or fails.
    requireVisible("domain", text, strictness);
    return Domains.parse(text)
        .orElseThrow(
            () -> new ConstraintException("domain \"" + excerpt(text) + "\" is not a domain name"));
  }

  private static void requireVisible(String attribute, String name, Strictness ofName)
      throws ConstraintException {
    Optional<String> invisible = Users.invisibleCharacter(name.strip());
    if (invisible.isPresent()) {
      ofName.violatesConstraint(
          "%s \"%s\" has the invisible character %s"
              .formatted(attribute, excerpt(name), invisible.get()));
    }
  }
}
