package org.locsip.sip;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.locsip.container.transaction.AnswerListener;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.WarningHeader;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.policy.Watcher;
import org.locsip.sip.message.HeaderValue;

/**
 * Traces the SIP requests that name a traced user anywhere. From counts too, although it is never
 * trusted: a request that is refused for its lack of an identity has nothing else.
 */
public record SipTrace(Tracer tracer, Users users) implements AnswerListener {
  private static final Pattern LOCATION_URI =
      Pattern.compile(LocationUris.SIP_PREFIX + LocationUris.TOKEN, Pattern.CASE_INSENSITIVE);

  @Override
  public boolean isListening() {
    return tracer.isOn();
  }

  @Override
  public void answered(MessageHead request, Flow flow, MessageHead response, long nanos) {
    if (flow.isRelayed()) {
      return; // The node that took it from the network has the line.
    }
    String method = request.method();
    boolean inDialog = HeaderValue.parse(text(request, "To")).parameter("tag") != null;
    List<UserId> to = named(request, "To");
    List<UserId> from = named(request, "From");
    List<UserId> asserted = named(request, "P-Asserted-Identity");
    List<UserId> addressed = inDialog ? to : users.parse(request.requestUri()).stream().toList();
    List<UserId> sender = asserted.isEmpty() ? from : asserted;
    // A NOTIFY comes from another server's Target.
    boolean isNotify = method.equals("NOTIFY");
    List<UserId> watcher = isNotify ? to : sender;
    UserId target =
        (isNotify ? from : method.equals("REGISTER") ? to : addressed)
            .stream().filter(SipTrace::isNoLocationUri).findFirst().orElse(null);
    TraceScope trace =
        tracer.about(
            target,
            isNotify || method.equals("SUBSCRIBE") ? new Watcher(Set.copyOf(watcher), false) : null,
            request.first("Call-ID"),
            Stream.of(to, from, asserted).flatMap(List::stream).toList());
    if (trace != null) {
      String expires = Objects.requireNonNullElse(response.first("Expires"), "");
      String warning = response.first("Warning");
      trace
          .backdated(Duration.ofNanos(nanos))
          .answered(
              method + (inDialog ? " in its dialog" : "") + " from " + flow,
              response.status(),
              warning != null
                  ? WarningHeader.causeIn(warning)
                  : expires.isEmpty() ? null : "expires in " + expires + " s");
    }
  }

  /** Whoever reads a location URI can use it. */
  private static boolean isNoLocationUri(UserId user) {
    return !LOCATION_URI.matcher(user.uri()).find();
  }

  private List<UserId> named(MessageHead request, String header) {
    return request.items(header).stream()
        .flatMap(item -> users.parse(HeaderValue.parse(item).uri()).stream())
        .toList();
  }

  private static String text(MessageHead request, String header) {
    return Objects.requireNonNullElse(request.first(header), "");
  }
}
