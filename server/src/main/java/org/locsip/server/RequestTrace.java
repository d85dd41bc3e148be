package org.locsip.server;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.FixText;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PairEvent;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.xcap.DocumentChanged;

/** The lines of a trace for what reaches a Target by other ways than SIP. */
final class RequestTrace {
  private RequestTrace() {}

  /** Passes the answer on. */
  static <T extends Message> CompletionStage<T> whenAnswered(
      TraceScope trace, String request, CompletionStage<T> answer) {
    return answer.whenComplete((message, failure) -> answered(trace, request + ": ", message));
  }

  private static void answered(TraceScope trace, String head, @Nullable Message answer) {
    if (answer instanceof TargetMessage.Location location) {
      trace.add(
          Kind.REQUEST,
          head + "answered with " + FixText.withoutPlace(location.fix()),
          head + "answered with " + FixText.withPlace(location.fix()));
    } else if (answer instanceof Outcome.Refused refused) {
      trace.add(Kind.REQUEST, head + "refused, " + refused.cause());
    } else if (answer instanceof Outcome.Published published) {
      trace.add(Kind.REQUEST, head + (published.late() ? "late" : "stored"));
    } else {
      trace.add(Kind.REQUEST, head + "failed");
    }
  }

  static void documentChanged(Tracer tracer, DocumentChanged change) {
    TraceScope trace = tracer.about(change.owner(), null, null);
    if (trace != null) {
      String verb = change.newEtag() == null ? "deleted" : "stored";
      trace.add(Kind.REQUEST, "XCAP: " + change.auid() + "/" + change.name() + " is " + verb);
    }
  }

  static void changedOutside(Tracer tracer, UserId owner) {
    TraceScope trace = tracer.about(owner, null, null);
    if (trace != null) {
      trace.add(Kind.REQUEST, "XCAP: the outside XDMS says that the rules may have changed");
    }
  }

  static void pairChanged(Tracer tracer, PairEvent event) {
    TraceScope trace = tracer.about(event.sip(), null, null, List.of(event.tel()));
    if (trace != null) {
      String what = event.kind().name().toLowerCase(Locale.ROOT).replace('_', ' ');
      trace.add(Kind.DECISION, what + ": " + event.tel());
    }
  }
}
