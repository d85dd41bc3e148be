package org.locsip.policy.edit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.locsip.policy.RuleNamespaces.COMMON;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.Grant;
import org.locsip.policy.RuleNamespaces;
import org.locsip.policy.Rules;
import org.locsip.policy.Schedule;
import org.locsip.policy.Wildcard;
import org.locsip.policy.edit.RuleSummary.Effect;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * The common edits of a loc-rules document, as pure functions. A null document is a Target that has
 * none, and a watcher may be a {@link Wildcard}. Thread-safe.
 *
 * <p>A block is one added rule with our {@code override} action, so removing it gives back what
 * held before. A grant needs more: RFC 4745 adds up the grants of all matching rules, so one more
 * rule cannot show a watcher less. {@link #allow} therefore takes the watcher out of the rules that
 * they share with others. Lists need no edit, since a rule by name outranks them.
 */
public record RulesEditor(SafeXml xml, Users users) {

  private static final byte[] EMPTY =
      """
      <ruleset xmlns="%s" xmlns:oma="%s" xmlns:pr="%s" xmlns:gp="%s" xmlns:lp="%s"
          xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0">
      </ruleset>"""
          .formatted(
              COMMON,
              RuleNamespaces.OMA,
              RuleNamespaces.PRESENCE,
              RuleNamespaces.GEO,
              RuleNamespaces.PROFILES)
          .getBytes(UTF_8);

  /**
   * The outcome of an edit.
   *
   * @param changed false if the document was already as asked
   * @param notes sentences on what else was changed, or still prevents the intended effect
   */
  @SuppressWarnings("ArrayRecordComponent") // It is stored, and never compared.
  public record Edit(byte[] document, boolean changed, List<String> notes) {}

  /**
   * Lets the watcher subscribe and see this much, in place of what they had, a block by their name
   * included. A block of their whole domain stays. The grant's usage rules are not written.
   */
  public Edit allow(byte @Nullable [] document, UserId watcher, Grant grant)
      throws InvalidDocumentException {
    return allow(document, watcher, grant, null);
  }

  /** The same, in the hours of a schedule only. Null is all hours. */
  public Edit allow(
      byte @Nullable [] document, UserId watcher, Grant grant, @Nullable Schedule schedule)
      throws InvalidDocumentException {
    return edit(
        document,
        (ruleset, notes) -> {
          List<UserId> excepted = usersWithSmallerGrants(ruleset, watcher, grant);
          removeBlocks(ruleset, watcher, notes);
          replaceGrant(ruleset, watcher, grant, schedule, notes);
          for (UserId user : excepted) {
            for (RuleElement rule : rules(ruleset)) {
              if (rule.gives()
                  && identities().isOnlyAbout(rule, watcher)
                  && identities().addException(rule, user)) {
                notes.add(
                    "Rule \"%s\" leaves out %s, whom the rules name apart."
                        .formatted(rule.id(), user));
              }
            }
          }
          // Outside its hours, the grant shows nothing.
          Grant least = schedule == null ? grant : Grant.NOTHING;
          rules(ruleset).forEach(rule -> sideEffect(rule, watcher, least).ifPresent(notes::add));
        });
  }

  /** Refuses the watcher, whatever the other rules and the operator's default say. */
  public Edit block(byte @Nullable [] document, UserId watcher) throws InvalidDocumentException {
    return block(document, List.of(watcher));
  }

  /** The same, for a watcher who is known to have all these identities. */
  public Edit block(byte @Nullable [] document, List<UserId> identities)
      throws InvalidDocumentException {
    return edit(
        document,
        (ruleset, notes) -> {
          prepareForBlock(ruleset, document == null, notes);
          if (rules(ruleset).stream().noneMatch(rule -> identities().isBlockOf(rule, identities))) {
            String id = freeId(ruleset, "block-" + idFor(identities.get(0)));
            RuleElement.append(ruleset, id, identities).block();
          }
        });
  }

  /**
   * Removes the rule that {@link #block} added. If there is none, it takes the watcher's name out
   * of the block rules that were written otherwise.
   */
  public Edit unblock(byte @Nullable [] document, UserId watcher) throws InvalidDocumentException {
    return edit(
        document,
        (ruleset, notes) -> {
          List<RuleElement> added =
              rules(ruleset).stream()
                  .filter(rule -> identities().isBlockOf(rule, List.of(watcher)))
                  .toList();
          if (added.isEmpty()) {
            removeBlocks(ruleset, watcher, notes);
          }
          added.forEach(rule -> RulesDom.remove(rule.element()));
        });
  }

  /** Hides the Target from every watcher, with one added rule, until {@link #resume}. */
  public Edit pause(byte @Nullable [] document, Instant now) throws InvalidDocumentException {
    return edit(
        document,
        (ruleset, notes) -> {
          prepareForBlock(ruleset, document == null, notes);
          pauses(ruleset)
              .findFirst()
              .orElseGet(() -> RuleElement.appendPause(ruleset, freeId(ruleset, "pause")))
              .begin(now);
        });
  }

  /** Gives back what held before the pause. The fixes of its time stay hidden. */
  public Edit resume(byte @Nullable [] document, Instant now) throws InvalidDocumentException {
    return edit(document, (ruleset, notes) -> pauses(ruleset).forEach(pause -> pause.end(now)));
  }

  private static Stream<PauseRule> pauses(Element ruleset) {
    return rules(ruleset).stream().flatMap(rule -> rule.asPause().stream());
  }

  private static void prepareForBlock(Element ruleset, boolean isNew, List<String> notes) {
    if (isNew) {
      Node mark = ruleset.getOwnerDocument().createProcessingInstruction(Rules.BLOCKS_ONLY, "");
      ruleset.insertBefore(mark, ruleset.getFirstChild());
    }
    rules(ruleset).forEach(rule -> repairRefusedNames(rule, notes));
  }

  /** Takes the watcher's name out of every rule. An exception that names them stays. */
  public Edit remove(byte @Nullable [] document, UserId watcher) throws InvalidDocumentException {
    return edit(
        document,
        (ruleset, notes) -> {
          removeBlocks(ruleset, watcher, notes);
          for (RuleElement rule : rules(ruleset)) {
            if (identities().isOnlyAbout(rule, watcher)) {
              RulesDom.remove(rule.element());
            } else if (identities().removeName(rule, watcher)) {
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
                .forEach(rule -> RulesDom.remove(rule.element())));
  }

  /** Each rule in words, in the document's order. */
  public List<RuleSummary> describe(byte @Nullable [] document) throws InvalidDocumentException {
    return rules(ruleset(document)).stream().map(RuleText::summary).toList();
  }

  /** Each rule but a pause, in the document's order. */
  public List<RuleDetails> details(byte @Nullable [] document) throws InvalidDocumentException {
    List<RuleDetails> all = new ArrayList<>();
    for (RuleElement rule : rules(ruleset(document))) {
      if (rule.asPause().isEmpty()) {
        all.add(RuleDetails.of(rule, users));
      }
    }
    return all;
  }

  private Edit edit(byte @Nullable [] document, BiConsumer<Element, List<String>> change)
      throws InvalidDocumentException {
    Element ruleset = ruleset(document);
    int rulesBefore = rules(ruleset).size();
    List<String> notes = new ArrayList<>();
    boolean hadOwnRules = hasOwnRules(ruleset);
    change.accept(ruleset, notes);
    if (hadOwnRules || hasOwnRules(ruleset)) {
      // Or removing its last grant would open the URI to all whom the other one admits.
      RulesDom.removeInstruction(ruleset, Rules.BLOCKS_ONLY);
    }
    byte[] after = RulesDom.write(ruleset.getOwnerDocument());
    // Writing is slow for a large document, so the old one is written only if nothing else tells.
    boolean changed =
        rules(ruleset).size() != rulesBefore
            || (!Arrays.equals(document, after)
                && !Arrays.equals(RulesDom.write(ruleset(document).getOwnerDocument()), after));
    return new Edit(after, changed, List.copyOf(notes));
  }

  private static boolean hasOwnRules(Element ruleset) {
    return !rules(ruleset).stream().allMatch(RuleElement::overrides);
  }

  private Element ruleset(byte @Nullable [] document) throws InvalidDocumentException {
    Element root = RulesDom.parse(document == null ? EMPTY : document, xml).getDocumentElement();
    if (!Dom.is(root, COMMON, "ruleset")) {
      throw new InvalidDocumentException("the root element is not a ruleset");
    }
    return root;
  }

  /**
   * A document with an invisible character in a name cannot be stored again, and that must not
   * prevent a block. Only names that are blocked or excepted are repaired, which admits nobody.
   */
  private static void repairRefusedNames(RuleElement rule, List<String> notes) {
    List<Element> refused = new ArrayList<>();
    for (Element identity : rule.identities()) {
      if (rule.effect() == Effect.BLOCK) {
        refused.add(identity);
      } else {
        refused.addAll(Dom.children(identity, COMMON, "except"));
      }
    }
    for (Element element : refused) {
      for (String attribute : List.of("id", "domain")) {
        String name = element.getAttribute(attribute).strip();
        if (Users.invisibleCharacter(name).isPresent()) {
          element.setAttribute(attribute, Users.withoutInvisibleCharacters(name));
          notes.add(
              "Rule \"%s\" now names %s without an invisible character."
                  .formatted(rule.id(), element.getAttribute(attribute)));
        }
      }
    }
  }

  private void removeBlocks(Element ruleset, UserId watcher, List<String> notes) {
    for (RuleElement rule : rules(ruleset)) {
      if (rule.effect() == Effect.BLOCK && identities().removeName(rule, watcher)) {
        if (rule.identities().isEmpty()) {
          RulesDom.remove(rule.element());
        }
        notes.add("Rule \"%s\" no longer blocks %s.".formatted(rule.id(), RuleText.of(watcher)));
      }
    }
  }

  private void replaceGrant(
      Element ruleset,
      UserId watcher,
      Grant grant,
      @Nullable Schedule schedule,
      List<String> notes) {
    String unconditional = null;
    List<String> limited = new ArrayList<>();
    for (RuleElement rule : rules(ruleset).stream().filter(RuleElement::gives).toList()) {
      if (identities().isOnlyAbout(rule, watcher)) {
        if (schedule == null && !rule.schedules().isEmpty()) {
          notes.add(
              "Rule \"%s\" is no longer limited to %s."
                  .formatted(rule.id(), RuleText.schedule(rule.schedules().get(0))));
        }
        rule.allow(grant);
        rule.setSchedule(null);
        if (rule.isConditional()) {
          limited.add(rule.id());
        } else {
          unconditional = rule.id();
        }
        rule.setSchedule(schedule);
      } else {
        boolean named = identities().removeName(rule, watcher);
        boolean covered = identities().addException(rule, watcher);
        if (named || covered) {
          notes.add(takenOut(rule, watcher));
          if (rule.isConditional()) {
            limited.add(rule.id());
          }
        }
      }
    }
    if (unconditional == null) {
      unconditional = freeId(ruleset, idFor(watcher));
      RuleElement added = RuleElement.append(ruleset, unconditional, List.of(watcher));
      added.allow(grant);
      added.setSchedule(schedule);
    }
    for (String id : limited) {
      notes.add(
          "Rule \"%s\" is only for a period or place, but rule \"%s\" lets %s watch %s and anywhere."
              .formatted(
                  id,
                  unconditional,
                  RuleText.of(watcher),
                  schedule == null ? "always" : "in all its hours"));
    }
  }

  /**
   * For a wildcard, the users in its domain whom the rules name and give less than this grant. A
   * rule for the whole domain would undo their smaller grant, exception or plain block.
   */
  private List<UserId> usersWithSmallerGrants(Element ruleset, UserId watcher, Grant grant) {
    String domain = Wildcard.domainOf(watcher).orElse(null);
    if (domain == null) {
      return List.of();
    }
    Set<UserId> named = new LinkedHashSet<>();
    Set<UserId> haveAsMuch = new HashSet<>();
    for (RuleElement rule : rules(ruleset)) {
      if (rule.effect() == Effect.NONE || rule.overrides()) {
        continue;
      }
      boolean asMuch =
          rule.effect() == Effect.ALLOW
              && !rule.isConditional()
              && !showsMore(grant, RuleText.grant(rule));
      for (Element identity : rule.identities()) {
        identities().user(identity, "one").ifPresent(asMuch ? haveAsMuch::add : named::add);
        if (rule.gives()) {
          Dom.children(identity)
              .forEach(child -> identities().user(child, "except").ifPresent(named::add));
        }
      }
    }
    return named.stream()
        .filter(user -> domain.equals(user.domain()) && Wildcard.domainOf(user).isEmpty())
        .filter(user -> !haveAsMuch.contains(user))
        .toList();
  }

  /** What a rule that {@link #allow} leaves alone now means for the watcher. */
  private static Optional<String> sideEffect(RuleElement rule, UserId watcher, Grant grant) {
    Grant shared = RuleText.grant(rule);
    if (rule.gives() && rule.isAboutAnybody() && showsMore(shared, grant)) {
      return Optional.of(
          "Rule \"%s\" shows %s to every admitted watcher, so to %s too."
              .formatted(rule.id(), RuleText.of(shared), RuleText.of(watcher)));
    }
    boolean outranked =
        !rule.overrides()
            && rule.conditions().stream()
                .anyMatch(c -> Dom.is(c, RuleNamespaces.OMA, "external-list"));
    return Wildcard.domainOf(watcher)
        .filter(domain -> outranked)
        .map(
            domain ->
                "Rule \"%s\" no longer applies to those on its list who are at %s."
                    .formatted(rule.id(), domain));
  }

  private RuleIdentities identities() {
    return new RuleIdentities(users);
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
    return "Rule \"%s\" no longer covers %s.".formatted(rule.id(), RuleText.of(watcher));
  }

  /** Such as {@code bob}, {@code example.org} or {@code tel-15550100}: an XML name. */
  private static String idFor(UserId watcher) {
    return Wildcard.domainOf(watcher)
        .orElse(watcher.uri().replaceFirst("^sip:", "").replaceFirst("@.*", ""))
        .replaceAll("[^\\w.]+", "-")
        .replaceFirst("^(?![a-zA-Z])-?", "user-");
  }

  /** The name itself, or with the first number that makes it unique, such as {@code bob-2}. */
  private static String freeId(Element ruleset, String name) {
    Set<String> taken = rules(ruleset).stream().map(RuleElement::id).collect(Collectors.toSet());
    String id = name;
    for (int n = 2; taken.contains(id); n++) {
      id = name + "-" + n;
    }
    return id;
  }

  private static List<RuleElement> rules(Element ruleset) {
    return Dom.children(ruleset, COMMON, "rule").stream().map(RuleElement::new).toList();
  }
}
