package org.locsip.client;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;

/**
 * A running {@link LocationClient#watch}. It lasts until it is closed or the server ends it for
 * good: the client refreshes it, and subscribes anew whenever it has been lost. Where a filter has
 * more fences than one SUBSCRIBE may carry, it stands for several subscriptions on the server.
 */
public final class Subscription implements AutoCloseable {
  private final List<Subscriber> subscribers = new ArrayList<>();
  private final SubscriptionContext context;
  private final TargetStates states;
  private final @Nullable StateFile file;

  Subscription(SubscriptionContext context, List<Query> parts, @Nullable StateFile file) {
    this.context = context;
    this.file = file;
    states = new TargetStates(parts.size(), context.delivery()::tell);
    for (int i = 0; i < parts.size(); i++) {
      StateFile.Part saved = file == null ? StateFile.Part.EMPTY : file.part(i);
      NotifyReader reader = new NotifyReader(context, states, i, parts.get(i), saved.targets());
      subscribers.add(new Subscriber(context, i, reader, saved.dialog()));
    }
  }

  /** If any part is refused, all end, and a state file is left as it was found. */
  void start() throws LocationException, InterruptedException {
    List<CompletableFuture<RequestResult>> answers =
        subscribers.stream().map(Subscriber::start).toList();
    var unused = context.delivery().over().thenCompose(over -> stopAll(file == null));
    try {
      for (CompletableFuture<RequestResult> answer : answers) {
        RequestResult.awaitOk(answer);
      }
    } catch (LocationException | InterruptedException e) {
      if (file != null && !file.isNew()) {
        close();
      } else {
        unsubscribe();
      }
      throw e;
    }
  }

  /**
   * Returns the last location received of each Target that has one, as an unmodifiable copy. It may
   * be ahead of what the listener has received. A location whose retention date has passed is left
   * out.
   */
  public Map<String, Fix> locations() {
    states.discardExpired(Instant.now());
    return TargetStates.fixesOf(states.located());
  }

  /** For a fetch, which hands its locations over whatever their retention. */
  Map<String, LocationEvent.Located> located() {
    return states.located();
  }

  /**
   * Asks for the present state, without waiting. The listener receives it even if nothing has
   * changed, and movement is measured from there.
   */
  public void refresh() {
    subscribers.get(0).requestFullState();
  }

  /**
   * Has the server send no locations until {@link #resume} (RFC 5839), and waits until it has
   * agreed. The subscription is kept up meanwhile.
   *
   * @throws LocationException if the server has not agreed in time; the client goes on asking
   */
  public void pause() throws LocationException, InterruptedException {
    awaitAgreement(subscribers.stream().map(each -> each.setPaused(true)).toList());
  }

  /**
   * Ends a pause, and waits until the server has agreed. The listener receives what has changed,
   * with a crossing for each fence whose side has. A visit that lay wholly within the pause may be
   * missed.
   *
   * @throws LocationException if the server has not agreed in time; the client goes on asking
   */
  public void resume() throws LocationException, InterruptedException {
    awaitAgreement(subscribers.stream().map(each -> each.setPaused(false)).toList());
  }

  private void awaitAgreement(List<CompletableFuture<RequestResult>> answers)
      throws LocationException, InterruptedException {
    RequestResult tooLate = RequestResult.none("the server has not agreed yet");
    long millis = context.agent().timeout().toMillis();
    for (CompletableFuture<RequestResult> answer : answers) {
      RequestResult.awaitOk(answer.completeOnTimeout(tooLate, millis, TimeUnit.MILLISECONDS));
    }
  }

  void keyChanged() {
    subscribers.forEach(Subscriber::keyChanged);
  }

  /**
   * Waits until this subscription is closed, or its listener has received {@link
   * LocationEvent.Ended}. A listener must not call it.
   */
  public void awaitEnd() throws InterruptedException {
    UserAgent.await(context.delivery().over());
  }

  /**
   * Stops watching, and waits a few seconds at most. The listener is not called again.
   *
   * <p>Without a state file, this unsubscribes. With one, the subscription stays on the server and
   * collects events for the next {@code watch} with that file. If it is the listener that closes,
   * the events of the notification that it is handling come again then.
   */
  @Override
  public void close() {
    LocationClient.awaitBriefly(end());
  }

  /**
   * Like {@link #close}, but ends the subscription on the server even if it has a state file, and
   * deletes that. After {@code close} it does nothing.
   *
   * @throws LocationException if the file cannot be deleted
   */
  public void unsubscribe() throws LocationException {
    CompletableFuture<?> requests = stopAll(true);
    try {
      if (file != null) {
        file.deleteAndClose();
      }
    } finally {
      LocationClient.awaitBriefly(CompletableFuture.allOf(requests, end()));
    }
  }

  CompletableFuture<?> end() {
    CompletableFuture<?> requests = stopAll(file == null);
    CompletableFuture<?> released = context.delivery().close();
    return CompletableFuture.allOf(requests, released);
  }

  private CompletableFuture<?> stopAll(boolean unsubscribe) {
    return CompletableFuture.allOf(
        subscribers.stream()
            .map(each -> each.close(unsubscribe))
            .toArray(CompletableFuture<?>[]::new));
  }
}
