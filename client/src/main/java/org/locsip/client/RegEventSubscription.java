package org.locsip.client;

import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.client.transport.EventLoop;

/**
 * A registration's subscription to its own state (3GPP TS 24.229 5.1.1.3). Where the network
 * refuses or ends it, the next successful REGISTER tries again. It belongs to the event loop.
 */
final class RegEventSubscription {
  private static final Duration RETRY_PAUSE = Duration.ofSeconds(30);

  private final EventLoop loop;
  private final Duration expires;
  private final Consumer<RegEventReader.Contact> listener;
  private @Nullable Subscriber subscriber;
  private boolean closed;

  RegEventSubscription(
      EventLoop loop, Duration expires, Consumer<RegEventReader.Contact> listener) {
    this.loop = loop;
    this.expires = expires;
    this.listener = listener;
  }

  /** Subscribes, unless there is a subscription already. */
  void keepUp(UserAgent agent) {
    if (closed || subscriber != null) {
      return;
    }
    EventDelivery delivery = new EventDelivery(unused -> {}, null, null);
    subscriber =
        new Subscriber(
            new SubscriptionContext(agent, () -> LocationDocumentReader.CLEAR, expires, delivery),
            0,
            new RegEventReader(agent, listener),
            null);
    var unusedEnd = delivery.over().thenRunAsync(() -> subscriber = null, loop);
    var unused = subscriber.start().thenAcceptAsync(answer -> answered(agent, answer), loop);
  }

  private void answered(UserAgent agent, RequestResult answer) {
    if (!answer.isOk()) {
      subscriber = null;
    }
    if (answer.isTemporary()) {
      var unused = loop.schedule(RETRY_PAUSE.plus(answer.retryAfter()), () -> keepUp(agent));
    }
  }

  /** It does not unsubscribe: the registrar ends it with the registration. */
  void close() {
    closed = true;
    Subscriber last = subscriber;
    if (last != null) {
      // Later, since it may be one of its own NOTIFYs that has led here.
      loop.execute(
          () -> {
            var unused = last.close(false);
          });
    }
  }
}
