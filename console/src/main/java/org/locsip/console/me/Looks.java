package org.locsip.console.me;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.console.subscriber.AuditHistory.Line;

/**
 * One party's recent requests for a subscriber's location, from the audit log.
 *
 * @param name null for the operators, and for all who were anonymous
 */
record Looks(
    @Nullable String name,
    boolean operator,
    Instant last,
    long admitted,
    long refused,
    long emergency) {
  static final int MAX_LINES = 5_000;
  private static final int MAX_PARTIES = 50;

  private record Party(@Nullable String name, boolean operator) {}

  /** Both lists have the newest first. */
  static List<Looks> of(List<Line> lines) {
    Map<Party, List<Line>> byParty =
        lines.stream()
            .collect(Collectors.groupingBy(Looks::party, LinkedHashMap::new, Collectors.toList()));
    return byParty.entrySet().stream()
        .limit(MAX_PARTIES)
        .map(entry -> of(entry.getKey(), entry.getValue()))
        .toList();
  }

  private static Looks of(Party party, List<Line> lines) {
    return new Looks(
        party.name(),
        party.operator(),
        lines.get(0).time(),
        count(lines, "admitted"),
        count(lines, "refused"),
        count(lines, "emergency"));
  }

  /** The watcher of a preview is whom an operator had in mind, and has asked for nothing. */
  private static Party party(Line line) {
    boolean operator = line.event().equals("viewed") || line.event().equals("previewed");
    return new Party(operator ? null : line.watcher().stream().findFirst().orElse(null), operator);
  }

  private static long count(List<Line> lines, String event) {
    return lines.stream().filter(line -> line.event().equals(event)).count();
  }
}
