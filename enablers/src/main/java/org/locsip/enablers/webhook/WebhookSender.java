package org.locsip.enablers.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.event.SendResult.Kind;
import org.locsip.notifier.feed.Webhooks;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.HttpUrl;
import org.locsip.xcap.WebhookClient;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes one attempt to post a feed's events. The feed does the retrying. */
public final class WebhookSender implements Webhooks, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebhookSender.class);

  /** The time-out is the least that Standard Webhooks recommends. */
  private static final HttpLimits LIMITS =
      HttpLimits.DEFAULT.withTimeout(Duration.ofSeconds(15)).withMaxBytes(256 << 10);

  private static final Duration LOG_INTERVAL = Duration.ofMinutes(1);

  private final Function<String, List<String>> prefixes;
  private final @Nullable Path caFile;
  private final InstantSource clock;
  private final MeterRegistry meters;

  /** Encodes and signs, which is too much for a Target's thread. It owns {@link #clients}. */
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(work -> new Thread(work, "locsip-webhooks"));

  /** One for each application, so that its slow receivers hold up nobody else's events. */
  private final Map<String, WebhookClient> clients = new HashMap<>();

  private final Map<String, Instant> warned = new ConcurrentHashMap<>();

  /**
   * Throws {@link IllegalArgumentException} if the CA file cannot be used.
   *
   * @param prefixes those that the operator allows an application just now, by its id
   */
  public WebhookSender(
      Function<String, List<String>> prefixes,
      @Nullable Path caFile,
      InstantSource clock,
      MeterRegistry meters) {
    this.prefixes = prefixes;
    this.caFile = caFile;
    this.clock = clock;
    this.meters = meters;
    if (caFile != null) {
      new WebhookClient(LIMITS, caFile).close();
    }
  }

  /** The URL, if it lies under one of the prefixes. */
  public static Optional<HttpUrl> allowed(String url, List<String> prefixes) {
    return HttpUrl.parse(url)
        .filter(
            sink ->
                prefixes.stream()
                    .flatMap(it -> HttpUrl.parse(it).stream())
                    .anyMatch(sink::isUnder));
  }

  @Override
  public CompletionStage<SendResult> post(
      String application,
      String feed,
      FeedSettings settings,
      List<FeedEvent> events,
      BooleanSupplier mayTransmit) {
    FeedSettings.Webhook webhook = Objects.requireNonNull(settings.webhook());
    return CompletableFuture.completedFuture(webhook)
        .thenComposeAsync(it -> send(application, feed, settings, it, events, mayTransmit), thread)
        .handle(
            (answer, failure) -> {
              if (answer != null) {
                return resultOf(application, feed, answer);
              } else if (!mayTransmit.getAsBoolean()) {
                return new SendResult(Kind.CANCELLED);
              }
              Throwable cause =
                  failure instanceof CompletionException ? failure.getCause() : failure;
              return failed(application, feed, Objects.requireNonNull(cause).getMessage(), null);
            });
  }

  private CompletionStage<WebhookClient.Answer> send(
      String application,
      String feed,
      FeedSettings settings,
      FeedSettings.Webhook webhook,
      List<FeedEvent> events,
      BooleanSupplier mayTransmit) {
    HttpUrl url = allowed(webhook.url(), prefixes.apply(application)).orElse(null);
    if (url == null || !mayTransmit.getAsBoolean()) {
      return CompletableFuture.failedFuture(
          new IOException("its sink is not under a prefix of its application"));
    }
    FeedEvent first = events.get(0);
    WebhookClient client =
        clients.computeIfAbsent(application, none -> new WebhookClient(LIMITS, caFile));
    if (settings.geofence() != null) {
      GeofencingSubscription subscription = GeofencingSubscription.of(settings);
      JsonObject event = subscription.cloudEvent(feed, first);
      return event == null
          ? CompletableFuture.completedFuture(new WebhookClient.Answer(204, null))
          : client.post(
              url,
              subscription.headersFor(webhook),
              "application/cloudevents+json",
              event.toString().getBytes(UTF_8),
              mayTransmit);
    }
    boolean single = webhook.batch() == 1;
    String id = feed + "_" + first.id() + (single ? "" : "_" + events.get(events.size() - 1).id());
    byte[] body =
        (single ? CloudEvents.of(feed, first) : CloudEvents.of(feed, events))
            .toString()
            .getBytes(UTF_8);
    return client.post(
        url,
        WebhookSecrets.sign(webhook.secret(), id, clock.instant(), body),
        single ? "application/cloudevents+json" : "application/cloudevents-batch+json",
        body,
        mayTransmit);
  }

  /** Any error but 410 may be mended at the receiver, so it loses no event. */
  private SendResult resultOf(String application, String feed, WebhookClient.Answer answer) {
    if (answer.status() / 100 == 2) {
      count("delivered");
      return new SendResult(Kind.ACCEPTED, null, null, answer.status(), null);
    } else if (answer.status() == 410) {
      count("gone");
      return new SendResult(Kind.GONE, null, null, answer.status(), null);
    }
    return failed(application, feed, "it answered " + answer.status(), answer.retryAfter());
  }

  private SendResult failed(
      String application, String feed, @Nullable String cause, @Nullable Duration retryAfter) {
    count("failed");
    Instant now = clock.instant();
    if (!now.isBefore(warned.getOrDefault(application, Instant.MIN))) {
      warned.put(application, now.plus(LOG_INTERVAL));
      LOG.warn("The webhook of subscription {} fails, and its events wait: {}", feed, cause);
    }
    return new SendResult(Kind.BUSY, retryAfter, null, 0, cause);
  }

  private void count(String outcome) {
    meters.counter("locsip.webhook.posts", "outcome", outcome).increment();
  }

  /** Frees the connections and threads of an application that has been removed. */
  public void forget(String application) {
    thread.execute(
        () -> {
          warned.remove(application);
          Optional.ofNullable(clients.remove(application)).ifPresent(WebhookClient::close);
        });
  }

  @Override
  public void close() {
    thread.execute(() -> clients.values().forEach(WebhookClient::close));
    thread.shutdown();
  }
}
