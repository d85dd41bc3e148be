package org.locsip.notifier.inspect;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.inspect.TraceLine.Kind;

/** Writes lines about one request or subscription, into the traces that it concerns. */
public final class TraceScope {
  private static final int MAX_TEXT = 500;
  private static final int MAX_NAME = 200;

  /** All from the first quotation mark, a fence's name, and any word with a digit. */
  private static final Pattern VALUES =
      Pattern.compile("(?s)(?<!\\w)['\"].*|(?<=the fence )[^:]++|\\S*\\d\\S*");

  private final List<TraceBuffer> buffers;
  private final Instant time;
  private final @Nullable String target;
  private final @Nullable String watcher;
  private final @Nullable String callId;

  TraceScope(
      List<TraceBuffer> buffers,
      Instant time,
      @Nullable String target,
      @Nullable String watcher,
      @Nullable String callId) {
    this.buffers = buffers;
    this.time = time;
    this.target = target == null ? null : clip(target, MAX_NAME);
    this.watcher = watcher == null ? null : clip(watcher, MAX_NAME);
    this.callId = callId == null ? null : clip(callId, MAX_NAME);
  }

  /** Its lines have the time at which it was made. This one's are dated so much earlier. */
  public TraceScope backdated(Duration age) {
    return new TraceScope(buffers, time.minus(age), target, watcher, callId);
  }

  /** The text must say nothing of where anybody is. */
  public void add(Kind kind, String text) {
    add(kind, text, text);
  }

  /**
   * A line in two forms.
   *
   * @param revealing for the traces that have asked for coordinates. Only it may hold a position,
   *     an address, a distance, a speed, a fence's name or the side of a fence
   */
  public void add(Kind kind, String text, String revealing) {
    for (TraceBuffer buffer : buffers) {
      String chosen = clip(buffer.trace().coordinates() ? revealing : text, MAX_TEXT);
      buffer.add(new TraceLine(time, kind, target, watcher, callId, chosen));
    }
  }

  /**
   * A request and its answer.
   *
   * @param status as SIP and HTTP use it
   * @param cause why it was refused. Where the request is at fault, this may quote a location
   */
  public void answered(String request, int status, @Nullable String cause) {
    String head = request + ": " + status + (cause == null ? "" : ", ");
    String full = Objects.requireNonNullElse(cause, "");
    boolean mayQuote =
        switch (status) {
          case 400, 404, 409, 413, 422, 488 -> true;
          default -> false;
        };
    add(Kind.REQUEST, head + (mayQuote ? withoutValues(full) : full), head + full);
  }

  /** For a message that may quote a sender's document. */
  public static String withoutValues(String message) {
    return VALUES.matcher(clip(message, MAX_TEXT)).replaceAll("*");
  }

  private static String clip(String text, int length) {
    if (text.length() <= length) {
      return text;
    }
    int end = Character.isHighSurrogate(text.charAt(length - 1)) ? length - 1 : length;
    return text.substring(0, end) + "...";
  }
}
