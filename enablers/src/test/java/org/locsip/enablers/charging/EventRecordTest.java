package org.locsip.enablers.charging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.model.Chargeable.Kind.END;
import static org.locsip.notifier.model.Chargeable.Kind.SUBSCRIPTION;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventRecordTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          icid-value=1234bc9876e;icid-generated-at=192.0.2.4;orig-ioi=home1.net | 1234bc9876e | home1.net |
          ICID-Value = "AyretyU0dm+6O2Ir=023551024" ; term-ioi=b.net | AyretyU0dm+6O2Ir=023551024 | | b.net
          icid-value="a;orig-ioi=\\"b" | a;orig-ioi="b | |
          related-icid=x;icid-value=[2001:db8::1] | [2001:db8::1] | |
          x.icid-value=a;icid-value="" | | |
          icid-value="open | | |
          nonsense | | |
          """)
  void readsAChargingVector(String header, String icid, String origIoi, String termIoi) {
    assertThat(ChargingVector.parse(header)).isEqualTo(new ChargingVector(icid, origIoi, termIoi));
  }

  @Test
  void aDialogWithoutAChargingIdentifierGetsOneOfItsOwn() {
    String icid = EventRecord.of(Events.event(SUBSCRIPTION, "a", null)).icid();

    assertThat(icid).matches("[0-9a-f-]{36}");
    assertThat(EventRecord.of(Events.event(END, "a", null)).icid()).isEqualTo(icid);
    assertThat(EventRecord.of(Events.event(END, "b", null)).icid()).isNotEqualTo(icid);
  }

  @Test
  void aHugeHeaderMakesNoHugeRecord() {
    String vector = "icid-value=\"" + "\\a".repeat(30_000) + "\"";
    EventRecord record = EventRecord.of(Events.event(END, "c".repeat(60_000), vector));

    assertThat(record.callId()).hasSize(EventRecord.MAX_TEXT_LENGTH);
    assertThat(record.icid()).isEqualTo("a".repeat(EventRecord.MAX_TEXT_LENGTH));
  }

  @Test
  void theStoredFormatStaysReadable() {
    String line =
        """
        {"version":1,"id":"record-a","event":"subscription","time":"2026-03-04T05:06:07.089Z",\
        "watcher":["sip:bob@example.com"],"target":"sip:alice@example.com","callId":"a",\
        "icid":"i=","origIoi":"o","expires":600}""";
    EventRecord record =
        EventRecord.of(Events.event(SUBSCRIPTION, "a", "icid-value=i=;orig-ioi=o"));

    assertThat(EventRecord.line(record.toJson())).isEqualTo(line);
    assertThat(EventRecord.fromJson(line)).contains(record);
    assertThat(EventRecord.fromJson(line.replace(":1,", ":2,"))).isEmpty();
  }

  @Property(tries = 200)
  void anyTextStaysTextOnOneLine(@ForAll String callId, @ForAll String vector) {
    EventRecord record = EventRecord.of(Events.event(END, callId + "\r\n\"", vector));
    String line = EventRecord.line(record.toJson());

    assertThat(line.lines()).hasSize(1);
    assertThat(EventRecord.fromJson(line)).contains(record);
  }
}
