package org.locsip.stress.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.stress.Documents.BOB;
import static org.locsip.stress.Documents.NOW;
import static org.locsip.stress.fuzz.Subject.samples;

import com.google.gson.JsonElement;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.locsip.api.v1.FixBatch;
import org.locsip.api.v1.SubscriptionRequest;
import org.locsip.enablers.webhook.CloudEvents;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Outcome;
import org.locsip.store.format.Formats;

/** The readers of the HTTP API's bodies. */
final class ApiRequests {
  private static final int LIMIT = 1_000;

  private ApiRequests() {}

  static List<Subject> subjects() {
    return List.of(
        new Subject("fixes", samples("fixes"), ApiRequests::tryFixes),
        new Subject("subscriptions", samples("subscriptions"), ApiRequests::trySubscription));
  }

  /** The input is the inside of an array. Its first invalid fix counts as its refusal. */
  private static void tryFixes(byte[] items) throws InvalidDocumentException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    body.write('[');
    body.writeBytes(items);
    body.write(']');
    FixBatch batch = FixBatch.read(body.toByteArray(), LIMIT, Users.ALL_LOCAL, NOW);
    batch
        .store(
            (target, fix) -> {
              assertThat(CloudEvents.feature(target, fix).toString())
                  .doesNotContain(":NaN", ":Inf");
              return CompletableFuture.completedFuture(
                  new Outcome.Published(Duration.ofDays(1), "tag", false));
            })
        .toCompletableFuture()
        .join();
    for (JsonElement outcome : batch.outcomes()) {
      if (outcome.getAsJsonObject().has("detail")) {
        throw new InvalidDocumentException(outcome.getAsJsonObject().get("detail").getAsString());
      }
    }
  }

  private static void trySubscription(byte[] body) throws InvalidDocumentException {
    SubscriptionRequest request = SubscriptionRequest.ofPost(body, Users.ALL_LOCAL, LIMIT);
    FeedSettings settings = request.settings(null, BOB);
    FeedMessage.Feed feed =
        new FeedMessage.Feed("id", request.members(), settings, 0, 0, 0, 0, null);
    assertThat(Formats.read(Formats.write(feed))).isEqualTo(feed);
    assertThat(
            SubscriptionRequest.ofPatch("{}".getBytes(UTF_8), Users.ALL_LOCAL, LIMIT)
                .settings(settings, BOB))
        .isEqualTo(settings);
  }
}
