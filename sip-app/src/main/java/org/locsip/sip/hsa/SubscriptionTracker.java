package org.locsip.sip.hsa;

import static org.locsip.notifier.dialog.NotifyResponse.endsSubscription;

import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.location.identity.UserId;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.SipRefusal;

/**
 * Follows a subscription through its messages (RFC 6665), to hold its slot in the quota while it
 * lives.
 */
final class SubscriptionTracker {
  private static final Duration DEFAULT_EXPIRES = Duration.ofHours(1);

  /** A message's header by name. Forwarded messages and our own have no type in common. */
  interface Fields extends Function<String, @Nullable String> {
    default String text(String name) {
      return Objects.requireNonNullElse(apply(name), "");
    }

    default String parameter(String name, String parameter) {
      return Objects.requireNonNullElse(HeaderValue.parse(text(name)).parameter(parameter), "");
    }
  }

  /** A final response to SUBSCRIBE. */
  record Answer(int status, Fields fields) {
    Duration lifetime() {
      return status >= 300
          ? Duration.ZERO
          : Objects.requireNonNullElse(
              HeaderValue.seconds(fields.text("Expires")), DEFAULT_EXPIRES);
    }
  }

  private final SubscriptionQuota quota;
  private final Signer signer;

  SubscriptionTracker(SubscriptionQuota quota, Signer signer) {
    this.quota = quota;
    this.signer = signer;
  }

  /** Whether any subscription is tracked. If none is, a NOTIFY's key need not be computed. */
  boolean followsAny() {
    return !quota.isEmpty();
  }

  /** Reserves a slot for an initial SUBSCRIBE, and returns the listener for its response. */
  Consumer<Answer> begin(Fields subscribe, UserId user) throws SipRefusal {
    String key = key(subscribe, "From");
    quota.reserve(key, user);
    return answer -> quota.answered(key, answer.fields().parameter("To", "tag"), answer.lifetime());
  }

  /** The listener for the response to a SUBSCRIBE in a dialog. */
  Consumer<Answer> refresh(Fields subscribe, @Nullable UserId user) {
    String key = key(subscribe, "From");
    String notifierTag = subscribe.parameter("To", "tag");
    return answer -> {
      if (answer.status() < 300) {
        quota.refreshed(key, notifierTag, answer.lifetime(), user);
      } else if (answer.status() == 481) {
        quota.ended(key, notifierTag);
      }
    };
  }

  /** Notes an outgoing NOTIFY, and returns the listener for its response. */
  Consumer<FinalResponse> notifying(Fields notify) {
    Runnable end = () -> quota.ended(key(notify, "To"), notify.parameter("From", "tag"));
    if (HeaderValue.parse(notify.text("Subscription-State")).token().equals("terminated")) {
      end.run();
      return response -> {};
    }
    return response -> {
      if (endsSubscription(response.status())) {
        end.run();
      }
    };
  }

  /** Of one size, however long the headers are. */
  private String key(Fields request, String subscriberHeader) {
    return signer.sign(
        request.text("Call-ID"),
        request.parameter(subscriberHeader, "tag"),
        request.parameter("Event", "id"));
  }
}
