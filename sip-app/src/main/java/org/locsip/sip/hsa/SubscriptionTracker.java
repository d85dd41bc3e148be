package org.locsip.sip.hsa;

import static org.locsip.notifier.dialog.NotifyResponse.endsSubscription;

import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.QuotaMessage;
import org.locsip.notifier.model.Shards;
import org.locsip.sip.message.HeaderValue;

/**
 * Follows a subscription through its messages (RFC 6665), to hold its slot in the quota while it
 * lives. Each {@code shard} is that of the subscriber, whose node keeps the slot.
 */
record SubscriptionTracker(ClusterQuota quota, Signer signer) {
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

  /** Reserves a slot for an initial SUBSCRIBE. */
  CompletionStage<Message> reserve(Fields subscribe, UserId user) {
    return quota.send(Shards.of(user), new QuotaMessage.Reserve(key(subscribe, "From"), user));
  }

  /** The listener for the response to a SUBSCRIBE that has got its slot. */
  Consumer<Answer> reserved(Fields subscribe, int shard) {
    String key = key(subscribe, "From");
    return answer ->
        quota.send(
            shard,
            new QuotaMessage.Answered(
                key, answer.fields().parameter("To", "tag"), answer.lifetime()));
  }

  CompletionStage<Message> restored(Dialog dialog, UserId user, Duration lifetime) {
    Map<String, String> headers =
        Map.of("Call-ID", dialog.id().callId(), "From", dialog.remote(), "Event", dialog.event());
    return quota.send(
        Shards.of(user),
        new QuotaMessage.Refreshed(
            key(headers::get, "From"), dialog.id().localTag(), lifetime, user));
  }

  /** The listener for the response to a SUBSCRIBE in a dialog. */
  Consumer<Answer> refresh(Fields subscribe, int shard, @Nullable UserId user) {
    String key = key(subscribe, "From");
    String notifierTag = subscribe.parameter("To", "tag");
    return answer -> {
      if (answer.status() < 300) {
        quota.send(shard, new QuotaMessage.Refreshed(key, notifierTag, answer.lifetime(), user));
      } else if (answer.status() == 481) {
        quota.send(shard, new QuotaMessage.Ended(key, notifierTag));
      }
    };
  }

  /** Notes an outgoing NOTIFY, and returns the listener for its response. */
  Consumer<FinalResponse> notifying(Fields notify, int shard) {
    Runnable end =
        () ->
            quota.send(
                shard, new QuotaMessage.Ended(key(notify, "To"), notify.parameter("From", "tag")));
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
