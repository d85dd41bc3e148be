package org.locsip.store.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Outbox;
import org.locsip.notifier.model.OwedEnd;
import org.locsip.notifier.model.ServedUser;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;

/** Bytes that version 1 wrote must mean the same for ever. A new kind of record adds its line. */
class FirstVersionTest {

  static final Outbox OUTBOX =
      new Outbox(
          new Stored.Key(new ShardKey("home"), "name"),
          TargetSamples.REMOTE_EVENT,
          List.of(
              new Chargeable(
                  "id",
                  Chargeable.Kind.REFRESH,
                  Samples.NOON,
                  Samples.WATCHER,
                  "sip:alice@example.com",
                  "call",
                  "icid-value=1",
                  null,
                  Duration.ofSeconds(60),
                  true)));

  private static final OwedEnd OWED_END =
      new OwedEnd(
          OUTBOX.key(),
          new Chargeable(
              "id",
              Chargeable.Kind.END,
              Samples.NOON,
              Samples.WATCHER,
              "sip:alice@example.com",
              "call",
              null,
              new ServedUser("sip:bob@example.com", true),
              Duration.ZERO,
              false));

  static List<Stored> records() {
    return List.of(
        TargetSamples.TARGET_RECORD,
        TargetSamples.SUBSCRIPTION_RECORD,
        TargetSamples.LOCAL_EVENT,
        TargetSamples.REMOTE_EVENT,
        ListSamples.LIST,
        ListSamples.FAR_MEMBER,
        ListSamples.DIFF,
        TargetSamples.LOCATION_URI,
        TargetSamples.FEED_RECORDS.get(0),
        TargetSamples.FEED_RECORDS.get(1),
        TargetSamples.FEED_RECORDS.get(3),
        OUTBOX,
        OWED_END);
  }

  /** A record that gains a field keeps its sample, and gets a second one that has the field. */
  static Stream<Arguments> samples() {
    return Stream.concat(
        records().stream().map(record -> Arguments.of(record.getClass().getSimpleName(), record)),
        Stream.of(
            Arguments.of("ListSubscription.keyId", ListSamples.LIST_WITH_KEY_ID),
            Arguments.of("RemoteMemberRecord.nested", ListSamples.NESTED_MEMBER),
            Arguments.of("FeedRecord.dropped", TargetSamples.FEED_WITH_DROPPED),
            Arguments.of("FeedSegment.foundIn", TargetSamples.SEGMENT_WITH_FOUND_IN),
            Arguments.of("FeedCursor.lifecycle", TargetSamples.FEED_RECORDS.get(2))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("samples")
  void itsBytesAreReadAsTheSameRecord(String name, Stored record) throws IOException {
    byte[] today = Formats.write(record);
    assertThat(Formats.read(today)).isEqualTo(record);

    Properties samples = new Properties();
    try (InputStream file = getClass().getResourceAsStream("version-1.properties")) {
      samples.load(file);
    }
    String sample = samples.getProperty(name);
    assertThat(sample)
        .as("the line %s=%s", name, Base64.getEncoder().encodeToString(today))
        .isNotNull();
    assertThat(Formats.read(Base64.getDecoder().decode(sample))).isEqualTo(record);
  }

  @Test
  void everyStoredTypeHasASample() {
    List<Class<?>> stored =
        Formats.TYPES.stream()
            .<Class<?>>map(Type::of)
            .filter(Stored.class::isAssignableFrom)
            .toList();
    assertThat(records())
        .<Class<?>>map(Object::getClass)
        .containsExactlyInAnyOrderElementsOf(stored);
  }
}
