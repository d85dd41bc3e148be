package org.locsip.console.me;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.locsip.console.me.Sharing.Member;
import org.locsip.console.me.Sharing.Row;
import org.locsip.console.me.Sharing.Terms;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Decision;
import org.locsip.policy.PairedRules;
import org.locsip.policy.Rules;
import org.locsip.policy.Schedule;
import org.locsip.policy.Watcher;
import org.locsip.policy.edit.RuleDetails;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesStatus;

/** Makes one {@link Sharing} of the rules under a subscriber's URIs. */
final class SharingReader {
  /** Nobody can have named this one. */
  private static final Watcher STRANGER = Watcher.of(new UserId("sip:stranger@stranger.invalid"));

  /** Each takes a pass over all rules. Further names are listed, and never marked as overruled. */
  private static final int MAX_DECISIONS = 2_000;

  /** The rules under one URI. */
  record Document(UserId owner, Rules rules, List<RuleDetails> details) {}

  private final List<Document> documents;
  private final Instant now;

  /** Of all rules but a pause. */
  private final Set<String> ids = new HashSet<>();

  private final Map<String, Set<UserId>> ownersByKey = new HashMap<>();
  private int decisions;

  SharingReader(List<Document> documents, Instant now) {
    this.documents = documents;
    this.now = now;
    for (Document document : documents) {
      for (RuleDetails rule : document.details()) {
        ids.add(rule.summary().id());
        ownersByKey.computeIfAbsent(keyOf(rule), key -> new HashSet<>()).add(document.owner());
      }
    }
  }

  static PairedRules pairOf(List<Document> documents, Document own) {
    return new PairedRules(
        own.rules(),
        documents.stream()
            .filter(each -> !each.owner().equals(own.owner()))
            .map(Document::rules)
            .findAny()
            .orElse(Rules.NONE));
  }

  /** Rules that say the same, as under two URIs, have one key. */
  static String keyOf(RuleDetails rule) {
    String all = rule.summary().sentence() + rule.lists();
    return UUID.nameUUIDFromBytes(all.getBytes(UTF_8)).toString();
  }

  Sharing read(boolean allowByDefault) {
    Map<String, Row> rows = new LinkedHashMap<>();
    Boolean othersSee = null;
    for (Document document : documents) {
      PairedRules pair = pairOf(documents, document);
      Set<String> sharedBlocks = Set.copyOf(document.rules().sharedBlockIds());
      for (RuleDetails rule : document.details()) {
        String key = keyOf(rule);
        boolean holdsForBoth =
            !pair.alias().hasOwnRules()
                || sharedBlocks.contains(rule.summary().id())
                || ownersByKey.getOrDefault(key, Set.of()).size() > 1;
        rows.computeIfAbsent(key, unused -> row(rule, document, pair, holdsForBoth));
      }
      Decision stranger = pair.decide(STRANGER, allowByDefault, now);
      if (deciding(stranger).isEmpty()) {
        othersSee = stranger.admitted() || Boolean.TRUE.equals(othersSee);
      }
    }
    PairedRules pair = pairOf(documents, documents.get(0));
    return new Sharing(
        true,
        pair.isPaused(now),
        List.copyOf(rows.values()),
        othersSee,
        RulesStatus.of(pair).obstacle().orElse(null));
  }

  private Row row(RuleDetails rule, Document document, PairedRules pair, boolean holdsForBoth) {
    RuleSummary summary = rule.summary();
    List<UserId> named = new ArrayList<>(rule.watchers());
    for (String anchor : rule.lists()) {
      Stream.ofNullable(document.rules().members(anchor)).forEach(named::addAll);
    }
    List<Member> members =
        named.stream()
            .distinct()
            .sorted(Comparator.comparing(UserId::uri))
            .map(name -> new Member(name, isOverruled(summary, name, pair)))
            .toList();
    boolean isAboutOne = rule.lists().isEmpty() && members.size() == 1;
    return new Row(
        keyOf(rule),
        summary.effect(),
        summary.who(),
        summary
            .what()
            .replace(RuleText.WHILE_AT, ", while you are ")
            .replace("may not subscribe", "may not see you")
            .replaceAll("\\bthe (exact location|position|full address|address)", "your $1"),
        isAboutOne ? members.get(0).name() : null,
        isAboutOne && members.get(0).overruled(),
        members.size() > 1 || !rule.lists().isEmpty() ? members : null,
        holdsForBoth ? null : document.owner(),
        terms(rule));
  }

  private boolean isOverruled(RuleSummary rule, UserId watcher, PairedRules pair) {
    if (++decisions > MAX_DECISIONS) {
      return false;
    }
    List<String> deciding = deciding(pair.decide(Watcher.of(watcher), false, now));
    return !deciding.isEmpty() && !deciding.contains(rule.id());
  }

  private List<String> deciding(Decision decision) {
    return decision.ruleIds().stream().filter(ids::contains).toList();
  }

  private static Terms terms(RuleDetails rule) {
    Schedule schedule = rule.schedule();
    return new Terms(
        rule.grant().unrestricted(),
        rule.grant().radiusMetres(),
        rule.grant().civic(),
        schedule == null ? null : schedule.periods().get(0),
        schedule == null ? null : schedule.zone().getId(),
        rule.hasOtherLimits() || (schedule != null && schedule.periods().size() > 1));
  }
}
