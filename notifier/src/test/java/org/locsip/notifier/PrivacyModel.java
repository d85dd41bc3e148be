package org.locsip.notifier;

import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.ScheduleText;
import org.locsip.policy.UsageChanges;
import org.locsip.policy.Watcher;

/**
 * What docs/rules.md promises Bob of Alice's location, worked out without the server's reader,
 * editor or decisions.
 */
final class PrivacyModel {
  static final UserId ALICES_NUMBER = new UserId("tel:+15550100");
  static final UserId BOBS_NUMBER = new UserId("tel:+15550101");
  static final Position HOME = new Position(45, 10);
  static final int HOME_RADIUS = 1_500;

  /** Whom a rule is about, and how a command names them. */
  enum Who {
    NAME(BOB, "<identity><one id='sip:bob@example.com.'/></identity>"),
    NUMBER(BOBS_NUMBER, "<identity><one id='tel:+15550101'/></identity>"),
    DOMAIN(new UserId("sip:*@example.com"), "<identity><many domain='example.com'/></identity>"),
    STRANGER(World.CAROL, "<identity><one id='sip:carol@example.com'/></identity>"),
    OTHERS(null, "<other-identity xmlns='urn:oma:xml:xdm:common-policy'/>"),
    ANONYMOUS(null, "<anonymous-request xmlns='urn:oma:xml:xdm:common-policy'/>");

    final UserId name;
    final String xml;

    Who(UserId name, String xml) {
      this.name = name;
      this.xml = xml;
    }
  }

  enum Shows {
    NOTHING("", null, CivicLevel.NONE),
    HALF_KM(Documents.within(500), 500, CivicLevel.NONE),
    FIVE_KM(Documents.within(5_000), 5_000, CivicLevel.NONE),
    COUNTRY(Documents.civicLevel("country"), null, CivicLevel.COUNTRY),
    CITY(Documents.civicLevel("city"), null, CivicLevel.CITY),
    TWO_KM_FOR_A_MINUTE(
        Documents.within(2_000) + "<gp:set-retention-expiry>60</gp:set-retention-expiry>",
        2_000,
        CivicLevel.NONE),
    EVERYTHING(Documents.EVERYTHING, null, CivicLevel.FULL);

    final String xml;
    final Integer radius;
    final CivicLevel civic;

    Shows(String xml, Integer radius, CivicLevel civic) {
      this.xml = xml;
      this.radius = radius;
      this.civic = civic;
    }
  }

  record Period(Instant from, Instant until) {}

  /** A schedule for every day, in minutes after midnight UTC. */
  record Hours(int from, int until) {
    boolean holdsAt(Instant time) {
      int minute = time.atOffset(ZoneOffset.UTC).get(ChronoField.MINUTE_OF_DAY);
      return from < until ? minute >= from && minute < until : minute >= from || minute < until;
    }

    boolean holdsThroughout(Instant start, Instant end) {
      return Stream.iterate(start, time -> !time.isAfter(end), time -> time.plusSeconds(1))
          .allMatch(this::holdsAt);
    }

    String xml() {
      return Documents.daily(ScheduleText.ofTime(from), ScheduleText.ofTime(until));
    }
  }

  /** A null period, or null hours, is always. */
  record Rule(
      Who who, boolean allows, Shows shows, Period period, Hours hours, boolean onlyAtHome) {
    boolean holdsAt(Instant time) {
      return period == null || (!time.isBefore(period.from) && time.isBefore(period.until));
    }

    String xml(int number) {
      String place =
          "<gp:location-condition><gp:location profile='geodetic-condition'>%s</gp:location></gp:location-condition>"
              .formatted(Documents.circle(HOME.latitude(), HOME.longitude(), HOME_RADIUS));
      return """
          <rule id='r%d'><conditions>%s%s%s%s</conditions>
          <actions><pr:sub-handling>%s</pr:sub-handling></actions>
          <transformations>%s</transformations></rule>"""
          .formatted(
              number,
              who.xml,
              period == null ? "" : Documents.between(period.from, period.until),
              hours == null ? "" : hours.xml(),
              onlyAtHome ? place : "",
              allows ? "allow" : "block",
              shows.xml);
    }
  }

  /** The rules that admit Bob at some moment, and those that did when the fix was taken. */
  record Admitting(Instant moment, List<Rule> now, List<Rule> whenTaken) {}

  /** {@code rules block} or {@code rules unblock}, under one of Alice's URIs. */
  record Command(boolean blocks, UserId target, Who who) {}

