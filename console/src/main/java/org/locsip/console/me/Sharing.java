package org.locsip.console.me;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Schedule;
import org.locsip.policy.edit.RuleSummary.Effect;

/**
 * Who may see a subscriber, in words.
 *
 * @param othersSee whether those whom no rule is about see the exact location; null if a rule is
 *     about everybody else
 * @param obstacle why the server does not follow the rules
 */
record Sharing(
    boolean editable,
    boolean paused,
    List<Row> rules,
    @Nullable Boolean othersSee,
    @Nullable String obstacle) {

  static final Sharing LEFT_TO_GPM =
      new Sharing(
          false,
          false,
          List.of(),
          null,
          "Who may see you is decided by your provider's own system, and cannot be changed here.");

  /**
   * One rule.
   *
   * @param key what to remove it by. It changes with the rule
   * @param watcher the one user or domain that it is about, if that is so
   * @param members those whom it names or lists, unless it has one {@code watcher}
   * @param overruled whether other rules decide on that {@code watcher}
   * @param onlyUnder the subscriber's URI that it is about, if the other one has rules without it
   */
  record Row(
      String key,
      Effect effect,
      String who,
      String what,
      @Nullable UserId watcher,
      boolean overruled,
      @Nullable List<Member> members,
      @Nullable UserId onlyUnder,
      Terms terms) {}

  /** One of several whom a rule is about. It is {@code overruled} if other rules decide on them. */
  record Member(UserId name, boolean overruled) {}

  /**
   * What the form starts from. It is {@code partial} if the rule has limits that the form lacks.
   */
  record Terms(
      boolean exact,
      @Nullable Integer radius,
      CivicLevel civic,
      Schedule.@Nullable Period hours,
      @Nullable String zone,
      boolean partial) {}
}
