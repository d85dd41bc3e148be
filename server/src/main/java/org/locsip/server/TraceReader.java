package org.locsip.server;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.NodeQuery.TracePosition;
import org.locsip.notifier.inspect.TraceLine;
import org.locsip.notifier.inspect.Tracer;

/**
 * Reads a trace from every node. All that lasts between two reads is in the reader's cursor, so any
 * node can answer the next. It waits for the nodes, so it is for the console's threads.
 */
public record TraceReader(
    Function<NodeQuery, ClusterInspector.Answers<NodeQuery.Traced>> nodes, InstantSource clock) {

  /**
   * The lines since the last read, oldest first.
   *
   * @param cursor what to give the next read
   */
  public record Page(List<TraceLine> lines, String cursor) {}

  /**
   * Where a reader stands.
   *
   * @param partial whether the reader has been told that some shards are not being traced
   */
  public record Cursor(String id, boolean partial, List<TracePosition> positions) {
    private static final Pattern FORM =
        Pattern.compile("[\\w-]{1,64}\\.[01](?:\\.\\d{1,19}-\\d{1,18}){0,100}");

    public static Cursor ofNewTrace() {
      return new Cursor(UUID.randomUUID().toString(), false, List.of());
    }

    /**
     * Reads that of a {@link Page}.
     *
     * @throws IllegalArgumentException if it is none
     */
    public static Cursor parse(String text) {
      if (!FORM.matcher(text).matches()) {
        throw new IllegalArgumentException("not a cursor");
      }
      List<String> parts = List.of(text.split("\\.", -1));
      return new Cursor(
          parts.get(0),
          parts.get(1).equals("1"),
          parts.stream()
              .skip(2)
              .map(part -> part.split("-", -1))
              .map(pair -> new TracePosition(Long.parseLong(pair[0]), Long.parseLong(pair[1])))
              .toList());
    }

    private String text() {
      return positions.stream()
          .map(position -> "." + position.buffer() + "-" + position.line())
          .collect(Collectors.joining("", id + (partial ? ".1" : ".0"), ""));
    }
  }

  /**
   * Starts the trace on the nodes that do not have it, and keeps it running on all.
   *
   * @throws IllegalStateException if a node has too many
   */
  public Page read(UserId user, @Nullable UserId alias, boolean coordinates, Cursor cursor) {
    NodeQuery.Trace trace = new NodeQuery.Trace(cursor.id(), user, coordinates);
    ClusterInspector.Answers<NodeQuery.Traced> answers =
        nodes.apply(new NodeQuery.ReadTrace(trace, alias, cursor.positions()));
    Map<Long, TracePosition> positions = new LinkedHashMap<>();
    List<TraceLine> lines = new ArrayList<>();
    long dropped = 0;
    for (NodeQuery.Traced answer : answers.each()) {
      TracePosition position = answer.position();
      if (position == null) {
        throw new IllegalStateException(Tracer.MAX_TRACES + " traces are running already");
      }
      positions.put(position.buffer(), position);
      lines.addAll(answer.lines());
      dropped += answer.dropped();
    }
    lines.sort(Comparator.comparing(TraceLine::time));

    List<String> notes = new ArrayList<>();
    if (!answers.complete()) {
      cursor.positions().forEach(earlier -> positions.putIfAbsent(earlier.buffer(), earlier));
      if (!cursor.partial()) {
        notes.add("a node does not answer, or shards are moving: lines may be missing");
      }
    } else if (cursor.partial()) {
      notes.add("all nodes answer again");
    } else if (!cursor.positions().isEmpty() && !haveSameBuffers(cursor, positions)) {
      notes.add("the trace was interrupted, or the nodes have changed: lines may be missing");
    }
    if (dropped > 0) {
      notes.add("dropped " + dropped + " lines, which came faster than they were read");
    }
    Instant time = lines.isEmpty() ? clock.instant() : lines.get(0).time();
    lines.addAll(0, notes.stream().map(note -> TraceLine.note(time, note)).toList());
    Cursor next = new Cursor(cursor.id(), !answers.complete(), List.copyOf(positions.values()));
    return new Page(lines, next.text());
  }

  private static boolean haveSameBuffers(Cursor cursor, Map<Long, TracePosition> positions) {
    return cursor.positions().stream()
        .map(TracePosition::buffer)
        .collect(Collectors.toSet())
        .equals(positions.keySet());
  }
}
