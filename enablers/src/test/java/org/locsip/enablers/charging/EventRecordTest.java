package org.locsip.enablers.charging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.locsip.notifier.model.Chargeable.Kind.END;
import static org.locsip.notifier.model.Chargeable.Kind.SUBSCRIPTION;

import com.google.gson.JsonParser;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.model.Chargeable;

class EventRecordTest {
  @Test
  void aDialogWithoutAChargingIdentifierGetsOneOfItsOwn() {
    String icid = of(Events.event(SUBSCRIPTION, "a", null)).icid();

    assertThat(icid).matches("[0-9a-f-]{36}");
    assertThat(of(Events.event(END, "a", null)).icid()).isEqualTo(icid);
    assertThat(of(Events.event(END, "b", null)).icid()).isNotEqualTo(icid);
  }

  @Test
  void aHugeHeaderMakesNoHugeRecord() {
    String vector = "icid-value=\"" + "\\a".repeat(30_000) + "\"";
    EventRecord record = of(Events.event(END, "c".repeat(60_000), vector));

    assertThat(record.callId()).hasSize(EventRecord.MAX_TEXT_LENGTH);
    assertThat(record.icid()).isEqualTo("a".repeat(EventRecord.MAX_TEXT_LENGTH));
  }

  @Test
  void theStoredFormatStaysReadable() {
    String line =
        """
        {"version":1,"id":"record-a","event":"subscription","time":"2026-03-04T05:06:07.089Z",\
        "watcher":["sip:bob@example.com"],"target":"sip:alice@example.com",\
        "servedUser":"sip:alice@example.com","callId":"a",\
        "icid":"i=","origIoi":"o","termIoi":"us","expires":600}""";
    EventRecord record = of(Events.event(SUBSCRIPTION, "a", "icid-value=i=;orig-ioi=o"));

    assertThat(EventRecord.line(record.toJson())).isEqualTo(line);
    assertThat(read(line)).isEqualTo(record);
    assertThat(read(line.replaceFirst("\"servedUser\":.*?,", ""))).isEqualTo(record);
    assertThatIllegalArgumentException().isThrownBy(() -> read(line.replace(":1,", ":2,")));
  }

  @Property(tries = 200)
  void anyTextStaysTextOnOneLine(@ForAll String callId, @ForAll String vector) {
    EventRecord record = of(Events.event(END, callId + "\r\n\"", vector));
    String line = EventRecord.line(record.toJson());

    assertThat(line.lines()).hasSize(1);
    assertThat(read(line)).isEqualTo(record);
  }

  @Test
  void onlyADeliveryFromBeforeACrashIsUnconfirmed() {
    EventRecord restored = of(Events.delivery(1).asPossibleDuplicate());
    assertThat(read(EventRecord.line(restored.toJson())).unconfirmed()).isTrue();
    assertThat(of(Events.delivery(1)).unconfirmed()).isFalse();
    assertThat(of(Events.event(END, "a", null).asPossibleDuplicate()).unconfirmed()).isFalse();
  }

  private static EventRecord of(Chargeable event) {
    return EventRecord.of(event, "us");
  }

  private static EventRecord read(String line) {
    return EventRecord.read(JsonParser.parseString(line).getAsJsonObject());
  }
}
