package org.locsip.policy.edit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.locsip.policy.edit.Markup.COMMON;

import java.net.IDN;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.Grant;
import org.locsip.policy.edit.RuleSummary.Effect;
import org.w3c.dom.Element;

/**
 * The common edits of a loc-rules document, as pure functions. A null document is a Target that has
 * none. Thread-safe.
 *
 * <p>RFC 4745 lets any matching {@code allow} win and adds up the grants, so one more rule can
 * neither block a watcher nor show them less. An edit therefore first takes the watcher out of the
 * rules that they share with others. Lists need no edit, since a rule by name outranks them.
 */
public record RulesEditor(SafeXml xml, Users users) {

  private static final byte[] EMPTY =
      """
      <ruleset xmlns="%s" xmlns:oma="%s" xmlns:pr="%s" xmlns:gp="%s" xmlns:lp="%s"
          xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0">
      </ruleset>"""
          .formatted(COMMON, Markup.OMA, Markup.PRESENCE, Markup.GEO, Markup.PROFILES)
          .getBytes(UTF_8);

  /** The outcome of an edit. */
  public static final class Edit {
    private final byte[] document;
    private final boolean changed;
    private final boolean created;
    private final List<String> notes;

    private Edit(byte[] document, boolean changed, boolean created, List<String> notes) {
      this.document = document;
      this.changed = changed;
      this.created = created;
      this.notes = List.copyOf(notes);
    }

    public byte[] document() {
      return document.clone();
    }

    /** False if the document was already as asked. */
    public boolean changed() {
      return changed;
    }

    /** True if the Target had no document, and this is to be its first. */
    public boolean created() {
      return created;
    }

    /** Sentences on what else was changed, or still stands in the way. */
    public List<String> notes() {
      return notes;
    }
  }

  /** Lets the watcher subscribe and see this much. The grant's usage rules are not written. */
  public Edit allow(byte @Nullable [] document, UserId watcher, Grant grant)
      throws InvalidDocumentException {
    return edit(
        document,
        (ruleset, notes) -> {
          decide(ruleset, watcher, true, grant, notes);
          for (RuleElement rule : rules(ruleset)) {
            Grant shared = RuleWords.grant(rule);
            if (gives(rule) && rule.isAboutAnybody() && showsMore(shared, grant)) {
              notes.add(
                  "Rule \"%s\" shows %s to every admitted watcher, so to %s too."
                      .formatted(rule.id(), RuleWords.of(shared), watcher));
            }
          }
        });
  }

  /** Refuses the watcher, whatever the other rules and the operator's default say. */
  public Edit block(byte @Nullable [] document, UserId watcher) throws InvalidDocumentException {
    return edit(
        document, (ruleset, notes) -> decide(ruleset, watcher, false, Grant.NOTHING, notes));
  }

  /** Takes the watcher's name out of every rule. An exception that names them stays. */
  public Edit remove(byte @Nullable [] document, UserId watcher) throws InvalidDocumentException {
    return edit(
        document,
        (ruleset, notes) -> {
          for (RuleElement rule : rules(ruleset)) {
            if (isOnlyAbout(rule, watcher)) {
              Markup.remove(rule.element());
            } else if (removeName(rule, watcher)) {
              notes.add(takenOut(rule, watcher));
            }
          }
        });
  }

  /** Removes the rule with this id, if there is one. */
  public Edit removeRule(byte @Nullable [] document, String id) throws InvalidDocumentException {
    return edit(
        document,
        (ruleset, notes) ->
            rules(ruleset).stream()
                .filter(rule -> rule.id().equals(id))
                .forEach(rule -> Markup.remove(rule.element())));
  }

  /** Each rule in words, in the document's order. */
  public List<RuleSummary> describe(byte @Nullable [] document) throws InvalidDocumentException {
    return rules(ruleset(document)).stream().map(RuleWords::summary).toList();
  }

  private Edit edit(byte @Nullable [] document, BiConsumer<Element, List<String>> change)
      throws InvalidDocumentException {
    Element ruleset = ruleset(document);
    Element before = (Element) ruleset.cloneNode(true);
    List<String> notes = new ArrayList<>();
    change.accept(ruleset, notes);
    boolean changed = !before.isEqualNode(ruleset);
    return new Edit(
        Markup.write(ruleset.getOwnerDocument()), changed, changed && document == null, notes);
  }

  private Element ruleset(byte @Nullable [] document) throws InvalidDocumentException {
    Element root = Markup.parse(document == null ? EMPTY : document, xml).getDocumentElement();
    if (!Markup.is(root, COMMON, "ruleset")) {
      throw new InvalidDocumentException("the root element is not a ruleset");
    }
    return root;
  }

