package org.locsip.store.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.store.format.FilterFormats.FILTER_SET;
import static org.locsip.store.format.FilterFormats.FILTER_STATE;
import static org.locsip.store.format.LocationFormats.FIX;
import static org.locsip.store.format.Samples.NOON;
import static org.locsip.store.format.SubscriptionFormats.DIALOG;
import static org.locsip.store.format.SubscriptionFormats.TERMS;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.locsip.filters.Condition;
import org.locsip.filters.Crossing;
import org.locsip.filters.FilterSet;
import org.locsip.filters.FilterState;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.XmlNode;
import org.locsip.notifier.model.Dereference;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Requester;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.qos.Qos;

class FormatsTest {

  private static final Format<LocationContent> CONTENT =
      SharedFixes.message(
          (it, out, shared) -> out.put(1, shared.content, it),
          (in, shared) -> in.get(1, shared.content));

  @Property(seed = "1", tries = 300, edgeCases = EdgeCasesMode.NONE)
  void aFixComesBackWhole(@ForAll("fixes") Fix fix) {
    assertThat(reread(FIX, fix)).isEqualTo(fix);
  }

  @Provide
  Arbitrary<Fix> fixes() {
    return Fixes.any();
  }

  @Test
  void thePartsOfASubscriptionComeBackWhole() {
    assertComesBack(DIALOG, Samples.DIALOG);
    assertComesBack(
        DIALOG,
        Samples.DIALOG.through(
            new Dereference(Requester.ofCertificate("CN=psap"), NOON, true, false), "<sip:a@b>"));
    assertComesBack(SubscriptionFormats.WATCHER, Samples.WATCHER);
    assertComesBack(TERMS, Samples.TERMS);
    assertComesBack(CONTENT, new LocationContent(Samples.FIX, List.of(Samples.PART)));
    assertComesBack(FILTER_STATE, Samples.FILTER_STATE);
    for (String document : List.of(Samples.RFC_FILTERS, Samples.LOCSIP_FILTER)) {
      assertComesBack(FILTER_SET, Samples.filters(document));
      assertComesBack(FilterFormats.FORWARDING, Samples.forwarding(document));
    }
  }

  @Test
  void theDeepestExtensionThatAnOperatorCanAllowComesBack() {
    XmlNode.Element deep = new XmlNode.Element("", "e", List.of(), List.of());
    for (int depth = 1; depth < 512; depth++) {
      deep = new XmlNode.Element("", "e", List.of(), List.of(deep));
    }
    Provenance provenance = new Provenance(null, null, false, List.of(deep), List.of());
    Fix fix = new Fix(NOON, Samples.FIX.shape(), null, null, null, UsageRules.NONE, provenance);
    assertThat(write(FIX, reread(FIX, fix))).isEqualTo(write(FIX, fix));
  }

  @Test
  void whatIsReadSharesTheConstants() {
    Fix fix = reread(FIX, Fix.of(NOON, new Shape.Point(new Position(1, 2))));
    assertThat(fix.usageRules()).isSameAs(UsageRules.NONE);
    assertThat(fix.provenance()).isSameAs(Provenance.NONE);
    SubscriptionParameters terms =
        reread(
            TERMS,
            new SubscriptionParameters(
                NOON, NOON, FilterSet.EMPTY, Qos.NONE, Rates.NONE, null, false, null));
    assertThat(terms.filters()).isSameAs(FilterSet.EMPTY);
    assertThat(terms.qos()).isSameAs(Qos.NONE);
    assertThat(terms.rates()).isSameAs(Rates.NONE);
    assertThat(reread(FILTER_STATE, FilterState.INITIAL)).isSameAs(FilterState.INITIAL);
    assertThat(reread(CONTENT, LocationContent.UNKNOWN)).isSameAs(LocationContent.UNKNOWN);
    assertThat(reread(DIALOG, Samples.DIALOG).event()).isSameAs(Samples.DIALOG.event());
  }

  @Test
  void theMembersOfAListShareItsLargeFiltersAgain() {
    FilterSet large = Samples.filters(Samples.LOCSIP_FILTER);
    assertThat(reread(FILTER_SET, large)).isSameAs(reread(FILTER_SET, large));
    Condition polygon = large.filterFor(Samples.ALICE).triggers().get(0).get(0);
    Crossing one = (Crossing) reread(ConditionFormats.CONDITION, polygon);
    assertThat(((Crossing) reread(ConditionFormats.CONDITION, polygon)).region())
        .isSameAs(one.region());
  }

  @Test
  void aLaterReleasesFieldsAreSkipped() {
    Format<Position> later =
        Format.message(
            (it, out) ->
                out.put(9, FIX, Samples.FIX)
                    .put(1, it.latitude())
                    .put(10, "text")
                    .put(11, 5)
                    .put(12, 0.5)
                    .put(2, it.longitude()),
            in -> null);
    assertThat(read(ShapeFormats.POSITION, write(later, new Position(1, 2))))
        .isEqualTo(new Position(1, 2));
  }

  @Test
  void aLaterVersionOrAnUnknownTypeIsNamed() {
    byte[] bytes = write(FIX, Samples.FIX);
    bytes[1] = 4; // 2, in zigzag form
    assertThatThrownBy(() -> read(FIX, checksummed(bytes))).hasMessageContaining("version 2");
    assertThatThrownBy(() -> Formats.read(write(FIX, Samples.FIX)))
        .hasMessageContaining("no type 999");
    assertThatThrownBy(() -> Formats.write("text"))
        .hasMessage("java.lang.String has no stored format");
  }

  @Test
  void everyCutAndEveryChangedByteIsNoticed() {
    byte[] whole = write(TERMS, Samples.TERMS);
    for (int i = 0; i < whole.length; i++) {
      byte[] changed = whole.clone();
      changed[i] ^= (byte) (1 << (i % 8));
      for (byte[] damaged : List.of(changed, Arrays.copyOf(whole, i))) {
        assertThatThrownBy(() -> read(TERMS, damaged))
            .isInstanceOf(UnreadableRecordException.class)
            .hasMessageContaining("damaged");
      }
    }
  }

  @Test
  void malformedBytesWithARightChecksumGiveAValueOrANamedError() {
    Random random = new Random(7);
    byte[] terms = write(TERMS, Samples.TERMS);
    byte[] fix = write(FIX, Samples.FIX);
    int refused = 0;
    for (int i = 0; i < 4_000; i++) {
      byte[] bytes = (i % 2 == 0 ? terms : fix).clone();
      bytes[random.nextInt(bytes.length - 5)] = (byte) random.nextInt();
      try {
        Format<?> format = i % 2 == 0 ? TERMS : FIX;
        read(format, checksummed(bytes));
      } catch (UnreadableRecordException named) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(500);
  }

  private static byte[] checksummed(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - 5);
    ByteBuffer.wrap(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(bytes.length - 4, (int) crc.getValue());
    return bytes;
  }

  private static <T> void assertComesBack(Format<T> format, T value) {
    assertThat(reread(format, value)).isEqualTo(value);
  }

  private static <T> T reread(Format<T> format, T value) {
    return read(format, write(format, value));
  }

  private static <T> byte[] write(Format<T> format, T value) {
    return Formats.write(999, format, value);
  }

  private static <T> T read(Format<T> format, byte[] bytes) {
    return Formats.read(number -> format, bytes);
  }
}
