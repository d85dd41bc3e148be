package org.locsip.notifier.event;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.inspect.FixText;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.Reason;

/** Puts a subscription's deliveries into the words of a trace. */
public final class DeliveryTrace {
  private DeliveryTrace() {}

  static void sent(
      TraceScope trace, NotificationSink sink, Envelope envelope, Notification sent, int failures) {
    String what;
    if (!sink.reachesSubscriber()) {
      what = "handed to the watcher's " + (envelope.dialog().isOfFeed() ? "feed" : "list");
    } else if (envelope.dialog().isOfFeed()) {
      what = "sent to the application";
    } else {
      what = "NOTIFY " + envelope.sequence() + " sent to " + nextHop(envelope);
    }
    String head = what + (failures == 0 ? "" : " (attempt " + (failures + 1) + ")");
    trace.add(Kind.DELIVERY, head + contentOf(sent, false), head + contentOf(sent, true));
  }

  /** Without the URI's parameters, which can hold a login's binding. */
  private static String nextHop(Envelope envelope) {
    List<String> route = envelope.dialog().routeSet();
    String hop = route.isEmpty() ? envelope.dialog().remoteTarget() : route.get(0);
    return hop.substring(hop.indexOf('<') + 1).replaceFirst("[;?>].*", "");
  }

  private static String contentOf(Notification sent, boolean revealing) {
    Reason reason = sent.reason();
    Notification.Content content = sent.content();
    if (reason == null) {
      return content.events().isEmpty() ? "" : ": " + pageOf(content.events());
    }
    StringBuilder text = new StringBuilder(": ").append(causes(reason.causes(), revealing));
    Event event = reason.event();
    if (event != null) {
      text.append(", event ").append(event.number());
      text.append(event.gap() == 0 ? "" : " after a gap of " + event.gap());
    }
    if (revealing) {
      reason
          .crossings()
          .forEach(it -> text.append(it.entered() ? ", entered " : ", left ").append(it.fence()));
    }
    Fix fix = content.fix();
    return text.append(", with ")
        .append(revealing ? FixText.withPlace(fix) : FixText.withoutPlace(fix))
        .append(content.encrypted() ? ", encrypted" : "")
        .toString();
  }

  /** A trigger's name says where the Target is, or how it moves. */
  public static String causes(List<String> causes, boolean revealing) {
    return causes.stream()
        .map(cause -> revealing || !Reason.isTrigger(cause) ? cause : "trigger")
        .distinct()
        .collect(Collectors.joining("+"));
  }

  private static String pageOf(List<FeedEvent> events) {
    long first = events.get(0).id();
    long lost = events.stream().mapToLong(FeedEvent::lost).sum();
    return (events.size() == 1
            ? "event " + first
            : "events " + first + " to " + events.get(events.size() - 1).id())
        + (lost == 0 ? "" : ", with a gap of " + lost);
  }

  static void completed(
      TraceScope trace,
      NotificationSink sink,
      SendResult result,
      Delivery delivery,
      @Nullable Instant retryAt,
      Instant now) {
    if (!sink.reachesSubscriber() && delivery == Delivery.DELIVERED) {
      return; // The list or the feed has a line of its own.
    }
    String next =
        switch (delivery) {
          case DELIVERED -> "";
          case REFUSED -> "; it is not sent again";
          case GONE -> "; the watcher counts as gone";
          case SEND_AGAIN, DEFERRED, UNCERTAIN ->
              retryAt == null || !retryAt.isAfter(now)
                  ? "; it waits for a retry"
                  : String.format(
                      Locale.ROOT,
                      "; retry in %.1f s",
                      Duration.between(now, retryAt).toMillis() / 1e3);
        };
    trace.add(Kind.DELIVERY, answerIn(result) + next);
  }

  private static String answerIn(SendResult result) {
    if (result.failure() != null) {
      return "failed: " + result.failure();
    }
    String status = result.status() == 0 ? "" : "answered " + result.status() + ", ";
    return switch (result.kind()) {
      case ACCEPTED -> status + "delivered";
      case REFUSED, GONE -> status + "refused";
      case BUSY -> status + "a temporary error";
      case UNREACHABLE -> status + "the watcher cannot be reached";
      case TIMED_OUT -> "no answer in time";
      case RETURNED -> "not passed on";
      case CANCELLED -> "not confirmed";
      case NOT_SERVED ->
          "not sent, as this node is unsure of its shard or of the watcher's account";
      case NOT_CHARGED -> "not sent, as it cannot be charged for just now";
      case NO_CREDIT -> "not sent, as the watcher has no credit";
    };
  }

  static void ended(TraceScope trace, @Nullable EndCause cause) {
    trace.add(Kind.DELIVERY, "the subscription ends" + (cause == null ? "" : ": " + why(cause)));
  }

  private static String why(EndCause cause) {
    return switch (cause) {
      case EXPIRED -> "it was not refreshed in time";
      case GONE -> "the watcher's answer says that it is gone";
      case UNANSWERED -> "its NOTIFY was not answered";
      case RULES -> "the rules no longer admit the watcher";
      case OPERATOR -> "an operator has ended it";
      case KEY -> "there is no key to encrypt for the watcher";
      case DELETED -> "its list or location URI is gone";
      case PEER -> "the Target's own server has ended it";
      case FAILURE -> "documents could not be read";
      default -> cause.name().toLowerCase(Locale.ROOT);
    };
  }
}
