package org.locsip.client;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.locsip.location.Fix;

/**
 * A running {@link LocationClient#watch}. It lasts until it is closed or the server ends it for
 * good: the client refreshes it, and subscribes anew whenever it has been lost.
 */
public final class Subscription implements AutoCloseable {
  private final Subscriber subscriber;
  private final CompletableFuture<Boolean> over;

  Subscription(Subscriber subscriber, CompletableFuture<Boolean> over) {
    this.subscriber = subscriber;
    this.over = over;
  }

  /**
   * Returns the last location received of each Target that has one, as an unmodifiable copy. It may
   * be ahead of what the listener has received.
   */
  public Map<String, Fix> locations() {
    return subscriber.locations();
  }

  /**
   * Asks for the present state, without waiting. The listener receives it even if nothing has
   * changed, and movement is measured from there.
   */
  public void refresh() {
    subscriber.requestFullState();
  }

  /**
   * Waits until this subscription is closed, or its listener has received {@link
   * LocationEvent.Ended}. A listener must not call it.
   */
  public void awaitEnd() throws InterruptedException {
    UserAgent.await(over);
  }

  /**
   * Unsubscribes, and waits a few seconds at most for the server to confirm it. The listener is not
   * called again.
   */
  @Override
  public void close() {
    LocationClient.awaitBriefly(end());
  }

  CompletableFuture<?> end() {
    over.complete(true);
    return subscriber.unsubscribe();
  }
}