  private void decide(
      Element ruleset, UserId watcher, boolean allow, Grant grant, List<String> notes) {
    String unconditional = null;
    List<String> limited = new ArrayList<>();
    for (RuleElement rule : rules(ruleset)) {
      if (rule.effect() != Effect.NONE && isOnlyAbout(rule, watcher)) {
        rule.set(allow, grant);
        if (rule.conditions().size() == 1) {
          unconditional = rule.id();
        } else {
          limited.add(rule.id());
        }
      } else if (rule.effect() != Effect.NONE) {
        boolean named = removeName(rule, watcher);
        boolean covered = gives(rule) && addException(rule, watcher);
        if (named || covered) {
          notes.add(takenOut(rule, watcher));
          if (gives(rule) && rule.conditions().size() > 1) {
            limited.add(rule.id());
          }
        }
      }
    }
    if (unconditional == null) {
      unconditional = freeId(ruleset, watcher);
      RuleElement.append(ruleset, unconditional, watcher.uri()).set(allow, grant);
    }
    if (allow) {
      for (String id : limited) {
        notes.add(
            "Rule \"%s\" is only for a period or place, but rule \"%s\" lets %s watch always and anywhere."
                .formatted(id, unconditional, watcher));
      }
    }
  }

  private boolean isOnlyAbout(RuleElement rule, UserId watcher) {
    List<Element> identities = rule.identities();
    return !identities.isEmpty() && identities.stream().allMatch(e -> names(e, "one", watcher));
  }

  private boolean removeName(RuleElement rule, UserId watcher) {
    List<Element> ones = rule.identities().stream().filter(e -> names(e, "one", watcher)).toList();
    ones.forEach(Markup::remove);
    return !ones.isEmpty();
  }

  private boolean addException(RuleElement rule, UserId watcher) {
    List<Element> groups =
        rule.identities().stream()
            .filter(e -> Markup.is(e, COMMON, "many"))
            .filter(many -> !many.hasAttribute("domain") || isHomeOf(many, watcher))
            .filter(many -> Markup.children(many).stream().noneMatch(e -> excepts(e, watcher)))
            .toList();
    groups.forEach(many -> Markup.append(many, COMMON, "except").setAttribute("id", watcher.uri()));
    return !groups.isEmpty();
  }

  private boolean excepts(Element element, UserId watcher) {
    return names(element, "except", watcher)
        || (Markup.is(element, COMMON, "except") && isHomeOf(element, watcher));
  }

  private boolean names(Element element, String kind, UserId watcher) {
    return Markup.is(element, COMMON, kind)
        && users.parse(element.getAttribute("id")).equals(Optional.of(watcher));
  }

  /** RFC 4745 7.1.3: domains are compared without percent-encoding, and in ASCII. */
  private static boolean isHomeOf(Element element, UserId watcher) {
    try {
      String domain = URLDecoder.decode(element.getAttribute("domain").strip(), UTF_8);
      return IDN.toASCII(domain).equalsIgnoreCase(watcher.domain());
    } catch (IllegalArgumentException noDomain) {
      return false;
    }
  }

  private static boolean gives(RuleElement rule) {
    return rule.effect() == Effect.ALLOW || rule.effect() == Effect.GRANT;
  }

  private static boolean showsMore(Grant one, Grant other) {
    Integer radius = one.radiusMetres();
    Integer otherRadius = other.radiusMetres();
    return !other.unrestricted()
        && (one.unrestricted()
            || one.civic().compareTo(other.civic()) > 0
            || (radius != null && (otherRadius == null || radius < otherRadius)));
  }

  private static String takenOut(RuleElement rule, UserId watcher) {
    return "Rule \"%s\" no longer covers %s.".formatted(rule.id(), watcher);
  }

  /** Such as {@code bob}, {@code bob-2} or {@code tel-15550100}: an XML name. */
  private static String freeId(Element ruleset, UserId watcher) {
    String user = watcher.uri().replaceFirst("^sip:", "").replaceFirst("@.*", "");
    String name = user.replaceAll("[^\\w.]+", "-").replaceFirst("^(?![a-zA-Z])-?", "user-");
    Set<String> taken = rules(ruleset).stream().map(RuleElement::id).collect(Collectors.toSet());
    String id = name;
    for (int n = 2; taken.contains(id); n++) {
      id = name + "-" + n;
    }
    return id;
  }

  private static List<RuleElement> rules(Element ruleset) {
    return Markup.children(ruleset, COMMON, "rule").stream().map(RuleElement::new).toList();
  }
}
