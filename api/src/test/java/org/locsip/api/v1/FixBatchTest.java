package org.locsip.api.v1;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Outcome;

class FixBatchTest {
  private static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");
  private static final Outcome STORED = new Outcome.Published(Duration.ofDays(1), "tag", false);

  private final List<Fix> sent = new ArrayList<>();
  private final List<CompletableFuture<Outcome>> answers = new ArrayList<>();

  @Test
  void allMeasurementsAreKeptAndAFutureTimeIsNot() throws InvalidDocumentException {
    store(
        "{'target':'+15550100','lat':48,'lon':16,'accuracy':9,'altitude':200,'speed':3,"
            + "'heading':360,'time':'2031-01-01T00:00:00+01:00'}");

    assertThat(sent.get(0).shape()).isEqualTo(new Shape.Sphere(new Position(48, 16, 200), 9));
    assertThat(sent.get(0).motion().speedMetresPerSecond()).isEqualTo(3);
    assertThat(sent.get(0).motion().heading()).containsExactly(0.0);
    assertThat(sent.get(0).timestamp()).isEqualTo(NOW);
  }

  @Test
  void oneTargetsFixesGoInTimeOrderAndStopAtAFailure() throws InvalidDocumentException {
    FixBatch batch = store(fix("a", 1) + "," + fix("a", 3) + "," + fix("a", 2));
    assertThat(sent).hasSize(1);

    answers.get(0).complete(STORED);
    answers.get(1).complete(Outcome.Refused.OVERLOADED);

    assertThat(sent)
        .extracting(Fix::timestamp)
        .containsExactly(NOW.minusSeconds(3), NOW.minusSeconds(2));
    assertThat(batch.outcomes())
        .extracting(it -> it.getAsJsonObject().get("outcome").getAsString())
        .containsExactly("failed", "stored", "failed");
    assertThat(batch.outcomes().get(0).toString()).contains("overloaded", "\"retryAfter\":5");
  }

  @Test
  void manyTargetsAreStoredSomeAtATime() throws InvalidDocumentException {
    store(IntStream.range(0, 200).mapToObj(i -> fix("v" + i, 0)).collect(Collectors.joining(",")));
    assertThat(sent).hasSize(64);

    for (int i = 0; i < 200; i++) {
      answers.get(i).complete(STORED);
    }

    assertThat(sent).hasSize(200);
  }

  @Test
  void aFaultyFixNamesItsFault() throws InvalidDocumentException {
    FixBatch batch =
        store("7, {'target':'a@x','lat':1,'lng':1}, {'target':'a@x','lat':1,'lon':1,'time':5}");

    assertThat(sent).isEmpty();
    assertThat(batch.outcomes().toString())
        .contains("[0].target must be", "[1].lng is unknown", "[2].time must be a time like");
  }

  private static String fix(String user, int age) {
    return "{'target':'%s@x','lat':1,'lon':2,'time':'%s'}".formatted(user, NOW.minusSeconds(age));
  }

  private FixBatch store(String fixes) throws InvalidDocumentException {
    byte[] body = ("[" + fixes.replace('\'', '"') + "]").getBytes(UTF_8);
    FixBatch batch = FixBatch.read(body, 1000, Users.ALL_LOCAL, NOW);
    batch.store(
        (target, fix) -> {
          sent.add(fix);
          answers.add(new CompletableFuture<>());
          return answers.get(answers.size() - 1);
        });
    return batch;
  }
}
