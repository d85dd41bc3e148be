package org.locsip.store.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PairHold;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Relayed;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.rls.RemoteMemberRecord;
import org.locsip.policy.Watcher;

class TargetFormatsTest {
  @Test
  void aTargetsRecordsComeBackWhole() {
    assertThat(reread(TargetSamples.TARGET_RECORD)).isEqualTo(TargetSamples.TARGET_RECORD);
    assertThat(reread(TargetSamples.SUBSCRIPTION_RECORD))
        .isEqualTo(TargetSamples.SUBSCRIPTION_RECORD);
    assertThat(reread(TargetSamples.WITH_A_MERGED_CROSSING))
        .isEqualTo(TargetSamples.WITH_A_MERGED_CROSSING);
  }

  @Test
  void fieldsThatTheFirstVersionLackedComeBack() {
    Progress old = TargetSamples.PROGRESS;
    Progress.Baseline baseline =
        new Progress.Baseline(
            old.baseline().state(),
            null,
            null,
            LocationContent.UNKNOWN,
            false,
            null,
            Map.of("side 0", old.evaluated()));
    Progress progress =
        new Progress(1, 1, false, old.evaluated(), baseline, old.backlog(), Map.of(), null);
    UserId alias = new UserId("tel:+15550100");
    Dialog dialog = Samples.DIALOG.takingGrantTags();
    Watcher inSipForm = new Watcher(Set.of(alias), false, new UserId("sip:+15550100@example.com"));
    Subscription relayed =
        new Subscription(
            1, dialog, alias, alias.uri(), inSipForm, false, false, null, Samples.TERMS);

    for (Stored record :
        List.of(
            new TargetRecord(
                Samples.ALICE,
                Samples.NOON,
                List.of(),
                TargetRecord.Pair.of(alias, LocationContent.UNKNOWN, PairHold.BY_OPERATOR),
                List.of(
                    new PairHold(PairHold.Basis.REGISTRATION, Samples.NOON), PairHold.BY_OPERATOR),
                new TargetRecord.FormerOwner(Samples.BOB, Samples.NOON),
                Map.of(),
                alias,
                List.of(progress),
                List.of(),
                new TargetRecord.TrackState(
                    Samples.NOON,
                    List.of(
                        new TargetRecord.TrackPoint(Samples.FIX, true, "tracker"),
                        new TargetRecord.TrackPoint(Samples.FIX, false, null)))),
            new SubscriptionRecord(relayed, null),
            new RemoteMemberRecord(
                dialog.id(),
                alias,
                null,
                List.of(),
                "grant",
                new QueueState(4, 3, 4, 0, QueueState.Slots.NONE),
                7,
                -9,
                null))) {
      assertThat(Formats.read(Formats.write(record))).isEqualTo(record);
    }
  }

  @Test
  void whatWatchersSharedIsOneObjectAgain() {
    TargetRecord read = reread(TargetSamples.TARGET_RECORD);
    assertThat(read.progress().get(0).evaluated()).isSameAs(read.progress().get(1).evaluated());
    assertThat(read.progress().get(0).evaluated().source())
        .isSameAs(read.publications().get(0).content().fix());
  }

  @Test
  void everyMessageComesBackWhole() {
    TargetSamples.MESSAGES.forEach(message -> assertThat(reread(message)).isEqualTo(message));
    assertThat(reread(new Relayed(new byte[] {1, 2})).bytes()).containsExactly(1, 2);
  }

  @Test
  void everyCallHasASample() {
    assertThat(TargetSamples.MESSAGES.stream().<Class<?>>map(Object::getClass).toList())
        .containsAll(recordsOf(TargetMessage.class).toList())
        .containsAll(recordsOf(FeedMessage.class).toList());
  }

  private static Stream<Class<?>> recordsOf(Class<?> type) {
    return type.isRecord()
        ? Stream.of(type)
        : Stream.of(type.getPermittedSubclasses()).flatMap(TargetFormatsTest::recordsOf);
  }

  @SuppressWarnings("unchecked")
  private static <T> T reread(T value) {
    return (T) Formats.read(Formats.write(value));
  }
}