  private final Map<UserId, List<Rule>> rules = new HashMap<>();
  private final Map<UserId, Set<Who>> blocked =
      Map.of(ALICE, EnumSet.noneOf(Who.class), ALICES_NUMBER, EnumSet.noneOf(Who.class));
  private final Watcher watcher;
  private final UserId watched;

  /** It had no document before the first block. Emptying one does not make it borrow. */
  private final boolean borrows;

  boolean paired;

  PrivacyModel(Map<UserId, List<Rule>> documents, Watcher watcher, UserId watched) {
    documents.forEach((owner, written) -> rules.put(owner, new ArrayList<>(written)));
    this.watcher = watcher;
    this.watched = watched;
    borrows = documents.get(watched).isEmpty();
  }

  void run(Command command) {
    Set<Who> names = blocked.get(command.target);
    if (command.blocks) {
      names.add(command.who);
    } else if (!names.remove(command.who)) {
      rules.get(command.target).removeIf(rule -> !rule.allows && rule.who == command.who);
    }
  }

  /** The rules that admit Bob now. None if he is refused. */
  List<Rule> admitting(Instant now) {
    UserId other = watched.equals(ALICE) ? ALICES_NUMBER : ALICE;
    for (UserId uri : paired ? List.of(watched, other) : List.of(watched)) {
      List<Rule> byName = byName(uri, now);
      if (blocked.get(uri).stream().anyMatch(this::isBob)
          || (!byName.isEmpty() && byName.stream().noneMatch(Rule::allows))) {
        return List.of();
      }
    }
    UserId followed = paired && borrows ? other : watched;
    List<Rule> applying = byName(followed, now);
    if (watcher.anonymous() || applying.isEmpty()) {
      Who who = watcher.anonymous() ? Who.ANONYMOUS : Who.OTHERS;
      applying = rules.get(followed).stream().filter(r -> r.who == who && r.holdsAt(now)).toList();
    }
    return applying.stream().filter(Rule::allows).toList();
  }

  /** What those rules show of a fix: no more now than when it was taken. */
  static Optional<Grant> grant(Admitting admitting, Fix fix) {
    return grant(admitting.now, fix, admitting.moment)
        .flatMap(
            now -> grant(admitting.whenTaken, fix, fix.timestamp()).map(then -> lesser(now, then)));
  }

  private static Grant lesser(Grant one, Grant other) {
    List<Integer> radii =
        Stream.of(one, other)
            .filter(grant -> !grant.unrestricted())
            .map(Grant::radiusMetres)
            .toList();
    return new Grant(
        radii.isEmpty(),
        Collections.min(List.of(one.civic(), other.civic())),
        radii.isEmpty() || radii.contains(null) ? null : Collections.max(radii),
        one.usage().equals(UsageChanges.NONE) ? other.usage() : one.usage());
  }

  private static Optional<Grant> grant(List<Rule> admitting, Fix fix, Instant now) {
    Shape.Circle circle = (Shape.Circle) fix.shape();
    boolean atHome = Geodesy.distance(HOME, circle.centre()) + circle.radius() <= HOME_RADIUS;
    List<Shows> shown =
        admitting.stream()
            .filter(rule -> rule.holdsAt(fix.timestamp()) && (atHome || !rule.onlyAtHome))
            .filter(rule -> rule.hours == null || rule.hours.holdsThroughout(fix.timestamp(), now))
            .map(Rule::shows)
            .toList();
    Integer radius =
        shown.stream()
            .map(s -> s.radius)
            .filter(Objects::nonNull)
            .min(Integer::compare)
            .orElse(null);
    Duration retention = shown.contains(Shows.TWO_KM_FOR_A_MINUTE) ? Duration.ofMinutes(1) : null;
    return shown.stream()
        .map(shows -> shows.civic)
        .max(CivicLevel::compareTo)
        .map(
            civic ->
                new Grant(
                    shown.contains(Shows.EVERYTHING),
                    civic,
                    radius,
                    new UsageChanges(null, retention, null, null)));
  }

  private List<Rule> byName(UserId uri, Instant now) {
    return rules.get(uri).stream().filter(rule -> isBob(rule.who) && rule.holdsAt(now)).toList();
  }

  private boolean isBob(Who who) {
    return who == Who.NAME
        || who == Who.DOMAIN
        || (who == Who.NUMBER && watcher.identities().contains(BOBS_NUMBER));
  }
}
