package org.locsip.console.subscriber;

import java.io.IOException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.server.PersonalData;

/** One person's lines of the audit log, from all nodes, as that person may be shown them. */
public record AuditHistory(PersonalData nodes) {
  private static final int RECENT_LINES = 5_000;
  private static final long RECENT_BYTES = 64L << 20;
  private static final int ALL_LINES = 100_000;

  /** They name operators and their addresses. */
  private static final Set<String> WITHHELD = Set.of("operator", "by", "from");

  private static final Set<String> LOOKS =
      Set.of("admitted", "emergency", "refused", "viewed", "previewed");
  private static final Set<String> PAIRINGS =
      Set.of("paired", "unpaired", "subscriber-pair", "subscriber-unpair");

  /**
   * One line.
   *
   * @param event such as {@code admitted}, or {@code viewed} for an operator in the console
   * @param fields such as {@code target} and {@code watcher}. An anonymous watcher has no name
   */
  public record Line(Instant time, String event, Map<String, String> fields) {
    /** The watcher's URIs. */
    public List<String> watcher() {
      String all = fields.getOrDefault("watcher", "-");
      return all.equals("-") ? List.of() : List.of(all.split("\\|"));
    }

    private String field(String name) {
      return fields.getOrDefault(name, "");
    }
  }

  /** The newest first. It is {@code complete} if no older line is left out. */
  public record Lines(List<Line> lines, boolean complete) {}

  /**
   * Who was admitted or refused, and which views operators took, the newest first. Each node reads
   * no more than the last 64 MiB of its log.
   *
   * @param person see {@link PersonalData#identitiesOf}
   */
  public List<Line> recentLooks(List<UserId> person, int limit) throws IOException {
    return read(person, RECENT_LINES, RECENT_BYTES).lines().stream()
        .filter(line -> LOOKS.contains(line.event()))
        .filter(line -> person.contains(new UserId(line.field("target"))))
        .limit(limit)
        .toList();
  }

  /** In any role. Each node reads its whole log, and gives its newest 100,000. */
  public Lines all(List<UserId> person) throws IOException {
    return read(person, ALL_LINES, Long.MAX_VALUE);
  }

  private Lines read(List<UserId> person, int limit, long maxBytes) throws IOException {
    List<NodeQuery.AuditLines> answers =
        nodes.ask(
            new NodeQuery.ReadAudit(person, Instant.now(), limit, maxBytes),
            NodeQuery.AuditLines.class);
    return new Lines(
        shownTo(person, answers.stream().flatMap(answer -> answer.lines().stream())),
        answers.size() >= nodes.nodeCount()
            && answers.stream().allMatch(NodeQuery.AuditLines::complete));
  }

  /** Without the lines about a number from when it was somebody else's. */
  static List<Line> shownTo(List<UserId> person, Stream<String> texts) {
    List<String> uris = person.stream().map(UserId::uri).toList();
    List<Line> shown = new ArrayList<>();
    boolean ownsNumber = true;
    for (Line line :
        texts
            .flatMap(text -> parse(text).stream())
            .sorted(Comparator.comparing(Line::time).reversed())
            .toList()) {
      boolean isOthersPair = line.fields().containsKey("sip") && !uris.contains(line.field("sip"));
      ownsNumber &= !(isOthersPair && PAIRINGS.contains(line.event()));
      boolean isWatcher = line.watcher().stream().anyMatch(uris::contains);
      if (line.field("anonymous").equals("true") && !isWatcher) {
        line.fields().remove("watcher");
      }
      if (!uris.contains(line.field("target"))) {
        // The ids of another Target's rules are that Target's words.
        line.fields().remove("rules");
      }
      if (!isOthersPair
          && !isOthersDoing(line, uris, isWatcher)
          && (ownsNumber || namesSipUri(line, person))) {
        shown.add(line);
      }
    }
    return shown;
  }

  /** A line about another Target, but for a decision on the person's own request. */
  private static boolean isOthersDoing(Line line, List<String> uris, boolean isWatcher) {
    boolean isOwnRequest = isWatcher && line.fields().containsKey("anonymous");
    return line.fields().containsKey("target")
        && !uris.contains(line.field("target"))
        && !isOwnRequest;
  }

  private static boolean namesSipUri(Line line, List<UserId> person) {
    return person.stream()
        .filter(user -> !user.isTel())
        .map(UserId::uri)
        .anyMatch(
            uri ->
                line.fields().containsValue(uri)
                    || line.watcher().contains(uri)
                    || uri.equals("sip:" + line.field("account")));
  }

  /** Empty for a line that a crash has cut short. */
  private static Optional<Line> parse(String text) {
    List<String> words = List.of(text.split(" "));
    Map<String, String> fields = new LinkedHashMap<>();
    words.stream()
        .map(word -> word.split("=", 2))
        .filter(pair -> pair.length == 2 && !WITHHELD.contains(pair[0]))
        .forEach(pair -> fields.put(pair[0], pair[1]));
    try {
      Instant time = OffsetDateTime.parse(words.get(0)).toInstant();
      return fields.isEmpty()
          ? Optional.empty()
          : Optional.of(new Line(time, words.get(1), fields));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }
}
